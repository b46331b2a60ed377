// Package memory is the docstore.Cache of processes that share one SQLite file.
package memory

import (
	"context"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage/internal/recordcache"
)

type cache struct{ *recordcache.Cache }

// New returns a cache of up to size documents. foreignWrites must return a
// number that changes whenever another process writes to the store.
func New(size int, foreignWrites func(context.Context) (int64, error)) docstore.Cache {
	trust := newLease(foreignWrites)
	documents := recordcache.New(size, trust.hold, recordcache.FromStore)
	trust.outdate = documents.DropAll
	return cache{documents}
}

// Foretell has nothing to do: other processes see the write itself.
func (cache) Foretell(context.Context, ...string) {}

func (c cache) Invalidate(_ context.Context, keys ...string) (channel string) {
	c.Drop(keys...)
	OutlastLeases()
	return ""
}

// OutlastLeases returns once every process with this cache has seen the writes made so far.
func OutlastLeases() { time.Sleep(leaseTerm) }

func (c cache) Evict(_ context.Context, keys ...string) { c.Drop(keys...) }
