package sqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"runtime"
	"time"

	sqlite3 "modernc.org/sqlite/lib"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

const (
	// maxBatch bounds how long one transaction keeps other processes waiting.
	maxBatch = 128
	// While busyWriters or more write at once, a commit is put off for up to gatherFor, until two thirds of them
	// are waiting for it. A sync costs as much as dozens of writes, and would otherwise often be spent on the first few.
	busyWriters, gatherFor = 6, time.Millisecond
	// After a wait that brings hardly any, hastyCommits do not wait. Those writes were one caller's, whose next step is being held up.
	hardlyAny, hastyCommits = 2, 100
)

// writer puts the writes that are waiting into one transaction, so that they share a disk sync.
type writer struct {
	pool    *pool // of one connection
	queue   *queue
	stopped chan struct{}
	// haste is how many more commits will not wait for writes.
	haste int
}

type write struct {
	ctx     context.Context
	apply   func(*conn) error
	outcome error
	done    chan struct{}
}

func newWriter(ctx context.Context, connector driver.Connector) (*writer, error) {
	single, err := newPool(ctx, connector, 1,
		"journal_mode = WAL", "synchronous = FULL", "journal_size_limit = 16777216", "cache_size = -2048")
	if err != nil {
		return nil, err
	}
	w := &writer{pool: single, queue: newQueue(), stopped: make(chan struct{})}
	go w.run()
	return w, nil
}

// do returns once apply's changes are on disk. It does not abandon a write that
// has begun, which could then land after the caller's cache invalidation.
func (w *writer) do(ctx context.Context, apply func(*conn) error) error {
	request := &write{ctx: ctx, apply: apply, done: make(chan struct{})}
	if !w.queue.add(request) {
		return errClosed
	}
	select {
	case <-request.done:
	case <-ctx.Done():
		if w.queue.withdraw(request) {
			return fmt.Errorf("wait for other writes: %w", ctx.Err())
		}
		<-request.done
	}
	return request.outcome
}

func (w *writer) run() {
	defer close(w.stopped)
	for range w.queue.arrived {
		for w.commitBatch() {
		}
	}
}

// commitBatch reports whether any write was waiting.
func (w *writer) commitBatch() bool {
	// The others stay in the queue until the lock is ours, so that they can give up.
	batch := w.queue.fill(nil, 1)
	if len(batch) == 0 {
		return false
	}
	ctx := batch[0].ctx
	err := retryWhileLocked(ctx, func() error {
		return w.pool.use(ctx, func(c *conn) (err error) {
			if _, err := c.exec("BEGIN IMMEDIATE"); err != nil {
				return err
			}
			if batch, err = w.applyAndCommit(c, batch); err != nil {
				_, _ = c.exec("ROLLBACK") // fails if SQLite has rolled back by itself
			}
			return err
		})
	})
	writers := len(batch) + w.queue.length()
	for _, request := range batch {
		if err != nil {
			// Even a refusal is void: it may rest on a write that was rolled back.
			request.outcome = err
		}
		close(request.done)
	}
	w.gather(writers)
	return true
}

// gather puts the next commit off, given how many were writing during the last.
func (w *writer) gather(writers int) {
	if w.haste > 0 {
		w.haste--
	} else if writers >= busyWriters {
		if w.queue.await(min(writers*2/3, maxBatch), gatherFor); w.queue.length() <= hardlyAny {
			w.haste = hastyCommits
		}
	}
}

// applyAndCommit returns the batch, grown by the writes that were waiting or have arrived meanwhile.
func (w *writer) applyAndCommit(c *conn, batch []*write) ([]*write, error) {
	yielded := false
	for i := 0; i < len(batch); i++ {
		batch = w.queue.fill(batch, maxBatch)
		request := batch[i]
		if request.outcome = request.apply(c); request.outcome != nil && !refused(request.outcome) {
			return batch, request.outcome
		}
		if i == len(batch)-1 && !yielded {
			// Requests that are ready to run may be about to write. An idle server loses no time by this.
			runtime.Gosched()
			batch, yielded = w.queue.fill(batch, maxBatch), true
		}
	}
	if _, err := c.exec("COMMIT"); err != nil {
		return batch, fmt.Errorf("commit: %w", err)
	}
	return batch, nil
}

// refused reports an outcome that changed nothing and left the transaction intact.
func refused(err error) bool {
	return errors.Is(err, docstore.ErrDuplicate) || errors.Is(err, docstore.ErrConflict)
}

// changeOne runs a statement that is meant to change exactly one document.
func (w *writer) changeOne(ctx context.Context, sql string, args ...driver.Value) error {
	return w.do(ctx, func(c *conn) error {
		changed, err := c.exec(sql, args...)
		switch code := resultCode(err); {
		case code == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY, code == sqlite3.SQLITE_CONSTRAINT_UNIQUE:
			return docstore.ErrDuplicate
		case err == nil && changed == 0:
			return docstore.ErrConflict
		default:
			return err
		}
	})
}

func (w *writer) close() error {
	w.queue.close()
	<-w.stopped
	return w.pool.close()
}
