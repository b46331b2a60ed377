package upgrade

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	_ "modernc.org/sqlite"

	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// The dumps are made and loaded without Tollgate's drivers, which are what is being tested.

func openSQLite(t *testing.T, dataDir string) *sql.DB {
	db, err := sql.Open("sqlite", filepath.Join(dataDir, backend.DatabaseFile))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, db.Close()) })
	return db
}

func column(t *testing.T, db *sql.DB, query string) (values []string) {
	rows, err := db.QueryContext(t.Context(), query)
	require.NoError(t, err)
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var value string
		require.NoError(t, rows.Scan(&value))
		values = append(values, value)
	}
	require.NoError(t, rows.Err())
	return values
}

func tables(t *testing.T, db *sql.DB) []string {
	return column(t, db, "SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name")
}

func dumpSQLite(t *testing.T, db *sql.DB) []byte {
	statements := append([]string{"BEGIN"}, column(t, db, "SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY rowid")...)
	for _, table := range tables(t, db) {
		rows := column(t, db, fmt.Sprintf(`SELECT concat_ws(', ', quote(id), revision, quote(expires_at), quote(doc)) FROM %q ORDER BY id`, table))
		if table != "cache_fence" { // which says only who is caching now
			require.NotEmpty(t, rows, "the data set must have a record in %s", table)
		}
		for _, row := range rows {
			statements = append(statements, fmt.Sprintf("INSERT INTO %q VALUES (%s)", table, row))
		}
	}
	return []byte(strings.Join(statements, ";\n") + ";\nCOMMIT;\n")
}

// records are JSON documents by table and ID.
type records map[string]map[string]any

func (r records) add(table string, data []byte) error {
	var doc map[string]any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err := decoder.Decode(&doc)
	r[fmt.Sprint(table, " ", doc["_id"])] = doc
	return err
}

func loadSQLite(t *testing.T, set, dataDir string) {
	_, err := openSQLite(t, dataDir).ExecContext(t.Context(), "PRAGMA journal_mode = WAL;"+string(read(t, set, sqliteFile)))
	require.NoError(t, err)
}

// recordsOf returns what a set holds. Its dumps have the same records, so SQLite's JSON says what each must give.
func recordsOf(t *testing.T, set string) records {
	dataDir, stored := t.TempDir(), records{}
	loadSQLite(t, set, dataDir)
	db := openSQLite(t, dataDir)
	for _, table := range tables(t, db) {
		for _, doc := range column(t, db, fmt.Sprintf("SELECT doc FROM %q", table)) {
			require.NoError(t, stored.add(table, []byte(doc)))
		}
	}
	return stored
}

// mongoLine is a line of the MongoDB dump, in canonical extended JSON: one index or one document.
type mongoLine struct {
	Collection string `bson:"collection"`
	Index      bson.D `bson:"index,omitempty"`
	Document   bson.D `bson:"document,omitempty"`
}

func dumpMongo(t *testing.T, db *mongo.Database) (dump []byte) {
	all := func(cursor *mongo.Cursor, err error) (docs []bson.D) {
		require.NoError(t, err)
		require.NoError(t, cursor.All(t.Context(), &docs))
		return docs
	}
	write := func(line mongoLine) {
		data, err := bson.MarshalExtJSON(line, true, false)
		require.NoError(t, err)
		dump = append(append(dump, data...), '\n')
	}
	names, err := db.ListCollectionNames(t.Context(), bson.D{})
	require.NoError(t, err)
	for _, name := range slices.Sorted(slices.Values(names)) {
		for _, index := range all(db.Collection(name).Indexes().List(t.Context())) {
			if !slices.ContainsFunc(index, func(e bson.E) bool { return e.Key == "name" && e.Value == "_id_" }) {
				write(mongoLine{Collection: name, Index: slices.DeleteFunc(index, func(e bson.E) bool { return e.Key == "v" })})
			}
		}
		for _, doc := range all(db.Collection(name).Find(t.Context(), bson.D{})) {
			write(mongoLine{Collection: name, Document: doc})
		}
	}
	return dump
}

func loadMongo(t *testing.T, set string, db *mongo.Database) {
	for data := range bytes.Lines(read(t, set, mongoFile)) {
		var line mongoLine
		require.NoError(t, bson.UnmarshalExtJSON(data, true, &line))
		if line.Index != nil {
			require.NoError(t, db.RunCommand(t.Context(), bson.D{{Key: "createIndexes", Value: line.Collection}, {Key: "indexes", Value: bson.A{line.Index}}}).Err())
			continue
		}
		_, err := db.Collection(line.Collection).InsertOne(t.Context(), line.Document)
		require.NoError(t, err)
	}
}

func read(t *testing.T, set, name string) []byte {
	data, err := os.ReadFile(filepath.Join(set, name)) //nolint:gosec // under testdata
	require.NoError(t, err)
	return data
}

// collector is a driver that keeps what is copied into it.
type collector struct {
	docstore.Driver
	mu   sync.Mutex
	seen records
}

func (*collector) Prepare(context.Context, []docstore.Schema) error { return nil }

func (c *collector) Insert(_ context.Context, table string, doc docstore.Document) error {
	data, err := json.Marshal(doc)
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.seen.add(table, data)
}

// readWhole returns every record as it is after decoding into this version's types.
func readWhole(t *testing.T, store *storage.Store) records {
	into := &collector{seen: records{}}
	require.NoError(t, store.CopyTo(t.Context(), docstore.New(into, docstore.NoCache{}, time.Now), func(string, int) {}))
	return into.seen
}
