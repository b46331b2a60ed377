package postgres

import (
	"crypto/rand"
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/test/services"
)

func list(t *testing.T, d *Driver, selection docstore.Selection) (found []*note) {
	t.Helper()
	selection.Limit = 100
	require.NoError(t, d.List(t.Context(), notes, selection, func() docstore.Document {
		found = append(found, &note{})
		return found[len(found)-1]
	}))
	return found
}

func TestValuesThatPostgreSQLWouldRefuseOrChange(t *testing.T) {
	t.Parallel()
	url := services.Postgres(t).URL

	t.Run("texts", func(t *testing.T) {
		d, long := openNotes(t, url+"&search_path=texts"), ""
		for len(long) < 20_000 {
			long += rand.Text() + "🙂"
		}
		names := []string{"", "\x00", "\x00\x00", "\x01", "\x01\x01", "\x01\x02", "\x02", `\u0000`, "\\\x00", `\u0001\u0001`, `\\u0000`, "a\u2028", long}
		for i, name := range names {
			require.NoError(t, d.Insert(t.Context(), notes, named("\x01"+strconv.Itoa(i), name)))
			if !strings.Contains(name, "\x00") {
				assert.Len(t, list(t, d, docstore.Selection{Index: byName(), Equal: []string{name}}), 1, "%.20q", name)
			}
		}
		var listed []string
		for _, found := range list(t, d, docstore.Selection{Index: byName(), Order: byName().Fields[0]}) {
			listed = append(listed, found.Name)
			require.NoError(t, d.Get(t.Context(), notes, found.ID, &note{}))
		}
		assert.Equal(t, slices.Sorted(slices.Values(names)), listed)
	})

	t.Run("numbers", func(t *testing.T) {
		d, written, read := openNotes(t, url+"&search_path=numbers"), named("a", ""), &note{}
		written.Raw = json.RawMessage(`{"z":1e999999,"a":[1.0,-0,1E2]}`)
		require.NoError(t, d.Insert(t.Context(), notes, written))
		require.NoError(t, d.Get(t.Context(), notes, "a", read))
		assert.Equal(t, written.Raw, read.Raw)
	})

	t.Run("times", func(t *testing.T) {
		d := openNotes(t, url+"&search_path=times")
		for _, text := range []string{
			"0000-02-29T00:00:00Z", "1969-12-31T23:59:59.9999Z", "2030-01-31T01:02:03.4+23:59", "2030-01-31T01:02:03.04-00:30", "9999-12-31T23:59:59.999999999-23:00",
		} {
			written := named(text, text)
			require.NoError(t, written.At.UnmarshalText([]byte(text)))
			require.NoError(t, d.Insert(t.Context(), notes, written))
			from, to := docstore.Value{Time: written.At}, docstore.Value{Time: written.At.Add(time.Millisecond)}
			assert.Len(t, list(t, d, docstore.Selection{Index: byTime(), Order: byTime().Fields[1], Equal: []string{""}, From: from, To: to}), 1, text)
		}
	})
}

func TestQueriesSearchTheirIndexAndSortNothing(t *testing.T) {
	t.Parallel()
	server := services.Postgres(t)
	d, now := openNotes(t, server.URL), time.Now()
	query(t, server, `INSERT INTO tollgate.notes SELECT n, 0, NULL, json_build_object('name', n::text, 'owner', (n % 3)::text, 'at', '2030-01-31T00:00:00Z')
		FROM generate_series(1, 5000) n; ANALYZE tollgate.notes`)
	after := &docstore.Position{ID: "5", Order: docstore.Value{Text: "5", Time: now}}
	for index, selection := range map[string]docstore.Selection{
		"notes_pkey":     {After: after},
		"notes.name":     {Index: byName(), Order: byName().Fields[0], After: after},
		"notes.owner_at": {Index: byTime(), Order: byTime().Fields[1], Equal: []string{"1"}, After: &docstore.Position{ID: "5", Order: docstore.Value{Time: time.Date(2030, 1, 31, 0, 0, 0, 0, time.UTC)}}},
	} {
		for _, selection.Descending = range []bool{false, true} {
			selection.Limit = 10
			listing := d.listing(notes, selection)
			explained, err := d.scans.do(t.Context(), "", statement{"EXPLAIN (FORMAT JSON) " + listing.sql, listing.args})
			require.NoError(t, err)
			plan := string(explained.values[0])
			assert.Contains(t, plan, `"Index Name": "`+index+`"`)
			assert.Contains(t, plan, `"Index Cond"`)
			assert.NotContains(t, plan, "Sort")
		}
	}
}
