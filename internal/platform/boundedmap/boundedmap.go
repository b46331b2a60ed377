// Package boundedmap is a bounded map in this process, safe for concurrent use.
//
// It keeps otter behind an interface of concrete types. The compiler would
// otherwise build all of otter again in every package that can reach a cache.
package boundedmap

import (
	"sync/atomic"
	"time"

	"github.com/maypok86/otter/v2"
)

// Map holds values of type V. It may drop any of them at any time.
type Map[V any] struct{ *untyped }

type untyped struct {
	entries entries
	// roomy is the length up to which nothing is about to be dropped, and crowded whether the last write found more.
	roomy   int
	crowded atomic.Bool
}

type entries interface {
	GetIfPresent(key string) (any, bool)
	GetEntryQuietly(key string) (otter.Entry[string, any], bool)
	Set(key string, value any) (any, bool)
	Invalidate(key string) (any, bool)
	Compute(key string, change func(old any, found bool) (any, otter.ComputeOp)) (any, bool)
	EstimatedSize() int
	StopAllGoroutines() bool
}

// New returns a cache of up to size entries, each kept for at most maxAge unless that is 0.
func New[V any](size int, maxAge time.Duration) Map[V] {
	return Map[V]{&untyped{entries: newEntries(size, maxAge), roomy: size - size/4}}
}

//go:noinline
func newEntries(size int, maxAge time.Duration) entries {
	options := &otter.Options[string, any]{MaximumSize: size}
	if maxAge > 0 {
		options.ExpiryCalculator = otter.ExpiryWriting[string, any](maxAge)
	}
	return otter.Must(options)
}

// Get returns a key's value, if the cache has it.
func (c Map[V]) Get(key string) (value V, found bool) {
	value, found = c.get(key).(V)
	return value, found
}

// get notes the use only once otter may have to choose what to drop, since that takes as long as the lookup.
//
//go:noinline
func (u *untyped) get(key string) any {
	if u.crowded.Load() {
		stored, _ := u.entries.GetIfPresent(key)
		return stored
	}
	entry, _ := u.entries.GetEntryQuietly(key)
	return entry.Value
}

func (u *untyped) noteLength() { u.crowded.Store(u.entries.EstimatedSize() > u.roomy) }

// Set stores a value.
func (c Map[V]) Set(key string, value V) {
	c.entries.Set(key, value)
	c.noteLength()
}

// Delete removes a key. It looks first, which takes no lock, as most records that are written are in no cache.
func (c Map[V]) Delete(key string) {
	if c.get(key) != nil {
		c.entries.Invalidate(key)
	}
}

// Update replaces a key's value atomically, and returns the new one. change gets the zero V if there is none.
func (c Map[V]) Update(key string, change func(old V) V) V {
	var updated V
	c.entries.Compute(key, func(stored any, _ bool) (any, otter.ComputeOp) {
		old, _ := stored.(V)
		updated = change(old)
		return updated, otter.WriteOp
	})
	c.noteLength()
	return updated
}

// Len returns about how many keys there are.
func (c Map[V]) Len() int { return c.entries.EstimatedSize() }

// Close stops the cache's background work.
func (c Map[V]) Close() { c.entries.StopAllGoroutines() }
