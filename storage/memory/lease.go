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
	// outdate is called when there have been some.
	outdate  func()
	current  atomic.Pointer[grant]
	renewing atomic.Bool
}

type grant struct {
	start   time.Time
	version int64
}

func newLease(foreignWrites func(context.Context) (int64, error)) *lease {
	l := &lease{foreignWrites: foreignWrites}
	l.current.Store(&grant{})
	return l
}

func (l *lease) hold() (held bool) {
	age := time.Since(l.current.Load().start)
	if age < leaseTerm/2 || !l.renewing.CompareAndSwap(false, true) {
		return age < leaseTerm
	}
	// The caller tries first, since on a busy machine a new goroutine may not run before the lease ends.
	if l.renew(callerPatience) {
		l.renewing.Store(false)
		// This grant began after the caller did, so it holds however long it took.
		return true
	}
	go func() {
		l.renew(leaseTerm)
		l.renewing.Store(false)
	}()
	return age < leaseTerm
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
	if version != l.current.Load().version {
		l.outdate()
	}
	l.current.Store(&grant{start: start, version: version})
	return true
}
