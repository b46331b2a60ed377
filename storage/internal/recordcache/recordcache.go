// Package recordcache keeps decoded documents in this process. Whoever wraps it
// learns of other processes' writes, and says when it may be trusted.
package recordcache

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/boundedmap"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// MaxAge is how long a document is kept after it was read from the store, and then how long a result worked out from it.
const MaxAge = docstore.MaxLag / 2

// Cache has the reading half of docstore.Cache, and implements docstore.Stamper.
type Cache struct {
	slots boundedmap.Map[*slot]
	// generation grows to outdate every slot at once.
	generation atomic.Uint64
	upToDate   func() bool
	fill       Filler
	stamps     stamps
	admission  admission
	// holds counts the writes under way.
	holds boundedmap.Map[int]
}

// A slot enters the cache before the store is read and is filled afterwards,
// so a fill that races with a drop lands in a slot nobody can find.
type slot struct {
	generation uint64
	filled     atomic.Pointer[Found]
}

// Found is a document, and the time up to which it may be kept.
type Found struct {
	Document docstore.Document
	Until    time.Time
}

// Filler finds the documents that the cache lacks, one for each entry.
type Filler func(ctx context.Context, entries []docstore.Entry) ([]Found, error)

// Fetch reads one document from the store.
func Fetch(ctx context.Context, entry docstore.Entry) (Found, error) {
	began := time.Now()
	doc, cacheable, err := entry.Fetch(ctx)
	if !cacheable {
		return Found{Document: doc}, err
	}
	return Found{Document: doc, Until: began.Add(MaxAge)}, err
}

// FromStore is the Filler of a cache that has nothing else behind it.
func FromStore(ctx context.Context, entries []docstore.Entry) (found []Found, err error) {
	found = make([]Found, len(entries))
	for i := 0; i < len(entries) && err == nil; i++ {
		found[i], err = Fetch(ctx, entries[i])
	}
	return found, err
}

// New returns a cache of up to size documents. upToDate is asked before each
// use, and reports that all that was invalidated before the call has been dropped.
func New(size int, upToDate func() bool, fill Filler) *Cache {
	return &Cache{
		slots: boundedmap.New[*slot](size, MaxAge), upToDate: upToDate, fill: fill,
		stamps: newStamps(), admission: newAdmission(size), holds: boundedmap.New[int](maxHolds, holdTerm),
	}
}

// Load implements docstore.Cache.
func (c *Cache) Load(ctx context.Context, entries ...docstore.Entry) error {
	span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Cache, Operation: "catch up"})
	upToDate := c.upToDate()
	span.End(nil)
	if !upToDate {
		return docstore.NoCache{}.Load(ctx, entries...)
	}
	generation, now := c.generation.Load(), time.Now()
	var missing []docstore.Entry
	for _, entry := range entries {
		if place, known := c.slots.Get(entry.Key()); known && place.generation >= generation {
			if found := place.filled.Load(); found != nil && now.Before(found.Until) {
				entry.Set(found.Document)
				continue
			}
		}
		missing = append(missing, entry)
	}
	if missing == nil {
		return nil
	}
	return c.loadMissing(ctx, missing, generation, now)
}

func (c *Cache) loadMissing(ctx context.Context, entries []docstore.Entry, generation uint64, now time.Time) error {
	places, crowded := make([]*slot, len(entries)), c.slots.Len() >= freePlaces
	for i, entry := range entries {
		key := entry.Key()
		place, known := c.slots.Get(key)
		if !known && crowded && !c.admission.again(key, now) {
			continue
		}
		if !known || place.generation < generation || place.filled.Load() != nil {
			place = &slot{generation: generation}
			c.slots.Set(key, place)
		}
		if c.Held(key) {
			c.slots.Delete(key)
		} else {
			places[i] = place
		}
	}
	found, err := c.fill(ctx, entries)
	for i, entry := range entries {
		switch {
		case places[i] == nil:
		case err != nil || found[i].Until.IsZero():
			c.slots.Delete(entry.Key())
		default:
			kept := found[i] // so that it does not keep the others alive
			places[i].filled.Store(&kept)
		}
		if err == nil {
			entry.Set(found[i].Document)
		}
	}
	return err
}

// Drop forgets documents, and defeats the fills of them that are under way.
func (c *Cache) Drop(keys ...string) {
	for _, key := range keys {
		// In this order: whoever takes the new stamp must not find the old document.
		c.slots.Delete(key)
		c.stamps.bump(key)
	}
}

// DropAll is Drop for every key.
func (c *Cache) DropAll() { c.generation.Add(1) }

// Generation implements docstore.Stamper.
func (c *Cache) Generation() docstore.Generation {
	return docstore.Generation{Number: c.generation.Load(), Read: time.Now()}
}

// Stamp implements docstore.Stamper.
func (c *Cache) Stamp(key string) docstore.Stamp {
	stamp := c.stamps.of(key)
	if c.Held(key) {
		stamp.Count-- // so that it is never current
	}
	return stamp
}

// CatchUp implements docstore.Stamper.
func (c *Cache) CatchUp() bool { return c.upToDate() }

// Current implements docstore.Stamper.
func (c *Cache) Current(generation docstore.Generation, taken []docstore.Stamp) bool {
	return time.Since(generation.Read) < MaxAge && generation.Number == c.generation.Load() && c.stamps.current(taken)
}

// Close stops the cache's background work.
func (c *Cache) Close() error {
	c.slots.Close()
	c.holds.Close()
	return nil
}
