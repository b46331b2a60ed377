package postgres

import (
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/test/pgserver"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/storetest"
)

func open(t *testing.T, url string) *Driver {
	t.Helper()
	d, err := Open(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, d.Close()) })
	return d
}

func query(t *testing.T, server *pgserver.Server, sql string) string {
	t.Helper()
	value, err := server.Query(sql)
	require.NoError(t, err)
	return value
}

func inDatabase(url, name string) string { return strings.Replace(url, "/postgres?", "/"+name+"?", 1) }

func TestConformance(t *testing.T) {
	t.Parallel()
	t.Run("in a database that sorts as English does, and serializes", func(t *testing.T) {
		t.Parallel()
		server := services.Postgres(t, "default_transaction_isolation = serializable", "standard_conforming_strings = off")
		query(t, server, "CREATE DATABASE english TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en-US'")
		url := inDatabase(server.URL, "english")
		d := open(t, url)
		level, err := d.reads.do(t.Context(), "", statement{sql: "SHOW transaction_isolation"})
		require.NoError(t, err)
		require.Equal(t, "read committed", string(level.values[0]))
		storetest.Driver(t, d, open(t, url))
	})
	t.Run("through PgBouncer, with a synchronous standby", func(t *testing.T) {
		t.Parallel()
		primary := services.Postgres(t, services.Synchronous)
		services.PostgresStandby(t, primary.Addr)
		services.AwaitSynchronous(t, primary)
		query(t, primary, "ALTER DATABASE postgres SET default_transaction_isolation = serializable")
		url := services.PgBouncer(t, primary.Addr).URL + "&search_path=auth"
		t.Run("suite", func(t *testing.T) { storetest.Driver(t, open(t, url), open(t, url)) })
		require.NotContains(t, primary.Log(), "WARNING")
		require.Equal(t, "auth", query(t, primary, "SELECT string_agg(DISTINCT schemaname, ',') FROM pg_stat_user_tables"))
	})
}

const notes = "notes"

type note struct {
	docstore.Meta `bson:",inline"`
	Owner         string          `json:"owner"`
	Name          string          `json:"name"`
	At            time.Time       `json:"at"`
	Raw           json.RawMessage `json:"raw,omitempty"`
}

func named(id, name string) *note { return &note{Meta: docstore.Meta{ID: id}, Name: name} }

func byName() docstore.Index {
	return docstore.Index{Name: "name", Fields: []docstore.Field{{Name: "name"}}, Unique: true}
}

func byTime() docstore.Index {
	return docstore.Index{Name: "owner_at", Fields: []docstore.Field{{Name: "owner"}, {Name: "at", Time: true}}}
}

func prepareNotes(t *testing.T, d *Driver) error {
	return d.Prepare(t.Context(), []docstore.Schema{{Table: notes, Indexes: []docstore.Index{byName(), byTime()}}})
}

func openNotes(t *testing.T, url string) *Driver {
	t.Helper()
	d := open(t, url)
	require.NoError(t, prepareNotes(t, d))
	return d
}

func together(calls ...func() error) []error {
	outcomes := make([]error, len(calls))
	var all sync.WaitGroup
	for i, call := range calls {
		all.Go(func() { outcomes[i] = call() })
	}
	all.Wait()
	return outcomes
}

func TestWaitingWritesShareACommitAndKeepTheirOwnOutcomes(t *testing.T) {
	t.Parallel()
	ctx, server := t.Context(), services.Postgres(t)
	d := openNotes(t, server.URL)
	for _, id := range []string{"x", "y"} {
		require.NoError(t, d.Insert(ctx, notes, named(id, id)))
	}
	// This queue gets its lane only when all are waiting.
	d.writes.calls = make(chan *call, maxShared)
	calls := []func() error{
		func() error { return d.Insert(ctx, notes, named("x", "other")) },
		func() error { return d.Replace(ctx, notes, named("y", "x"), 0) },
		func() error { return d.Delete(ctx, notes, "x", 7) },
		func() error { return d.Insert(ctx, "missing", named("a", "a")) },
	}
	for i := range 20 {
		calls = append(calls, func() error { return d.Insert(ctx, notes, named(strconv.Itoa(i), strconv.Itoa(i))) })
	}
	outcomes := make(chan []error)
	go func() { outcomes <- together(calls...) }()
	storetest.Eventually(t, "the calls", func() bool { return len(d.writes.calls) == len(calls) })
	go (&lane{shared: maxShared, hosts: d.hosts}).serve(ctx, d.writes)

	got := <-outcomes
	assert.Equal(t, []error{docstore.ErrDuplicate, docstore.ErrDuplicate, docstore.ErrConflict}, got[:3])
	require.ErrorContains(t, got[3], "does not exist")
	require.NoError(t, errors.Join(got[4:]...))
	assert.Equal(t, "20 rows, 1 commit", query(t, server, "SELECT count(*) || ' rows, ' || count(DISTINCT xmin::text) || ' commit' FROM tollgate.notes WHERE id < 'x'"))
}

func TestSeveralNodesCreateTheSchemaAtOnce(t *testing.T) {
	t.Parallel()
	server := services.Postgres(t)
	for i, url := range []string{server.URL, services.PgBouncer(t, server.Addr).URL} {
		var nodes []func() error
		for range 6 {
			d := open(t, url+"&search_path=s"+strconv.Itoa(i))
			nodes = append(nodes, func() error { return prepareNotes(t, d) })
		}
		require.NoError(t, errors.Join(together(nodes...)...))
	}
}

func TestWhatAUserNeeds(t *testing.T) {
	t.Parallel()
	server := services.Postgres(t)
	query(t, server, "CREATE ROLE app LOGIN; CREATE ROLE reader LOGIN IN ROLE pg_read_all_data")
	as := func(user string) string { return strings.Replace(server.URL, "tollgate@", user+"@", 1) }
	require.ErrorContains(t, prepareNotes(t, open(t, as("app"))), "must own or be allowed to create")

	query(t, server, "CREATE SCHEMA tollgate AUTHORIZATION app")
	d := openNotes(t, as("app"))
	require.NoError(t, d.Insert(t.Context(), notes, named("a", "ann")))
	require.NoError(t, openNotes(t, as("reader")).Get(t.Context(), notes, "a", &note{}))
	described, err := d.Describe(t.Context())
	require.NoError(t, err)
	assert.Equal(t, Server{Version: described.Version, Hosts: 1}, described)

	query(t, server, "CREATE DATABASE latin TEMPLATE template0 ENCODING 'LATIN1'")
	_, err = Open(t.Context(), inDatabase(server.URL, "latin"))
	require.ErrorContains(t, err, "ENCODING 'UTF8'")

	_, err = Open(t.Context(), as("nobody:hunter2"))
	require.ErrorContains(t, err, "cannot use PostgreSQL at "+server.Addr)
	assert.NotContains(t, err.Error(), "hunter2")

	require.NoError(t, d.Close())
	require.ErrorIs(t, d.Ping(t.Context()), errClosed)
}
