package redis

import (
	"context"
	"log/slog"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/storage/sqlite"
	"github.com/tollgate-id/tollgate/test/storetest"
)

// testTerm is short enough to wait out, and long enough for a stale value to show.
const testTerm = 900 * time.Millisecond

// patient ends a URL in the tests that a late reply from Redis would spoil.
const patient = "?read_timeout=10s"

// deployment is one store, on which nodes are started.
type deployment struct {
	t      *testing.T
	path   string
	cipher Cipher
}

func deploy(t *testing.T) deployment {
	t.Parallel()
	return deployment{t: t, path: filepath.Join(t.TempDir(), "test.db"), cipher: newCipher(t)}
}

func newCipher(t *testing.T) Cipher {
	driver, err := sqlite.Open(t.Context(), filepath.Join(t.TempDir(), "vault.db"))
	require.NoError(t, err)
	defer driver.Close() //nolint:errcheck // scratch
	db := docstore.New(driver, docstore.NoCache{}, time.Now)
	secrets := storage.Secrets{Collection: docstore.Declare[storage.Secret](db, docstore.Schema{Table: "secrets"})}
	require.NoError(t, db.Prepare(t.Context()))
	vault, err := keys.OpenVault(t.Context(), secrets, "a master key")
	require.NoError(t, err)
	return struct {
		keys.Sealer
		keys.Hasher
	}{vault.Sealer("copies"), vault.Hasher("copies")}
}

func (c *Cache) feedKey() string { return c.prefix + "written" }

func feedEnd(t *testing.T, cache *Cache) position {
	end, _, err := cache.feed.join(t.Context(), false)
	require.NoError(t, err)
	return end
}

func readOn(t *testing.T, cache *Cache, from position) (news, error) {
	latest, _, err := cache.feed.exchange(t.Context(), from, nil, nil)
	return latest, err
}

func (d deployment) open(cache docstore.Cache) *docstore.DB {
	driver, err := sqlite.Open(d.t.Context(), d.path)
	require.NoError(d.t, err)
	db := docstore.New(driver, cache, time.Now)
	d.t.Cleanup(func() { require.NoError(d.t, db.Close()) })
	require.NoError(d.t, db.Prepare(d.t.Context()))
	return db
}

type node struct {
	*docstore.DB
	cache *Cache
	// stall stops the renewal of its lease, as a paused process or a lost store would.
	stall func()
}

// command is a process that writes, and caches nothing.
func (d deployment) command(url string) node {
	cache, err := Open(url, 1000, slog.New(slog.DiscardHandler))
	require.NoError(d.t, err)
	cache.leaseTerm = testTerm
	return node{DB: d.open(cache), cache: cache}
}

func (d deployment) server(url string) node {
	n := d.command(url)
	ctx, cancel := context.WithCancel(d.t.Context())
	var following sync.WaitGroup
	following.Go(func() { n.cache.Follow(ctx, n.DB, d.cipher) })
	n.stall = func() { cancel(); following.Wait() }
	d.t.Cleanup(n.stall)
	return n
}

// cachedIn returns a document that every one of the nodes has just served from its cache.
func cachedIn(t *testing.T, nodes ...node) *storetest.Source {
	t.Helper()
	source := storetest.NewSource()
	for _, n := range nodes {
		source.Warm(t, n.DB)
	}
	return source
}

func revoke(t *testing.T, writer *docstore.DB, source *storetest.Source) {
	t.Helper()
	source.Version.Add(1)
	require.NoError(t, writer.Invalidate(t.Context(), source.Key))
}
