// Package postgres is the docstore.Driver for PostgreSQL.
//
// Every call is a part of a round: one round trip and one transaction, which the calls that are waiting share.
// Where the server has synchronous standbys, even a round that only reads commits a few bytes that they must confirm.
// So no answer comes from a primary whose standby has taken over, or rests on a commit that a failover could undo.
//
// A round needs nothing from the session, and so passes through a pooler in transaction mode.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"sync"
)

// maxShared bounds how long one round keeps its rows locked.
const maxShared = 128

var errClosed = errors.New("the store is closed")

// Driver implements docstore.Driver.
type Driver struct {
	hosts  *hosts
	schema string
	// Reads do not wait for the locks of writes, and neither waits for a slow list.
	reads, writes, scans queue

	stop  context.CancelFunc
	lanes sync.WaitGroup
}

// Open connects to the primary among url's hosts. The tables are in the schema
// that its option search_path names, or else in "tollgate".
func Open(ctx context.Context, url string) (*Driver, error) {
	config, schema, err := parseURL(url)
	if err != nil {
		return nil, fmt.Errorf("the PostgreSQL URL is not valid: %w", err)
	}
	running, stop := context.WithCancel(context.Background())
	d := &Driver{hosts: newHosts(config), schema: schema, stop: stop}
	d.reads = d.startLanes(running, 2, lane{shared: maxShared, repeatable: true})
	d.writes = d.startLanes(running, 2, lane{shared: maxShared})
	d.scans = d.startLanes(running, 4, lane{shared: 1, repeatable: true})

	// A deposed primary takes the connection, and then keeps silent.
	for range d.hosts.configs {
		if err = d.checkEncoding(ctx); !errors.Is(err, context.DeadlineExceeded) {
			break
		}
	}
	if err != nil {
		_ = d.Close()
		return nil, fmt.Errorf("cannot use PostgreSQL at %s (check that it is running, and the URL's address and credentials): %w", d.hosts, err)
	}
	return d, nil
}

func (d *Driver) startLanes(running context.Context, count int, kind lane) queue {
	calls := queue{calls: make(chan *call, kind.shared), closed: running.Done()}
	for range count {
		own := kind
		own.hosts = d.hosts
		d.lanes.Go(func() { own.serve(running, calls) })
	}
	return calls
}

func (d *Driver) checkEncoding(ctx context.Context) error {
	found, err := d.scans.do(ctx, "", statement{sql: "SHOW server_encoding"})
	if err == nil && string(found.values[0]) != "UTF8" {
		return fmt.Errorf("the database has the encoding %s; create one with ENCODING 'UTF8'", found.values[0])
	}
	return err
}

// Ping implements docstore.Driver. It fails while writes would wait for a standby.
func (d *Driver) Ping(ctx context.Context) error {
	_, err := d.reads.do(ctx, "", statement{sql: "SELECT 1"})
	return err
}

// Close fails the calls under way, and all later ones.
func (d *Driver) Close() error {
	d.stop()
	d.lanes.Wait()
	return nil
}
