// Package lastuse stores when credentials were last used, for checks that must neither wait for a write nor fail with one.
package lastuse

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

const (
	// Step is how stale a last-used time may be, so that it costs no write on most requests.
	Step = 5 * time.Minute
	// FlushEvery is how often Flush should run.
	FlushEvery = 5 * time.Second
	// maxNoted bounds a flush. A use that does not fit is noted again later.
	maxNoted = 1000
	parallel = 16
)

// Notes are the records whose use has yet to be stored. The zero value is ready.
type Notes[T any] struct {
	mu      sync.Mutex
	records map[string]*T
}

// Note takes down a use, unless the stored one is recent enough.
func (n *Notes[T]) Note(id string, record *T, stored, now time.Time) {
	if now.Sub(stored) < Step {
		return
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.records == nil {
		n.records = map[string]*T{}
	}
	if len(n.records) < maxNoted {
		n.records[id] = record
	}
}

// Flush hands each noted record to store.
func (n *Notes[T]) Flush(ctx context.Context, store func(context.Context, *T) error) error {
	n.mu.Lock()
	noted := n.records
	n.records = nil
	n.mu.Unlock()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallel)
	for _, record := range noted {
		if ctx.Err() == nil {
			group.Go(func() error { return store(ctx, record) })
		}
	}
	return group.Wait()
}

// Advance moves a stored time to now. It returns docstore.ErrUnchanged if another node has lately done so.
func Advance(stored *time.Time, now time.Time) error {
	if now.Sub(*stored) < Step {
		return docstore.ErrUnchanged
	}
	*stored = now
	return nil
}

// Next returns when Note should next be called for a record that it has just been called for.
func Next(stored, now time.Time) time.Time {
	return clock.Later(stored.Add(Step), now.Add(time.Minute))
}
