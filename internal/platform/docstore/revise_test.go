package docstore_test

import (
	"context"
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

type revision func(docstore.Collection[note], context.Context, *note, func(*note) error) error

func addMark(n *note) error { n.Text += "!"; return nil }

// readNote stores a note that lasts an hour, and returns the cache's copy of it.
func readNote(t *testing.T, now func() time.Time) (docstore.Collection[note], *note) {
	t.Helper()
	notes := openNotes(t, filepath.Join(t.TempDir(), "test.db"), docstore.CachePresent, now)
	must(t, notes.Insert(t.Context(), &note{Meta: docstore.Meta{ID: "a", ExpiresAt: now().Add(time.Hour)}, Text: "live"}))
	read, err := notes.Cached(t.Context(), "a")
	must(t, err)
	return notes, read
}

func storedText(t *testing.T, notes docstore.Collection[note]) string {
	t.Helper()
	stored, err := notes.Get(t.Context(), "a")
	must(t, err)
	return stored.Text
}

func TestARevisionNeverUndoesWhatHappenedSinceTheRead(t *testing.T) {
	t.Parallel()
	for name, revise := range map[string]revision{"ReviseLazily": docstore.Collection[note].ReviseLazily, "Touch": docstore.Collection[note].Touch} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			now := time.Now()
			notes, read := readNote(t, func() time.Time { return now })
			var observed []string
			notes.Observe(func(_ context.Context, before, after *note) (func(error), error) {
				return func(outcome error) {
					if outcome == nil && after != nil {
						observed = append(observed, before.Text+" to "+after.Text)
					}
				}, nil
			})
			must(t, revise(notes, t.Context(), read, addMark))
			assert.Equal(t, "live", read.Text, "other requests share the record")

			_, err := notes.Update(t.Context(), "a", func(n *note) error { n.Text = "revoked"; return nil })
			must(t, err)
			must(t, revise(notes, t.Context(), read, addMark))
			must(t, revise(notes, t.Context(), read, func(n *note) error {
				if n.Text == "live" {
					return errors.New("a refusal that rests on the old record")
				}
				return addMark(n)
			}))
			assert.Equal(t, "revoked!!", storedText(t, notes))
			assert.Equal(t, []string{"live to live!", "live! to revoked", "revoked to revoked!", "revoked! to revoked!!"}, observed)

			read, err = notes.Get(t.Context(), "a")
			must(t, err)
			now = now.Add(time.Hour)
			require.ErrorIs(t, revise(notes, t.Context(), read, func(n *note) error { n.ExpiresAt = now.Add(time.Hour); return nil }), docstore.ErrNotFound)
			now = now.Add(-time.Hour)
			must(t, notes.Delete(t.Context(), "a"))
			require.ErrorIs(t, revise(notes, t.Context(), read, addMark), docstore.ErrNotFound)
		})
	}
}

func TestOnlyATouchLeavesTheCacheAlone(t *testing.T) {
	t.Parallel()
	notes, read := readNote(t, time.Now)
	must(t, notes.ReviseLazily(t.Context(), read, addMark))
	wantCached(t, notes, "live!")

	read, err := notes.Cached(t.Context(), "a")
	must(t, err)
	must(t, notes.Touch(t.Context(), read, addMark))
	assert.Equal(t, "live!!", storedText(t, notes))
	wantCached(t, notes, "live!")
}
