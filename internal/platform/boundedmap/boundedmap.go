// Package boundedmap is a bounded map in this process, safe for concurrent use.
//
// It keeps otter behind an interface of concrete types. The compiler would
// otherwise build all of otter again in every package that can reach a cache.
package boundedmap

import (
	"time"

	"github.com/maypok86/otter/v2"
)

// Map holds values of type V. It may drop any of them at any time.
type Map[V any] struct{ entries entries }

type entries interface {
	GetIfPresent(key string) (any, bool)
	Set(key string, value any) (any, bool)
	Invalidate(key string) (any, bool)
	Compute(key string, change func(old any, found bool) (any, otter.ComputeOp)) (any, bool)
	EstimatedSize() int
	StopAllGoroutines() bool
}

// New returns a cache of up to size entries, each kept for at most maxAge unless that is 0.
func New[V any](size int, maxAge time.Duration) Map[V] { return Map[V]{newEntries(size, maxAge)} }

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
	stored, _ := c.entries.GetIfPresent(key)
	value, found = stored.(V)
	return value, found
}

// Set stores a value.
func (c Map[V]) Set(key string, value V) { c.entries.Set(key, value) }

// Delete removes a key.
func (c Map[V]) Delete(key string) { c.entries.Invalidate(key) }

// Update replaces a key's value atomically, and returns the new one. change gets the zero V if there is none.
func (c Map[V]) Update(key string, change func(old V) V) V {
	var updated V
	c.entries.Compute(key, func(stored any, _ bool) (any, otter.ComputeOp) {
		old, _ := stored.(V)
		updated = change(old)
		return updated, otter.WriteOp
	})
	return updated
}

// Len returns about how many keys there are.
func (c Map[V]) Len() int { return c.entries.EstimatedSize() }

// Close stops the cache's background work.
func (c Map[V]) Close() { c.entries.StopAllGoroutines() }
