package usage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// A user's document holds fewer than archiveAt+maxBatch keys.
const (
	archiveAt = 8
	maxBatch  = 64
)

// Ledger stores reports. Those that arrive for a user while a write is under way share the next one.
type Ledger struct {
	Store storage.Billing
	// KeyTTL is how long an idempotency key is remembered.
	KeyTTL time.Duration
	Now    func() time.Time

	mu sync.Mutex
	// waiting has a user for as long as a goroutine is writing for them.
	waiting map[string][]*entry
}

// Count returns once a checked report is durable. A refusal comes with the meter as it stands.
func (l *Ledger) Count(ctx context.Context, report Report, allowance Allowance) (Result, error) {
	pending := &entry{
		Report: report, Allowance: allowance, done: make(chan struct{}),
		counted: identify(allowance.UserID, report, l.Now().Add(l.KeyTTL).Unix()),
	}
	if l.join(pending) {
		go l.drain(context.WithoutCancel(ctx), allowance.UserID)
	}
	select {
	case <-pending.done:
		return pending.result, pending.err
	case <-ctx.Done():
		return Result{}, fmt.Errorf("%w: wait for a usage report: %w", docstore.ErrUnavailable, ctx.Err())
	}
}

func (l *Ledger) join(pending *entry) (first bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.waiting == nil {
		l.waiting = map[string][]*entry{}
	}
	queued, busy := l.waiting[pending.UserID]
	l.waiting[pending.UserID] = append(queued, pending)
	return !busy
}

func (l *Ledger) nextBatch(userID string) []*entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	queued := l.waiting[userID]
	size := min(len(queued), maxBatch)
	if l.waiting[userID] = queued[size:]; size == 0 {
		delete(l.waiting, userID)
	}
	return queued[:size]
}

func (l *Ledger) drain(ctx context.Context, userID string) {
	for batch := l.nextBatch(userID); len(batch) > 0; batch = l.nextBatch(userID) {
		err := l.write(ctx, userID, batch)
		for _, pending := range batch {
			if err != nil {
				pending.result, pending.err = Result{}, fmt.Errorf("store usage: %w", err)
			}
			close(pending.done)
		}
	}
}

// write is lazy, as a quota is checked against the store and never against the cache.
func (l *Ledger) write(ctx context.Context, userID string, batch []*entry) error {
	_, err := l.Store.Usage.UpsertLazily(ctx, userID, func(record *storage.Usage) error {
		now := l.Now().Unix()
		record.Recent = slices.DeleteFunc(record.Recent, func(counted storage.CountedReport) bool { return counted.Until <= now })
		known, err := l.knownKeys(ctx, record, batch)
		if err != nil {
			return err
		}
		stored := len(record.Recent)
		for _, pending := range batch {
			if pending.apply(record, known[pending.counted.Key]) {
				known[pending.counted.Key] = pending.counted.Content
			}
		}
		if len(record.Recent) == stored {
			return docstore.ErrUnchanged
		}
		if stored < archiveAt {
			return nil
		}
		archived := record.Recent[:stored]
		record.Recent = record.Recent[stored:]
		return l.archive(ctx, archived)
	})
	return err
}

// knownKeys maps the batch's keys that were counted before to their content.
func (l *Ledger) knownKeys(ctx context.Context, record *storage.Usage, batch []*entry) (map[string]string, error) {
	known := make(map[string]string, len(record.Recent)+len(batch))
	for _, counted := range record.Recent {
		known[counted.Key] = counted.Content
	}
	receipts := make([]*storage.UsageReceipt, len(batch))
	var reads errgroup.Group
	for i, pending := range batch {
		if known[pending.counted.Key] != "" {
			continue
		}
		reads.Go(func() (err error) {
			if receipts[i], err = l.Store.UsageReceipts.Get(ctx, pending.counted.Key); errors.Is(err, docstore.ErrNotFound) {
				return nil
			}
			return err
		})
	}
	if err := reads.Wait(); err != nil {
		return nil, err
	}
	for _, receipt := range receipts {
		if receipt != nil {
			known[receipt.ID] = receipt.Content
		}
	}
	return known, nil
}

// archive stores receipts for reports that are already counted, so it bears a repeat. The store commits them together.
func (l *Ledger) archive(ctx context.Context, reports []storage.CountedReport) error {
	var writes errgroup.Group
	for _, counted := range reports {
		writes.Go(func() error {
			receipt := &storage.UsageReceipt{Meta: docstore.Meta{ID: counted.Key, ExpiresAt: time.Unix(counted.Until, 0).UTC()}, Content: counted.Content}
			if err := l.Store.UsageReceipts.Insert(ctx, receipt); !errors.Is(err, docstore.ErrDuplicate) {
				return err
			}
			return nil
		})
	}
	return writes.Wait()
}

// Export returns a user's counters.
func (l *Ledger) Export(ctx context.Context, userID string) (any, error) {
	record, err := l.Store.Usage.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return []storage.PeriodUsage{}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read usage: %w", err)
	}
	return record.Periods, nil
}
