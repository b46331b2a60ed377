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

func (t *table) writeAndInvalidate(ctx context.Context, id string, create bool, change func(Document) error) (record Document, err error) {
	var after aftermath
	defer after.run()
	err = t.invalidating(ctx, []string{id}, func(ctx context.Context) (err error) {
		record, err = t.write(ctx, id, create, change, &after)
		return err
	})
	return record, err
}

func (t *table) writeLazily(ctx context.Context, id string, create bool, change func(Document) error) (Document, error) {
	ctx = context.WithoutCancel(ctx)
	var after aftermath
	defer after.run()
	record, err := t.write(ctx, id, create, change, &after)
	if t.schema.Caching != CacheNothing {
		t.db.Evict(ctx, t.key(id))
	}
	return record, err
}

func (t *table) replaceLazily(ctx context.Context, record Document) error {
	ctx = context.WithoutCancel(ctx)
	err := t.replaceRead(ctx, record)
	if t.schema.Caching != CacheNothing && !errors.Is(err, ErrConflict) {
		t.db.Evict(ctx, t.key(record.Metadata().ID))
	}
	return err
}

// replaceRead replaces the revision that record was made from.
func (t *table) replaceRead(ctx context.Context, record Document) error {
	meta := record.Metadata()
	meta.Revision++
	return t.replace(ctx, record, meta.Revision-1)
}

// revise changes guess, a copy of read, and has replace store it. It takes a refusal, or ErrUnchanged, only from what the store has.
func (t *table) revise(ctx context.Context, read, guess Document, change func(Document) error, replace func(context.Context, Document) error) error {
	ctx, id := context.WithoutCancel(ctx), read.Metadata().ID
	if !read.Metadata().expired(t.db.now()) && change(guess) == nil {
		var after aftermath
		err := t.observed(ctx, read, guess, &after, func() error { return replace(ctx, guess) })
		if after.run(); !errors.Is(err, ErrConflict) {
			return err
		}
	}
	_, err := t.writeLazily(ctx, id, false, change)
	return err
}

func (t *table) writeEach(ctx context.Context, ids []string, change func(Document) error) (changed []Document, err error) {
	var after aftermath
	defer after.run()
	err = t.invalidating(ctx, ids, func(ctx context.Context) (err error) {
		changed, err = t.writeInParallel(ctx, ids, change, &after)
		return err
	})
	return changed, err
}

func (t *table) writeInParallel(ctx context.Context, ids []string, change func(Document) error, after *aftermath) ([]Document, error) {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(parallelUpdates)
	changed := make([]Document, len(ids))
	for i, id := range ids {
		group.Go(func() error {
			var outcome error
			record, err := t.write(groupCtx, id, false, func(record Document) error {
				outcome = change(record)
				return outcome
			}, after)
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
	return slices.DeleteFunc(changed, func(record Document) bool { return record == nil }), err
}

func (t *table) write(ctx context.Context, id string, create bool, change func(Document) error, after *aftermath) (Document, error) {
	return t.retry(ctx, id, func(ctx context.Context) (Document, error) {
		record, err := t.get(ctx, id)
		isNew := create && errors.Is(err, ErrNotFound)
		if isNew {
			record = t.blank()
			record.Metadata().ID = id
		} else if err != nil {
			return nil, err
		}
		meta := record.Metadata()
		revision := meta.Revision
		before, err := t.copyForObserver(record)
		if err != nil {
			return nil, err
		}

		if err := change(record); errors.Is(err, ErrUnchanged) {
			return record, nil
		} else if err != nil {
			return nil, err
		}

		meta.ID, meta.Revision = id, revision+1
		if isNew {
			return record, t.observed(ctx, nil, record, after, func() error { return t.insertOrConflict(ctx, record) })
		}
		return record, t.observed(ctx, before, record, after, func() error { return t.replace(ctx, record, revision) })
	})
}

func (t *table) replace(ctx context.Context, record Document, revision int64) error {
	return t.db.call(ctx, "update", t.schema.Table, func(ctx context.Context) error {
		return t.db.driver.Replace(ctx, t.schema.Table, record, revision)
	})
}

// insertOrConflict tells losing the race for an ID, which is worth a retry,
// from a clash in a unique index, which is not.
func (t *table) insertOrConflict(ctx context.Context, record Document) error {
	err := t.insert(ctx, record)
	if !errors.Is(err, ErrDuplicate) {
		return err
	}
	if _, err := t.get(ctx, record.Metadata().ID); errors.Is(err, ErrNotFound) {
		for _, index := range t.schema.Indexes {
			if index.Unique {
				return ErrDuplicate
			}
		}
	}
	return ErrConflict
}

// retry repeats attempt for as long as it loses to writers in other processes.
func (t *table) retry(ctx context.Context, id string, attempt func(context.Context) (Document, error)) (Document, error) {
	ctx, cancel := context.WithTimeout(ctx, updateTimeout)
	defer cancel()
	unlock, err := t.db.locks.lock(ctx, t.key(id))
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
			return nil, fmt.Errorf("%w: update %s: too many competing writes", ErrUnavailable, t.schema.Table)
		}
	}
}
