package sqlite

import (
	"slices"
	"sync"
	"time"
)

// queue holds the writes that have not begun. A channel would wake each caller
// twice, or else could not give a write back to a caller who has run out of time.
type queue struct {
	// arrived has a signal if there may be writes, and is closed when there will be no more.
	arrived chan struct{}

	mu      sync.Mutex
	waiting []*write
	// awaited, if set, is the length below which nothing is signalled.
	awaited int
	closed  bool
}

func newQueue() *queue { return &queue{arrived: make(chan struct{}, 1)} }

// add reports false once the queue is closed.
func (q *queue) add(request *write) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return false
	}
	if q.waiting = append(q.waiting, request); len(q.waiting) >= q.awaited {
		select {
		case q.arrived <- struct{}{}:
		default:
		}
	}
	return true
}

func (q *queue) length() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return len(q.waiting)
}

// await returns once count writes are waiting, or patience has run out. It uses up the signals, so the caller must then look for writes.
func (q *queue) await(count int, patience time.Duration) {
	defer q.setAwaited(0)
	timeout := time.After(patience)
	for open := true; open && q.setAwaited(count) < count; {
		select {
		case _, open = <-q.arrived:
		case <-timeout:
			return
		}
	}
}

func (q *queue) setAwaited(count int) (length int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.awaited = count
	return len(q.waiting)
}

// withdraw reports false if the write has left the queue, and so will get an outcome.
func (q *queue) withdraw(request *write) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	at := slices.Index(q.waiting, request)
	if at >= 0 {
		q.waiting = slices.Delete(q.waiting, at, at+1)
	}
	return at >= 0
}

// fill moves the oldest writes to a batch, until that has size of them or none is left.
func (q *queue) fill(batch []*write, size int) []*write {
	q.mu.Lock()
	defer q.mu.Unlock()
	count := min(len(q.waiting), size-len(batch))
	batch = append(batch, q.waiting[:count]...)
	q.waiting = slices.Delete(q.waiting, 0, count)
	return batch
}

// close refuses the writes that are waiting, and all later ones.
func (q *queue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return
	}
	for _, request := range q.waiting {
		request.outcome = errClosed
		close(request.done)
	}
	q.waiting, q.closed = nil, true
	close(q.arrived)
}
