package docstore

import (
	"context"
	"crypto/rand"
	"errors"
	"time"
)

const fenceID = "fence"

// fence is the record by which the store governs the caches that hear of
// writes through a channel such as Redis. Such a cache is trusted only under a
// Lease on the fence, so a writer that cannot reach it through the channel can
// still void its lease and wait that out. Without the record there are no leases.
type fence struct {
	Meta `bson:",inline"`
	// Channel is the one that leases are granted for.
	Channel string `json:"channel"`
	// Handover names a change of channel for as long as leases for the earlier one may be running.
	Handover string `json:"handover"`
	// Epoch is empty while void. A cache that finds another than before starts afresh.
	Epoch string `json:"epoch"`
	// Term is the longest that a lease lasts.
	Term time.Duration `json:"term"`
}

// outlast adds a margin for clocks that run at different rates.
func outlast(term time.Duration) time.Duration { return term + term/30 }

// passFence returns once no lease can cover a write that was announced on channel, or on none.
func (db *DB) passFence(ctx context.Context, channel string) error {
	state, err := db.fence.Get(ctx, fenceID)
	if err != nil {
		return unlessNotFound(err)
	}
	if channel == state.Channel {
		if state.Handover != "" {
			time.Sleep(outlast(state.Term))
		}
		return nil
	}
	if state, err = db.voidFence(ctx, state); err != nil {
		return unlessNotFound(err)
	}
	time.Sleep(outlast(state.Term))
	if state.Epoch == "" {
		// If it has stayed void all that while, nobody holds a lease, and later writes need not wait.
		_ = db.fence.table.deleteRevision(ctx, state) // a conflict means that somebody does
	}
	return nil
}

// voidFence returns the fence once the epoch that was seen has ended, by whoever's hand.
// It takes no turn at the record's lock, where all of a cut-off node's writes would queue.
func (db *DB) voidFence(ctx context.Context, seen *fence) (state *fence, err error) {
	for state = seen; err == nil && state.Epoch != "" && state.Epoch == seen.Epoch; {
		void := *state
		void.Epoch, void.Revision = "", state.Revision+1
		if err = db.fence.table.replace(ctx, &void, state.Revision); !errors.Is(err, ErrConflict) {
			return &void, err
		}
		state, err = db.fence.Get(ctx, fenceID)
	}
	return state, err
}

func unlessNotFound(err error) error {
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

// Lease is one cache's standing at the fence, for one goroutine. It runs on
// the monotonic clock, never an injected one: others wait it out in real time.
type Lease struct {
	db    *DB
	term  time.Duration
	epoch string
	// handover has been known since then.
	handover string
	since    time.Time
}

// NewLease returns a lease that has yet to be renewed.
func (db *DB) NewLease(term time.Duration) *Lease { return &Lease{db: db, term: term} }

// Renewal lets a cache be trusted until a time.
type Renewal struct {
	Until time.Time
	// Epoch is the same for all leases that began after the last write which no cache heard of.
	Epoch string
	// Afresh says that it must first drop all that it has.
	Afresh bool
	// Displaced says that leases were being granted for another channel.
	Displaced bool
}

// Renew takes a lease for a cache that listens on channel.
func (l *Lease) Renew(ctx context.Context, channel string) (Renewal, error) {
	renewal := Renewal{Until: time.Now().Add(l.term)}
	state, err := l.db.fence.Upsert(ctx, fenceID, func(state *fence) error {
		before := *state
		if renewal.Displaced = state.Channel != "" && state.Channel != channel; renewal.Displaced {
			state.Handover, state.Epoch = rand.Text(), ""
		} else if state.Handover == l.handover && time.Since(l.since) > outlast(state.Term) {
			state.Handover = ""
		}
		if state.Epoch == "" {
			state.Epoch = rand.Text()
		}
		if state.Channel, state.Term = channel, max(state.Term, l.term); *state == before {
			return ErrUnchanged
		}
		return nil
	})
	if err != nil {
		return Renewal{}, err
	}
	if state.Handover != l.handover {
		l.handover, l.since = state.Handover, time.Now()
	}
	renewal.Afresh, renewal.Epoch, l.epoch = state.Epoch != l.epoch, state.Epoch, state.Epoch
	return renewal, nil
}

// VoidAll makes every cache under a lease start afresh within a term. It does not wait for that.
func (l *Lease) VoidAll(ctx context.Context) error {
	state, err := l.db.fence.Get(ctx, fenceID)
	if err == nil {
		_, err = l.db.voidFence(ctx, state)
	}
	return unlessNotFound(err)
}
