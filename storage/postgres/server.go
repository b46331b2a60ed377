package postgres

import (
	"context"
	"fmt"
	"strconv"
)

// Server is what the primary says of itself.
type Server struct {
	Version string
	// Synced says that a commit reaches the disk, and that a page cannot be left half written.
	Synced bool
	// Synchronous says that a commit waits for a standby.
	Synchronous bool
	// Standbys counts those that are connected, and Hosts those in the URL.
	Standbys, Hosts int
}

const describe = `SELECT split_part(current_setting('server_version'), ' ', 1), current_setting('fsync')::bool AND current_setting('full_page_writes')::bool,
current_setting('synchronous_standby_names') <> '',
(SELECT count(*) FROM pg_stat_replication WHERE pid NOT IN (SELECT active_pid FROM pg_replication_slots WHERE slot_type = 'logical' AND active))`

// Describe asks the server. It needs no special rights.
func (d *Driver) Describe(ctx context.Context) (Server, error) {
	found, err := d.scans.do(ctx, "", statement{sql: describe})
	if err != nil {
		return Server{}, fmt.Errorf("ask PostgreSQL about its replication: %w", err)
	}
	row := found.values
	standbys, _ := strconv.Atoi(string(row[3])) // a count
	return Server{Version: string(row[0]), Synced: string(row[1]) == "t", Synchronous: string(row[2]) == "t", Standbys: standbys, Hosts: len(d.hosts.configs)}, nil
}
