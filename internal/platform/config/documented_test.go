package config

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	manual    = "../../../docs/"
	reference = manual + "configuration.md"
)

// keysOf lists the keys below a section, those in lists included: tokens.access_ttl, clients[].id.
func keysOf(section reflect.Value, prefix string) map[string]reflect.Value {
	keys := map[string]reflect.Value{}
	for _, leaf := range leavesOf(section, prefix) {
		var nested map[string]reflect.Value
		if kind := leaf.value.Type(); kind.Kind() == reflect.Slice && kind.Elem().Kind() == reflect.Struct {
			nested = keysOf(reflect.New(kind.Elem()).Elem(), leaf.name+"[]")
		}
		if maps.Copy(keys, nested); len(nested) == 0 {
			keys[leaf.name] = leaf.value
		}
	}
	return keys
}

func keysWith(t *testing.T, environ ...string) map[string]reflect.Value {
	t.Helper()
	settings, err := Parse(nil, "", environ)
	require.NoError(t, err)
	return keysOf(reflect.ValueOf(settings).Elem(), "")
}

// row is a name in the first column of a table, with the second column.
type row struct{ name, second string }

func rowsOf(t *testing.T, page string) (rows []row) {
	t.Helper()
	text, err := os.ReadFile(page) //nolint:gosec // our own docs
	require.NoError(t, err)
	for _, cells := range regexp.MustCompile("(?m)^\\| ((?:`[^`|]+`(?:, )?)+) \\|([^|]*)\\|").FindAllStringSubmatch(string(text), -1) {
		for name := range strings.SplitSeq(cells[1], ", ") {
			rows = append(rows, row{strings.Trim(name, "`"), strings.TrimSpace(cells[2])})
		}
	}
	return rows
}

func TestTheReferenceHasOneRowForEachKey(t *testing.T) {
	t.Parallel()
	keys, rows := keysWith(t), map[string]int{}
	for _, row := range rowsOf(t, reference) {
		rows[row.name]++
		assert.True(t, keys[row.name].IsValid(), "docs/configuration.md lists %s, which is no key", row.name)
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		assert.Equal(t, 1, rows[key], "the rows in docs/configuration.md that have `%s` in their first column", key)
	}
}

func TestTheReferenceGivesTheTrueDefaults(t *testing.T) {
	t.Parallel()
	defaults, derived := keysWith(t), []string{"issuer", "name", "github.api_url", "mail.oauth.scope"}
	for _, row := range rowsOf(t, reference) {
		actual, isKey := defaults[row.name]
		if !isKey || strings.Contains(row.name, "[]") || slices.Contains(derived, row.name) {
			continue
		}
		if strings.HasPrefix(row.second, "`") {
			written := keysWith(t, VariableOf(row.name)+"="+strings.Trim(row.second, "`"))[row.name]
			assert.Equal(t, actual.Interface(), written.Interface(), "the default of %s", row.name)
		} else {
			assert.Empty(t, actual.Interface(), "%s has a default: give it, as code", row.name)
		}
	}
}

func TestNoOtherPageListsAKey(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob(manual + "*.md")
	require.NoError(t, err)
	keys := keysWith(t)
	for _, page := range slices.DeleteFunc(pages, func(page string) bool { return page == filepath.Clean(reference) }) {
		for _, row := range rowsOf(t, page) {
			// A word without a dot, such as name, may as well be a claim or a field.
			assert.False(t, keys[row.name].IsValid() && strings.Contains(row.name, "."),
				"%s has a row for %s; link to docs/configuration.md, which says each setting once", filepath.Base(page), row.name)
		}
	}
}
