// Package usage counts what accounts use against their quotas, credits and overage.
//
// One write to an account's document checks a change, makes it and notes its key, so neither a
// race nor a crash can part the three. Whatever must follow from it elsewhere is stored first, and
// bears a repeat: a key's receipt, a past day's tallies, the job that will send a bill or tell
// the news. Those are read after the document, so each is always found in one place or the other.
package usage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/boundedmap"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// An account's document holds fewer than archiveAt+maxBatch keys.
const (
	archiveAt = 8
	maxBatch  = 64
)

// Dependencies are what a Ledger works with.
type Dependencies struct {
	Store storage.Billing
	Queue *queue.Queue
	// HoldIDs vouches for the ID of a hold.
	HoldIDs keys.Hasher
	// KeyTTL is how long an idempotency key is remembered, and Retention a day's tallies.
	KeyTTL, Retention time.Duration
	// CacheSize is how many accounts' records are kept in memory.
	CacheSize int
	// Bill and Tell are called at least once for each bill, and each piece of news.
	Bill func(context.Context, storage.Bill) error
	Tell func(ctx context.Context, accountID string, news storage.UsageNews) error
	Now  func() time.Time
}

// Ledger stores changes. Those that arrive for an account while a write is under way share the next one.
type Ledger struct {
	deps        Dependencies
	bills, news outbox
	// written has each record as this process last wrote it, which is only a guess at what the store has.
	// It leaves out those that hold keys or money, and so are several times as large.
	// Only the goroutine that is writing for an account uses its record, and changes it in place.
	written  boundedmap.Map[*storage.Usage]
	counters counters
	// reportings are reused, as each would be a sixth of all that a charge allocates.
	reportings sync.Pool

	mu sync.Mutex
	// waiting has an account for as long as a goroutine is writing for it.
	waiting map[string][]*entry
}

// NewLedger declares the topics of bills and of news.
func NewLedger(deps Dependencies) *Ledger {
	l := &Ledger{deps: deps, written: boundedmap.New[*storage.Usage](deps.CacheSize, 0), waiting: map[string][]*entry{}}
	l.bills = newOutbox(deps.Queue, BillJobKind, gatherFor, l.sendBill)
	l.news = newOutbox(deps.Queue, "usage-news", time.Second, l.tell)
	return l
}

// An operation changes a book, or returns an error and leaves it as it is. docstore.ErrUnchanged is no
// failure. It is applied again, to a fresh book, for as long as the write loses to other nodes.
type operation interface {
	apply(*book) (storage.Outcome, error)
}

// edit is an operation that leaves no outcome.
type edit func(*book) error

func (e edit) apply(b *book) (storage.Outcome, error) { return storage.Outcome{}, e(b) }

// entry is an operation on its way through the ledger.
type entry struct {
	accountID string
	operation operation
	// key, if set, lets the operation take effect once. counted is what is kept under it.
	key     string
	counted storage.CountedReport
	// term, if set, is the one whose balance is wanted.
	term *Term

	balance   Balance
	duplicate bool
	err       error
	done      chan struct{}
}

// submit returns once an entry is durable, or has been refused. Its results may be read unless the error is an outage.
func (l *Ledger) submit(ctx context.Context, pending *entry) error {
	if !l.queue(pending) {
		ctx = context.WithoutCancel(ctx)
		l.write(ctx, pending.accountID, []*entry{pending})
		if batch := l.nextBatch(pending.accountID); len(batch) > 0 {
			go l.drain(ctx, pending.accountID, batch)
		}
		return pending.err
	}
	select {
	case <-pending.done:
		return pending.err
	case <-ctx.Done():
		return fmt.Errorf("%w: wait for the ledger: %w", docstore.ErrUnavailable, ctx.Err())
	}
}

func (l *Ledger) edit(ctx context.Context, accountID string, change edit) error {
	return l.submit(ctx, &entry{accountID: accountID, operation: change})
}

// queue hands an entry to the goroutine that is writing for its account. If there is none, the caller is now that goroutine.
func (l *Ledger) queue(pending *entry) (queued bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	others, busy := l.waiting[pending.accountID]
	if busy {
		pending.done, others = make(chan struct{}), append(others, pending)
	}
	l.waiting[pending.accountID] = others
	return busy
}

func (l *Ledger) nextBatch(accountID string) []*entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	queued := l.waiting[accountID]
	size := min(len(queued), maxBatch)
	if l.waiting[accountID] = queued[size:]; size == 0 {
		delete(l.waiting, accountID)
	}
	return queued[:size]
}

func (l *Ledger) drain(ctx context.Context, accountID string, batch []*entry) {
	for ; len(batch) > 0; batch = l.nextBatch(accountID) {
		l.write(ctx, accountID, batch)
		for _, pending := range batch {
			close(pending.done)
		}
	}
}

// write gives each entry its outcome. It is lazy, as a quota is checked against the store and never against the cache.
func (l *Ledger) write(ctx context.Context, accountID string, batch []*entry) {
	defer l.counters.note(batch)
	err := l.writeOnGuess(ctx, accountID, batch)
	if err == nil {
		return
	}
	// The guess may now have changes, and a revision, that the store has not.
	l.written.Delete(accountID)
	var record *storage.Usage
	// A refusal stands only if it rests on what the store has.
	if errors.Is(err, docstore.ErrConflict) || errors.Is(err, docstore.ErrUnchanged) {
		record, err = l.deps.Store.Usage.UpsertLazily(ctx, accountID, func(record *storage.Usage) error {
			changed, err := l.applyAll(ctx, record, batch)
			if err != nil {
				return err
			}
			return l.prepare(ctx, changed)
		})
	}
	if err != nil {
		for _, pending := range batch {
			pending.balance, pending.duplicate, pending.err = Balance{}, false, fmt.Errorf("store usage: %w", err)
		}
	} else if isSmall(record) {
		l.written.Set(accountID, record)
	}
}

// writeOnGuess saves the read if nobody else has written the record since we did, and nothing else must be stored for it.
func (l *Ledger) writeOnGuess(ctx context.Context, accountID string, batch []*entry) error {
	guess, known := l.written.Get(accountID)
	if !known {
		return docstore.ErrConflict
	}
	changed, err := l.applyAll(ctx, guess, batch)
	if err != nil {
		return err
	}
	if len(changed.pastDay.Tallies)+len(changed.newBills)+len(changed.newNews) > 0 {
		return docstore.ErrConflict
	}
	if !isSmall(guess) {
		l.written.Delete(accountID)
	}
	return l.deps.Store.Usage.ReplaceLazily(ctx, guess)
}

func isSmall(record *storage.Usage) bool { return len(record.Recent) == 0 && !record.Format1Barrier }

func (l *Ledger) applyAll(ctx context.Context, record *storage.Usage, batch []*entry) (*book, error) {
	l.counters.tries.Add(1)
	b := &book{Usage: record, now: l.deps.Now(), keyTTL: l.deps.KeyTTL}
	b.tidy()
	known, err := l.knownKeys(ctx, record, batch)
	if err != nil {
		return nil, err
	}
	stored, changed := len(record.Recent), false
	for _, pending := range batch {
		changed = pending.applyOnce(b, known) || changed
		if pending.term != nil {
			pending.balance = b.balance(*pending.term)
		}
	}
	if !changed {
		return nil, docstore.ErrUnchanged
	}
	record.Format1Barrier = b.holdsMoney()
	// An entry without a key moves the keys out at once, so that those that follow do not carry them along.
	if stored == 0 || stored < archiveAt && known != nil {
		return b, nil
	}
	archived := record.Recent[:stored]
	record.Recent = slices.Clone(record.Recent[stored:]) // so that a guess does not keep the archived ones in memory
	return b, l.archive(ctx, archived)
}

// prepare stores what must not be lost if the book is written.
func (l *Ledger) prepare(ctx context.Context, b *book) error {
	if err := l.fileDay(ctx, b.Usage, b.pastDay); err != nil {
		return err
	}
	return errors.Join(l.bills.expect(ctx, b.ID, b.newBills), l.news.expect(ctx, b.ID, b.newNews))
}

func (l *Ledger) read(ctx context.Context, accountID string) (*storage.Usage, error) {
	record, err := l.deps.Store.Usage.Get(ctx, accountID)
	if errors.Is(err, docstore.ErrNotFound) {
		return &storage.Usage{Meta: docstore.Meta{ID: accountID}}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read usage: %w", err)
	}
	return record, nil
}
