package services

import (
	"os"
	"testing"

	"github.com/tollgate-id/tollgate/test/pgserver"
)

// Store returns the URL of an empty store for many nodes: PostgreSQL, or MongoDB if TOLLGATE_TEST_STORE is mongo.
func Store(t testing.TB) string {
	t.Helper()
	if StoreName(t) == "mongo" {
		return Mongo(t)
	}
	return Postgres(t).URL
}

// StoreName is the config key of the store that Store starts.
func StoreName(t testing.TB) string {
	t.Helper()
	switch name := os.Getenv("TOLLGATE_TEST_STORE"); name {
	case "", "postgres":
		return "postgres"
	case "mongo":
		return name
	default:
		t.Fatalf("TOLLGATE_TEST_STORE is %q, and must be postgres or mongo", name)
		return ""
	}
}

// Postgres starts a server of the test's own, with any extra lines of configuration.
// It does not wait for the disk, which only a power cut would show.
func Postgres(t testing.TB, settings ...string) *pgserver.Server {
	t.Helper()
	Need(t, "PostgreSQL's initdb", pgserver.Programs() != "")
	server, err := pgserver.Start(append([]string{"fsync = off", "shared_buffers = 32MB", "wal_keep_size = 512MB", "wal_retrieve_retry_interval = 100ms"}, settings...)...)
	return closedAtTheEnd(t, server, err)
}

// PostgresStandby starts a standby of the server at address.
func PostgresStandby(t testing.TB, address string) *pgserver.Server {
	t.Helper()
	server, err := pgserver.New()
	if err := closedAtTheEnd(t, server, err).Follow(address, address); err != nil {
		t.Fatalf("start a standby: %v", err)
	}
	return server
}

// Synchronous is the setting by which a commit waits for a standby.
const Synchronous = "synchronous_standby_names = '*'"

// AwaitSynchronous waits until a standby confirms the primary's commits.
func AwaitSynchronous(t testing.TB, primary *pgserver.Server) {
	t.Helper()
	AwaitStandby(t, primary, "sync")
}

// AwaitStandby waits until one standby follows a server, in the mode sync or async.
func AwaitStandby(t testing.TB, leader *pgserver.Server, mode string) {
	t.Helper()
	await(t, "a standby", func() bool {
		count, _ := leader.Query("SELECT count(*) FROM pg_stat_replication WHERE state = 'streaming' AND sync_state = '" + mode + "'")
		return count == "1"
	})
}

func closedAtTheEnd(t testing.TB, server *pgserver.Server, err error) *pgserver.Server {
	t.Helper()
	if err != nil {
		t.Fatalf("start PostgreSQL: %v", err)
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("end of the log of PostgreSQL at %s:\n%s", server.Addr, server.Log())
		}
		if err := server.Close(); err != nil {
			t.Errorf("remove PostgreSQL's folder: %v", err)
		}
	})
	return server
}

// PgBouncer starts one in transaction mode, in front of the server at address.
func PgBouncer(t testing.TB, address string) *pgserver.Bouncer {
	t.Helper()
	Need(t, "pgbouncer", pgserver.BouncerProgram() != "")
	bouncer, err := pgserver.StartBouncer(address)
	if err != nil {
		t.Fatalf("start PgBouncer: %v", err)
	}
	t.Cleanup(func() { _ = bouncer.Close() })
	return bouncer
}
