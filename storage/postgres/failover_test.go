package postgres

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/test/pgserver"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/storetest"
)

// pair is a primary whose synchronous standby follows it over link.
type pair struct {
	primary, standby *pgserver.Server
	link             *services.TCPRelay
}

func startPair(t *testing.T, settings ...string) pair {
	p := pair{primary: services.Postgres(t, append(settings, services.Synchronous)...)}
	p.link = services.Relay(t, p.primary.Addr)
	p.standby = services.PostgresStandby(t, p.link.Addr)
	services.AwaitSynchronous(t, p.primary)
	return p
}

func requireNoVerdict(t *testing.T, err error) {
	t.Helper()
	require.Error(t, err)
	for _, verdict := range []error{docstore.ErrNotFound, docstore.ErrDuplicate, docstore.ErrConflict} {
		require.NotErrorIs(t, err, verdict)
	}
}

func TestADeposedPrimaryGivesNoAnswer(t *testing.T) {
	t.Parallel()
	ctx, p := t.Context(), startPair(t)
	both := pgserver.URL(p.primary.Addr, p.standby.Addr)
	stranded, moving := openNotes(t, p.primary.URL), open(t, both)
	require.NoError(t, stranded.Insert(ctx, notes, named("a", "ann")))
	require.NoError(t, moving.Get(ctx, notes, "a", &note{}))

	query(t, p.standby, "ALTER SYSTEM SET synchronous_standby_names = ''")
	query(t, p.standby, "SELECT pg_reload_conf()")
	require.NoError(t, p.standby.Promote())
	// This one starts while the old primary still takes connections.
	require.NoError(t, open(t, both).Delete(ctx, notes, "a", 0))

	require.Equal(t, "1", query(t, p.primary, "SELECT count(*) FROM tollgate.notes"))
	for _, err := range together(
		func() error { return stranded.Get(ctx, notes, "a", &note{}) },
		func() error {
			return stranded.List(ctx, notes, docstore.Selection{Limit: 1}, func() docstore.Document { return &note{} })
		},
		func() error { return stranded.Ping(ctx) },
		func() error { return moving.Get(ctx, notes, "a", &note{}) },
	) {
		requireNoVerdict(t, err)
	}
	storetest.Eventually(t, "the new primary", func() bool {
		err := moving.Get(ctx, notes, "a", &note{})
		require.Error(t, err)
		return errors.Is(err, docstore.ErrNotFound)
	})
}

func TestAStandbyIsNeverRead(t *testing.T) {
	t.Parallel()
	p := startPair(t)
	require.NoError(t, openNotes(t, pgserver.URL(p.standby.Addr, p.primary.Addr)).Insert(t.Context(), notes, named("a", "ann")))
	for _, url := range []string{p.standby.URL, p.standby.URL + "&target_session_attrs=standby", services.PgBouncer(t, p.standby.Addr).URL} {
		_, err := Open(t.Context(), url)
		require.ErrorContains(t, err, "standby")
	}
}

func TestACommitThatTheStandbyLacksDecidesNothing(t *testing.T) {
	t.Parallel()
	for _, end := range []string{"pg_cancel_backend", "pg_terminate_backend"} {
		t.Run(end, func(t *testing.T) {
			t.Parallel()
			// These defaults would skip the wait, and hide that it was cancelled.
			ctx, p := t.Context(), startPair(t, "synchronous_commit = off", "client_min_messages = error")
			d := openNotes(t, p.primary.URL)
			require.NoError(t, d.Insert(ctx, notes, named("b", "bob")))
			require.NoError(t, d.Insert(ctx, notes, named("c", "cat")))
			p.link.Cut()
			// cutShort ends the wait for the standby as soon as it begins.
			cutShort := func(call func() error) error {
				outcome := make(chan error, 1)
				go func() { outcome <- call() }()
				storetest.Eventually(t, "an outcome", func() bool {
					query(t, p.primary, "SELECT count("+end+"(pid)) FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
					return len(outcome) > 0
				})
				return <-outcome
			}
			requireNoVerdict(t, cutShort(func() error { return d.Insert(ctx, notes, named("a", "ann")) }))
			requireNoVerdict(t, cutShort(func() error { return d.Delete(ctx, notes, "c", 0) }))
			storetest.Eventually(t, "both to show", func() bool {
				return query(t, p.primary, "SELECT string_agg(id, '' ORDER BY id) FROM tollgate.notes") == "ab"
			})

			calls := []func() error{
				func() error { return d.Get(ctx, notes, "a", &note{}) },
				func() error { return d.Get(ctx, notes, "c", &note{}) },
				func() error { return d.Insert(ctx, notes, named("a", "ann")) },
				func() error { return d.Replace(ctx, notes, named("b", "ann"), 0) },
				func() error { return d.Delete(ctx, notes, "c", 0) },
			}
			for _, call := range calls {
				requireNoVerdict(t, cutShort(call))
			}
			p.link.Restore()
			services.AwaitSynchronous(t, p.primary)
			assert.Equal(t, []error{nil, docstore.ErrNotFound, docstore.ErrDuplicate, docstore.ErrDuplicate, docstore.ErrConflict}, together(calls...))
		})
	}
}

func TestRoundsThatAreGivenUpLeaveNoSessionsWaiting(t *testing.T) {
	t.Parallel()
	p := startPair(t)
	d := open(t, p.primary.URL)
	p.link.Cut()
	require.ErrorContains(t, d.Ping(t.Context()), "synchronous standby")
	storetest.Eventually(t, "the session to end", func() bool {
		return query(t, p.primary, "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'") == "0"
	})
}

func TestARestartBetweenCallsCostsNone(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), services.Postgres(t)
	d := openNotes(t, server.URL)
	restart := func() {
		server.Kill()
		require.NoError(t, server.Restart())
	}
	// Each step is made often enough to meet every lane.
	for _, id := range []string{"a", "b", "c"} {
		require.NoError(t, d.Insert(ctx, notes, named(id, id)))
	}
	restart()
	time.Sleep(restTime)
	for _, id := range []string{"a", "b", "c"} {
		require.NoError(t, d.Replace(ctx, notes, named(id, id), 0))
		require.NoError(t, d.Get(ctx, notes, id, &note{}))
	}
	restart()
	require.NoError(t, d.Get(ctx, notes, "a", &note{}))
}

func TestASilentHostIsPassedOver(t *testing.T) {
	t.Parallel()
	server := services.Postgres(t)
	silent := services.Relay(t, server.Addr)
	silent.Stall()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	require.NoError(t, open(t, pgserver.URL(silent.Addr, server.Addr)).Ping(ctx))
}
