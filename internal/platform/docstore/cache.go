package docstore

import (
	"context"
	"time"
)

// MaxLag bounds how long a cache may hide a write that was never invalidated.
const MaxLag = 2 * time.Minute

// Caching says what of a table may be served from the Cache.
type Caching int

const (
	// CacheNothing sends every Lookup to the store.
	CacheNothing Caching = iota
	// CachePresent caches the documents that exist. Inserts need no invalidation.
	CachePresent
	// CacheAbsentToo also caches that a document does not exist.
	CacheAbsentToo
)

// Cache keeps documents close to the hot paths. A cache that fails only slows
// things: its own errors never reach the caller.
type Cache interface {
	// Load sets every entry, from the cache or else by its Fetch, whose error it returns.
	Load(ctx context.Context, entries ...Entry) error
	// Foretell is called before a store write, in case this process does not live to invalidate it.
	Foretell(ctx context.Context, keys ...string)
	// Invalidate is called after a store write. Once it returns, no Load that starts
	// afterwards yields a value read before that write: in this process, and in those
	// that listen on the channel, which is "" if there is none. DB.Invalidate sees to the rest.
	Invalidate(ctx context.Context, keys ...string) (channel string)
	// Evict is Invalidate without the waiting: another process may serve the old value for a few seconds more.
	Evict(ctx context.Context, keys ...string)
	Close() error
}

// Entry is one document wanted from a Cache. A nil Document means absent.
type Entry interface {
	Key() string
	// Fetch reads the store, and reports whether the result may be cached.
	Fetch(ctx context.Context) (doc Document, cacheable bool, err error)
	// Decode stands in for Fetch, with the JSON of what Fetch gave another process.
	Decode(encoded []byte) (Document, error)
	Set(doc Document)
}

// NoCache reads everything from the store. It serves nodes that share a store
// but have no way to tell each other of a revocation.
type NoCache struct{}

// Load implements Cache.
func (NoCache) Load(ctx context.Context, entries ...Entry) error {
	for _, entry := range entries {
		doc, _, err := entry.Fetch(ctx)
		if err != nil {
			return err
		}
		entry.Set(doc)
	}
	return nil
}

// Foretell implements Cache.
func (NoCache) Foretell(context.Context, ...string) {}

// Invalidate implements Cache.
func (NoCache) Invalidate(context.Context, ...string) (channel string) { return "" }

// Evict implements Cache.
func (NoCache) Evict(context.Context, ...string) {}

// Close implements Cache.
func (NoCache) Close() error { return nil }
