package words_test

import (
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

var update = flag.Bool("update", false, "write shipped/en.yaml")

// extractor collects the messages of the product's source.
type extractor struct {
	t        *testing.T
	messages map[string]words.Message
	// list is en.yaml, and heading the file that its last messages are from.
	list    strings.Builder
	heading string
}

func extract(t *testing.T) *extractor {
	t.Helper()
	e, root := &extractor{t: t, messages: map[string]words.Message{}}, os.DirFS("../../..")
	e.list.WriteString("# Every message, as \"its key\": \"its words\". In a key, what follows // is a note. Made by go generate.\n")
	for _, folder := range []string{"templates", "internal", "provider", "billing", "storage"} {
		require.NoError(t, fs.WalkDir(root, folder, func(name string, _ fs.DirEntry, err error) error {
			read := map[string]func(string, []byte){".go": e.readGo, ".html": e.readTemplate, ".txt": e.readTemplate}[path.Ext(name)]
			if err != nil || read == nil || strings.HasSuffix(name, "_test.go") || (path.Ext(name) != ".go" && folder != "templates") {
				return err
			}
			source, err := fs.ReadFile(root, name)
			read(name, source)
			return err
		}))
	}
	return e
}

// add takes a message with the names of the values that it is given.
func (e *extractor) add(file, where, source string, names []string) {
	message := words.Parse(source)
	assert.ElementsMatch(e.t, message.Names(), names, "%s: the placeholders of %q, and the values given", where, source)
	if earlier, known := e.messages[message.Key]; known {
		assert.Equal(e.t, earlier, message, "%s: two messages have one key", where)
		return
	}
	if e.messages[message.Key] = message; e.heading != file {
		e.heading = file
		fmt.Fprintf(&e.list, "\n# %s\n", file)
	}
	if message.One == "" {
		fmt.Fprintf(&e.list, "%q: %q\n", message.Key, message.Other)
	} else {
		fmt.Fprintf(&e.list, "%q:\n  one: %q\n  other: %q\n", message.Key, message.One, message.Other)
	}
}

func TestTheEnglishListIsWhatTheCodeSays(t *testing.T) {
	t.Parallel()
	found := extract(t)
	if *update {
		require.NoError(t, os.WriteFile("shipped/en.yaml", []byte(found.list.String()), 0o600))
		return
	}
	listed, err := words.Messages()
	require.NoError(t, err)
	var stale []string
	for _, key := range slices.Concat(slices.Collect(maps.Keys(listed)), slices.Collect(maps.Keys(found.messages))) {
		if listed[key] != found.messages[key] {
			stale = append(stale, key)
		}
	}
	assert.Empty(t, stale, "run: go generate ./internal/platform/words")
	assert.Greater(t, len(listed), 500)
}

func TestEveryShippedLanguageHasEveryMessageAndNoOther(t *testing.T) {
	t.Parallel()
	english, err := words.Messages()
	require.NoError(t, err)
	catalogue, err := words.Open("")
	require.NoError(t, err)
	for _, tag := range catalogue.Tags() {
		content, err := words.Shipped(tag)
		require.NoError(t, err)
		missing, err := words.Check("shipped/"+tag+".yaml", content, english)
		assert.NoError(t, err)
		assert.Empty(t, missing[:min(len(missing), 30)], "%s.yaml lacks %d messages", tag, len(missing))
	}
}
