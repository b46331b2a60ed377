package tokens

import (
	"context"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/lastuse"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// memo is true while no record behind it is written and the config's clients keep their
// epochs, and up to the first moment at which time alone could change it.
type memo[T any] struct {
	value   T
	witness *docstore.Witness
	epochs  string
	until   time.Time
}

func (m *memo[T]) holds(ctx context.Context, t *Tokens) bool {
	if m == nil {
		return false
	}
	defer tracing.Begin(ctx, tracing.Work{Kind: tracing.Cache, Operation: "catch up"}).End(nil)
	return t.deps.Store.Holds(m.witness) && m.epochs == t.deps.Clients.Epochs() && t.deps.Now().Before(m.until)
}

// firstChange leaves out a token's own expiry, which verify checks.
func (t *Tokens) firstChange(holder Holder) time.Time {
	now := t.deps.Now()
	first := now.Add(time.Hour)
	consider := func(moments ...time.Time) {
		for _, moment := range moments {
			first = clock.Earlier(first, moment)
		}
	}
	consider(holder.Client.ExpiresAt)
	if holder.Grant != nil {
		consider(holder.Grant.ExpiresAt, holder.Session.ExpiresAt, lastuse.Next(holder.Session.LastUsedAt, now))
	}
	if holder.Key != nil {
		consider(lastuse.Next(holder.Key.LastUsedAt, now))
	}
	if holder.standing != nil {
		consider(holder.standing.NextChange)
	}
	return first
}
