package postgres

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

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
		storetest.Driver(t, open(t, url), open(t, url))
	})
	t.Run("through PgBouncer, with a synchronous standby", func(t *testing.T) {
		t.Parallel()
		primary := services.Postgres(t, services.Synchronous)
		services.PostgresStandby(t, primary.Addr)
		services.AwaitSynchronous(t, primary)
		url := services.PgBouncer(t, primary.Addr).URL + "&search_path=auth"
		t.Run("suite", func(t *testing.T) { storetest.Driver(t, open(t, url), open(t, url)) })
		require.Equal(t, "auth", query(t, primary, "SELECT string_agg(DISTINCT schemaname, ',') FROM pg_stat_user_tables"))
	})
}
