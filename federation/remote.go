package federation

import (
	"context"
	"sync"
	"time"
)

const (
	// refetchPause is the least time between the fetches that callers can force.
	refetchPause = 10 * time.Second
	// failurePause is how long a failure stands for further tries.
	failurePause = 2 * time.Second
	// staleGrace is how long past its age a document serves while the provider is down.
	staleGrace = time.Hour
)

// remote is a provider's document, fetched when it is needed, by one caller for all.
type remote[T any] struct {
	fetch func(context.Context) (value T, maxAge time.Duration, err error)
	now   func() time.Time

	mu         sync.Mutex
	value      T
	freshUntil time.Time
	forcedAt   time.Time
	failure    error
	failedAt   time.Time
	// fetching is closed when the fetch under way ends.
	fetching chan struct{}
}

// get returns a document that suffices, or else the newest that may be had.
// That one does not suffice brings a fetch forward, but only once in refetchPause.
func (r *remote[T]) get(ctx context.Context, suffices func(T) bool) (T, error) {
	var none T
	if done := r.refresh(ctx, suffices); done != nil {
		select {
		case <-done:
		case <-ctx.Done():
			return none, unavailable("%v", ctx.Err())
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failure != nil && (!r.now().Before(r.freshUntil.Add(staleGrace)) || !suffices(r.value)) {
		return none, r.failure
	}
	return r.value, nil
}

// refresh returns the fetch to wait for, if there is one.
func (r *remote[T]) refresh(ctx context.Context, suffices func(T) bool) <-chan struct{} {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.now()
	fresh := now.Before(r.freshUntil)
	switch {
	case fresh && suffices(r.value):
		return nil
	case r.fetching != nil:
		return r.fetching
	case r.failure != nil && now.Before(r.failedAt.Add(failurePause)), fresh && now.Before(r.forcedAt.Add(refetchPause)):
		return nil
	case fresh:
		r.forcedAt = now
	}
	r.fetching = make(chan struct{})
	// Others wait for this fetch too, so it outlives the request that began it.
	go r.store(context.WithoutCancel(ctx))
	return r.fetching
}

func (r *remote[T]) store(ctx context.Context) {
	value, maxAge, err := r.fetch(ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failure = err; err != nil {
		r.failedAt = r.now()
	} else {
		r.value, r.freshUntil = value, r.now().Add(maxAge)
	}
	close(r.fetching)
	r.fetching = nil
}
