package docstore

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	updateTimeout   = 15 * time.Second
	parallelUpdates = 16
)

// ErrUnchanged may be returned by a change function to end an update
// successfully without a write.
var ErrUnchanged = errors.New("unchanged")

// Update applies change atomically and returns the result. change may run more
// than once, each time on a fresh copy, so it should touch nothing else; its
// error cancels the update. When Update returns, no cache serves the old record.
func (c *Collection[T]) Update(ctx context.Context, id string, change func(*T) error) (*T, error) {
	ctx = context.WithoutCancel(ctx)
	record, err := c.write(ctx, id, false, change)
	c.invalidate(ctx, err, id)
	return record, err
}

// Upsert is Update, except that change gets a record with only its ID set when there is none.
func (c *Collection[T]) Upsert(ctx context.Context, id string, change func(*T) error) (*T, error) {
	ctx = context.WithoutCancel(ctx)
	record, err := c.write(ctx, id, true, change)
	c.invalidate(ctx, err, id)
	return record, err
}

// UpdateLazily is Update for changes that take nothing away, such as a
// last-used time: it evicts the cached record but does not wait for other nodes.
func (c *Collection[T]) UpdateLazily(ctx context.Context, id string, change func(*T) error) (*T, error) {
	return c.writeLazily(ctx, id, false, change)
}

// UpsertLazily is to Upsert what UpdateLazily is to Update.
func (c *Collection[T]) UpsertLazily(ctx context.Context, id string, change func(*T) error) (*T, error) {
	return c.writeLazily(ctx, id, true, change)
}

func (c *Collection[T]) writeLazily(ctx context.Context, id string, create bool, change func(*T) error) (*T, error) {
	ctx = context.WithoutCancel(ctx)
	record, err := c.write(ctx, id, create, change)
	if c.schema.Caching != CacheNothing {
		c.db.cache.Evict(ctx, c.key(id))
	}
	return record, err
}

// UpdateEach is Update for several records, each atomic by itself, with one
// invalidation for all. It skips missing records, and returns those that it
// changed. change runs concurrently.
func (c *Collection[T]) UpdateEach(ctx context.Context, ids []string, change func(*T) error) ([]*T, error) {
	ctx = context.WithoutCancel(ctx)
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(parallelUpdates)
	changed := make([]*T, len(ids))
	for i, id := range ids {
		group.Go(func() error {
			var outcome error
			record, err := c.write(groupCtx, id, false, func(record *T) error {
				outcome = change(record)
				return outcome
			})
			if errors.Is(err, ErrNotFound) {
				return nil
			}
			if outcome == nil {
				changed[i] = record
			}
			return err
		})
	}
	err := group.Wait()
	c.invalidate(ctx, err, ids...)
	return slices.DeleteFunc(changed, func(record *T) bool { return record == nil }), err
}

func (c *Collection[T]) write(ctx context.Context, id string, create bool, change func(*T) error) (*T, error) {
	return c.retry(ctx, id, func(ctx context.Context) (*T, error) {
		record, err := c.Get(ctx, id)
		isNew := create && errors.Is(err, ErrNotFound)
		if isNew {
			record = new(T)
			document(record).Metadata().ID = id
		} else if err != nil {
			return nil, err
		}
		meta := document(record).Metadata()
		revision := meta.Revision

		if err := change(record); errors.Is(err, ErrUnchanged) {
			return record, nil
		} else if err != nil {
			return nil, err
		}

		meta.ID, meta.Revision = id, revision+1
		if isNew {
			return record, c.insertOrConflict(ctx, record)
		}
		return record, c.db.call(ctx, "update", c.schema.Table, func(ctx context.Context) error {
			return c.db.driver.Replace(ctx, c.schema.Table, document(record), revision)
		})
	})
}

// insertOrConflict tells losing the race for an ID, which is worth a retry,
// from a clash in a unique index, which is not.
func (c *Collection[T]) insertOrConflict(ctx context.Context, record *T) error {
	err := c.insert(ctx, record)
	if !errors.Is(err, ErrDuplicate) {
		return err
	}
	if _, err := c.Get(ctx, document(record).Metadata().ID); errors.Is(err, ErrNotFound) {
		for _, index := range c.schema.Indexes {
			if index.Unique {
				return ErrDuplicate
			}
		}
	}
	return ErrConflict
}

// retry repeats attempt for as long as it loses to writers in other processes.
func (c *Collection[T]) retry(ctx context.Context, id string, attempt func(context.Context) (*T, error)) (*T, error) {
	ctx, cancel := context.WithTimeout(ctx, updateTimeout)
	defer cancel()
	unlock, err := c.db.locks.lock(ctx, c.key(id))
	if err != nil {
		return nil, err
	}
	defer unlock()

	for losses := 1; ; losses++ {
		record, err := attempt(ctx)
		if err == nil {
			return record, nil
		}
		if !errors.Is(err, ErrConflict) {
			return nil, err
		}
		pause := rand.N(time.Duration(min(losses, 10)) * time.Millisecond) //nolint:gosec // jitter
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return nil, fmt.Errorf("%w: update %s: too many competing writes", ErrUnavailable, c.schema.Table)
		}
	}
}
