package redis

import (
	"runtime"
	"sync"
)

// batcher lets callers share a trip to Redis. Each gets one that begins after it came, and one is under way at a time.
type batcher[T any] struct {
	run func(*T)

	mu      sync.Mutex
	next    *batch[T]
	running bool
}

// batch may be read once done is closed.
type batch[T any] struct {
	work T
	done chan struct{}
}

// join has add, unless it is nil, put the caller's part into the next batch.
func (b *batcher[T]) join(add func(*T)) *batch[T] {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.next == nil {
		b.next = &batch[T]{done: make(chan struct{})}
	}
	if add != nil {
		add(&b.next.work)
	}
	if !b.running {
		b.running = true
		go b.runAll()
	}
	return b.next
}

func (b *batch[T]) wait() *T {
	<-b.done
	return &b.work
}

func (b *batcher[T]) runAll() {
	for {
		// On a busy node the requests that are ready run first, and share this trip.
		runtime.Gosched()
		b.mu.Lock()
		current := b.next
		b.next, b.running = nil, current != nil
		b.mu.Unlock()
		if current == nil {
			return
		}
		b.run(&current.work)
		close(current.done)
	}
}
