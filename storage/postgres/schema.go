package postgres

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

const (
	// maxNameLength is where the server would cut a name off.
	maxNameLength = 63
	// indexedLength is more characters than a query may hold, and few enough for the 2,704 bytes of an index entry.
	indexedLength = 513

	// unixMilli reads RFC 3339. A cast may not be indexed, rounds the fraction where Go cuts it off, and refuses the year 0 and some offsets.
	unixMilli = `(t text) RETURNS bigint LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$ BEGIN RETURN
((make_date(substr(t, 1, 4)::int + 400, substr(t, 6, 2)::int, substr(t, 9, 2)::int) - make_date(2370, 1, 1))::bigint * 86400
 + substr(t, 12, 2)::int * 3600 + substr(t, 15, 2)::int * 60 + substr(t, 18, 2)::int
 - CASE right(t, 1) WHEN 'Z' THEN 0 ELSE (left(right(t, 6), 1) || '60')::int * (left(right(t, 5), 2)::int * 60 + right(t, 2)::int) END) * 1000
 + rpad(left(substr(left(t, CASE right(t, 1) WHEN 'Z' THEN -1 ELSE -6 END), 21), 3), 3, '0')::int; END $$`

	// listObjects gives "" for the schema itself.
	listObjects = `WITH own AS (SELECT oid FROM pg_namespace WHERE nspname = $1) SELECT ''::name FROM own
UNION ALL SELECT relname FROM pg_class, own WHERE relnamespace = own.oid UNION ALL SELECT proname FROM pg_proc, own WHERE pronamespace = own.oid`
	// takeTurn lasts until the commit. Of two transactions that create one thing, IF NOT EXISTS alone would fail the second.
	takeTurn = "SELECT pg_advisory_xact_lock(hashtext('tollgate'), hashtext($1))"
)

// object is something in the schema, and the statement that creates it.
type object struct{ name, definition string }

// Prepare implements docstore.Driver. If nothing is missing it locks nothing, and needs no right to create.
func (d *Driver) Prepare(ctx context.Context, schemas []docstore.Schema) error {
	present, err := d.scans.do(ctx, "", statement{listObjects, [][]byte{[]byte(d.schema)}})
	if err != nil {
		return err
	}
	statements := []statement{{takeTurn, [][]byte{[]byte(d.schema)}}}
	for _, wanted := range d.objects(schemas) {
		if len(wanted.name) > maxNameLength {
			return fmt.Errorf("the name %s is too long for PostgreSQL", wanted.name)
		}
		if !slices.ContainsFunc(present.values, func(name []byte) bool { return string(name) == wanted.name }) {
			statements = append(statements, statement{sql: wanted.definition})
		}
	}
	if len(statements) == 1 {
		return nil
	}
	// An index over many rows takes longer than a lane would wait.
	c, err := d.hosts.dial(ctx)
	if err != nil {
		return err
	}
	defer c.close()
	if _, err := c.round(ctx, statements...); err != nil {
		return fmt.Errorf("in the schema %s, which the URL's user must own or be allowed to create: %w", d.schema, err)
	}
	return nil
}

func (d *Driver) objects(schemas []docstore.Schema) []object {
	objects := []object{
		{"", "CREATE SCHEMA IF NOT EXISTS " + quote(d.schema)},
		{"unix_milli", "CREATE OR REPLACE FUNCTION " + d.name("unix_milli") + unixMilli},
	}
	for _, schema := range schemas {
		table := d.name(schema.Table)
		addIndex := func(kind, name, keys string) {
			objects = append(objects, object{name, "CREATE " + kind + " IF NOT EXISTS " + quote(name) + " ON " + table + keys})
		}
		// jsonb would rewrite numbers, and refuse some.
		objects = append(objects, object{schema.Table, "CREATE TABLE IF NOT EXISTS " + table +
			` (id text COLLATE "C" PRIMARY KEY, revision bigint NOT NULL, expires_at bigint, doc json NOT NULL)`})
		addIndex("INDEX", schema.Table+":expiry", " (expires_at) WHERE expires_at IS NOT NULL")
		for _, index := range schema.Indexes {
			if len(index.Fields) == 0 {
				continue
			}
			var keys []string
			for _, field := range index.Fields {
				keys = append(keys, d.expression(field))
			}
			kind := "UNIQUE INDEX"
			if !index.Unique {
				kind, keys = "INDEX", append(keys, "id")
			}
			addIndex(kind, schema.Table+"."+index.Name, " ("+strings.Join(keys, ", ")+")")
		}
	}
	return objects
}

// expression is a field's value as indexes and queries see it, or the ID for the zero
// Field. Existing indexes hold this very text, so changing it takes a migration.
func (d *Driver) expression(field docstore.Field) string {
	text := "doc ->> '" + strings.ReplaceAll(field.Name, "'", "''") + "'"
	switch {
	case field.Name == "":
		return "id"
	case field.Time:
		return d.name("unix_milli") + "(" + text + ")"
	}
	return "(left(" + text + ", " + strconv.Itoa(indexedLength) + `) COLLATE "C")`
}

// name is always qualified, as a pooler does not keep a search_path.
func (d *Driver) name(object string) string { return quote(d.schema) + "." + quote(object) }

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
