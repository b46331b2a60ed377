package docstore

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
)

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
	// Invalidate is called after a store write. Once it returns, no Load that
	// starts afterwards, in any process, yields a value read before that write.
	Invalidate(ctx context.Context, keys ...string)
	// Evict is Invalidate without the waiting: if the cache is in trouble, or in
	// another process, the old value may be served until its lease ends.
	Evict(ctx context.Context, keys ...string)
	Close() error
}

// Entry is one document wanted from a Cache. A nil Document means absent.
type Entry interface {
	Key() string
	// Fetch reads the store, and reports whether the result may be cached.
	Fetch(ctx context.Context) (doc Document, cacheable bool, err error)
	// Decode rebuilds a document from its encoding/json form, "null" included.
	Decode(data []byte) (Document, error)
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

// Invalidate implements Cache.
func (NoCache) Invalidate(context.Context, ...string) {}

// Evict implements Cache.
func (NoCache) Evict(context.Context, ...string) {}

// Close implements Cache.
func (NoCache) Close() error { return nil }

// Lookup is a read through the cache. Pass several to DB.Load to get them in one round trip.
type Lookup[T any] struct {
	// Record is nil if the document is absent or expired. Other requests share
	// it, so it must not be changed.
	Record *T

	collection *Collection[T]
	id         string
	expired    bool
}

// Lookup prepares a cached read of one document.
func (c *Collection[T]) Lookup(id string) *Lookup[T] {
	return &Lookup[T]{collection: c, id: id}
}

// Cached is Get through the cache. The result is shared and must not be changed.
func (c *Collection[T]) Cached(ctx context.Context, id string) (*T, error) {
	lookup := c.Lookup(id)
	if err := c.db.Load(ctx, lookup); err != nil {
		return nil, err
	}
	if lookup.Record == nil {
		return nil, ErrNotFound
	}
	return lookup.Record, nil
}

// Key implements Entry.
func (l *Lookup[T]) Key() string { return l.collection.key(l.id) }

// Fetch implements Entry.
func (l *Lookup[T]) Fetch(ctx context.Context) (Document, bool, error) {
	caching := l.collection.schema.Caching
	record, err := l.collection.Get(ctx, l.id)
	if errors.Is(err, ErrNotFound) {
		return nil, caching == CacheAbsentToo, nil
	}
	if err != nil {
		return nil, false, err
	}
	return document(record), caching != CacheNothing, nil
}

// Decode implements Entry.
func (l *Lookup[T]) Decode(data []byte) (Document, error) {
	var record *T
	if err := json.Unmarshal(data, &record); err != nil {
		return nil, fmt.Errorf("decode cached %s: %w", l.collection.schema.Table, err)
	}
	if record == nil {
		return nil, nil
	}
	return document(record), nil
}

// Set implements Entry.
func (l *Lookup[T]) Set(doc Document) {
	l.Record = nil
	l.expired = doc != nil && doc.Metadata().expired(l.collection.db.now())
	if !l.expired {
		l.Record, _ = any(doc).(*T)
	}
}

// mayBeReplaced reports that the cache gave an expired document whose ID an
// insert, which under CachePresent invalidates nothing, may have taken since.
func (l *Lookup[T]) mayBeReplaced() bool {
	return l.expired && l.collection.schema.Caching == CachePresent
}
