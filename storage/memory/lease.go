package memory

import (
	"context"
	"sync/atomic"
	"time"
)

const (
	// leaseTerm is how long the cache is trusted after a look for other processes' writes.
	leaseTerm = 50 * time.Millisecond
	// callerPatience is how long a request waits for a renewal before it reads the store instead.
	callerPatience = 500 * time.Microsecond
)

// lease runs on the monotonic clock, never an injected one: other processes wait it out in real time.
type lease struct {
	foreignWrites func(context.Context) (int64, error)
	current       atomic.Pointer[grant]
	renewing      atomic.Bool
}

type grant struct {
	start   time.Time
	version int64
	// generation grows when version changes, which outdates every cached entry at once.
	generation uint64
}

func newLease(foreignWrites func(context.Context) (int64, error)) *lease {
	l := &lease{foreignWrites: foreignWrites}
	l.current.Store(&grant{})
	return l
}

// hold returns the oldest generation that may be served, and false if none may.
func (l *lease) hold() (generation uint64, held bool) {
	current := l.current.Load()
	age := time.Since(current.start)
	if age < leaseTerm/2 || !l.renewing.CompareAndSwap(false, true) {
		return current.generation, age < leaseTerm
	}
	// The caller tries first, since on a busy machine a new goroutine may not run before the lease ends.
	if l.renew(callerPatience) {
		l.renewing.Store(false)
		// This grant began after the caller did, so it holds however long it took.
		return l.current.Load().generation, true
	}
	go func() {
		l.renew(leaseTerm)
		l.renewing.Store(false)
	}()
	return current.generation, age < leaseTerm
}

// renew must be called by whoever set renewing.
func (l *lease) renew(patience time.Duration) bool {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	start := time.Now()
	version, err := l.foreignWrites(ctx)
	if err != nil {
		return false
	}
	previous := l.current.Load()
	next := &grant{start: start, version: version, generation: previous.generation}
	if version != previous.version {
		next.generation++
	}
	l.current.Store(next)
	return true
}
