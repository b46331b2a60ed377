// Package memory is the in-process docstore.Cache, for processes that share one SQLite file.
package memory

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/localcache"
)

const (
	maxEntries = 30_000
	// maxAge keeps deleted data from lingering in memory. Freshness does not depend on it.
	maxAge = 5 * time.Minute
)

type cache struct {
	slots localcache.Cache[*slot]
	lease *lease
	stamps
}

// A slot enters the cache before the store is read and is filled afterwards,
// so a fill that races with an eviction lands in a slot nobody can find.
type slot struct {
	generation uint64
	doc        atomic.Pointer[docstore.Document]
}

// New returns a bounded cache. foreignWrites must return a number that changes
// whenever another process writes to the store.
func New(foreignWrites func(context.Context) (int64, error)) docstore.Cache {
	return &cache{
		slots:  localcache.New[*slot](maxEntries, maxAge),
		lease:  newLease(foreignWrites),
		stamps: newStamps(),
	}
}

func (c *cache) Load(ctx context.Context, entries ...docstore.Entry) error {
	generation, held := c.lease.hold()
	if !held {
		return docstore.NoCache{}.Load(ctx, entries...)
	}
	for _, entry := range entries {
		if err := c.load(ctx, entry, generation); err != nil {
			return err
		}
	}
	return nil
}

func (c *cache) load(ctx context.Context, entry docstore.Entry, generation uint64) error {
	key := entry.Key()
	place, found := c.slots.Get(key)
	if !found || place.generation < generation {
		place = &slot{generation: generation}
		c.slots.Set(key, place)
	} else if doc := place.doc.Load(); doc != nil {
		entry.Set(*doc)
		return nil
	}

	doc, cacheable, err := entry.Fetch(ctx)
	if err != nil || !cacheable {
		c.slots.Delete(key)
	} else {
		place.doc.Store(&doc)
	}
	if err != nil {
		return err
	}
	entry.Set(doc)
	return nil
}

func (c *cache) Invalidate(ctx context.Context, keys ...string) {
	c.Evict(ctx, keys...)
	// By then every other process has had to renew its lease, and so has seen the write.
	time.Sleep(leaseTerm)
}

func (c *cache) Evict(_ context.Context, keys ...string) {
	for _, key := range keys {
		// In this order: whoever takes the new stamp must not find the old document.
		c.slots.Delete(key)
		c.bump(key)
	}
}

// Generation implements docstore.Stamper.
func (c *cache) Generation() (generation uint64, ok bool) { return c.lease.hold() }

func (c *cache) Close() error {
	c.slots.Close()
	return nil
}
