package upgrade

import (
	"bytes"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/pgserver"
	"github.com/tollgate-id/tollgate/test/services"
)

// kindOfStore is a database that a set has a dump of.
type kindOfStore struct {
	// file is the dump, and variable what points the server at the address that start returns.
	file, variable string
	start          func(t *testing.T) (address string)
	load           func(t *testing.T, set, address string)
	dump           func(t *testing.T, address string) []byte
}

func kindsOfStore() []kindOfStore {
	return []kindOfStore{
		{
			file: sqliteFile, variable: "TOLLGATE_DATA_DIR", start: (*testing.T).TempDir, load: loadSQLite,
			dump: func(t *testing.T, dataDir string) []byte { return dumpSQLite(t, openSQLite(t, dataDir)) },
		},
		{
			file: mongoFile, variable: "TOLLGATE_MONGO_URL", start: func(t *testing.T) string { return services.Mongo(t) },
			load: func(t *testing.T, set, address string) { loadMongo(t, set, services.MongoDatabase(t, address)) },
			dump: func(t *testing.T, address string) []byte { return dumpMongo(t, services.MongoDatabase(t, address)) },
		},
		{
			file: postgresFile, variable: "TOLLGATE_POSTGRES_URL", start: func(t *testing.T) string { return services.Postgres(t).URL },
			load: loadPostgres, dump: dumpPostgres,
		},
	}
}

// eachDump runs test on every dump in the folders that match. env points a server at the loaded store, which must hold stored.
func eachDump(t *testing.T, pattern string, test func(t *testing.T, set string, env []string, stored records)) {
	for _, kind := range kindsOfStore() {
		dumps, err := filepath.Glob(filepath.Join(pattern, kind.file))
		require.NoError(t, err)
		require.NotEmpty(t, dumps, kind.file)
		for _, dump := range dumps {
			t.Run(dump, func(t *testing.T) {
				t.Parallel()
				set, address := filepath.Dir(dump), kind.start(t)
				kind.load(t, set, address)
				test(t, set, kind.env(t, address), recordsOf(t, set))
			})
		}
	}
}

func (k kindOfStore) env(t *testing.T, address string) []string {
	env := []string{k.variable + "=" + address}
	if k.file != sqliteFile {
		env = append(env, "TOLLGATE_DATA_DIR="+t.TempDir())
	}
	return env
}

// writeDumps has fill copy records into an empty store of each kind, and dumps that.
func writeDumps(t *testing.T, set string, fill func(docstore.Driver)) {
	require.NoError(t, os.MkdirAll(set, 0o750))
	for _, kind := range kindsOfStore() {
		address := kind.start(t)
		_, driver := openStore(t, kind.env(t, address))
		fill(driver)
		require.NoError(t, os.WriteFile(filepath.Join(set, kind.file), kind.dump(t, address), 0o600))
	}
}

// openStore opens the records alone, with no server to act on them.
func openStore(t *testing.T, env []string) (*storage.Store, docstore.Driver) {
	settings, err := config.Load("", append(env, "TOLLGATE_MASTER_KEY="+harness.MasterKey))
	require.NoError(t, err)
	driver, _, err := backend.OpenDriver(t.Context(), settings, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	store, err := storage.Open(t.Context(), docstore.New(driver, docstore.NoCache{}, whenWritten))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, store.Close()) })
	return store, driver
}

func dumpPostgres(t *testing.T, address string) (dump []byte) {
	output, err := exec.CommandContext(t.Context(), filepath.Join(pgserver.Programs(), "pg_dump"), "--inserts", "--no-owner", "--no-privileges", address).Output() //nolint:gosec // the tests' own server
	require.NoError(t, err)
	for line := range bytes.Lines(output) {
		// Comments, blank lines, and commands that only psql knows.
		if !bytes.ContainsAny(line[:1], "-\n\\") {
			dump = append(dump, line...)
		}
	}
	return dump
}

func loadPostgres(t *testing.T, set, address string) {
	connection, err := pgx.Connect(t.Context(), address)
	require.NoError(t, err)
	_, err = connection.Exec(t.Context(), string(read(t, set, postgresFile)))
	require.NoError(t, err)
	require.NoError(t, connection.Close(t.Context()))
}
