package usage

import (
	"sync/atomic"

	"github.com/tollgate-id/tollgate/internal/platform/metrics/counts"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

type counters struct{ applied, duplicate, refused, failed, batches, tries atomic.Int64 }

// note takes a batch whose entries have their outcomes.
func (c *counters) note(batch []*entry) {
	c.batches.Add(1)
	for _, done := range batch {
		switch {
		case done.duplicate:
			c.duplicate.Add(1)
		case done.err == nil:
			c.applied.Add(1)
		case problem.IsRefusal(done.err):
			c.refused.Add(1)
		default:
			c.failed.Add(1)
		}
	}
}

// Counts returns what this node's ledger has done so far.
func (l *Ledger) Counts() counts.Ledger {
	c := &l.counters
	read := counts.Ledger{
		Applied: c.applied.Load(), Duplicate: c.duplicate.Load(), Refused: c.refused.Load(), Failed: c.failed.Load(),
		Batches: c.batches.Load(), Tries: c.tries.Load(),
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, queued := range l.waiting {
		read.Waiting += int64(len(queued))
	}
	return read
}
