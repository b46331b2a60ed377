package tokens

import (
	"context"
	"time"

	"github.com/tollgate-id/tollgate/internal/docstore"
)

// Answer is what introspection says of a good access token. It is shared and must not be changed.
type Answer struct {
	ClientID string
	Body     []byte

	// witness and until say for how long it is true: while no record behind it
	// is written, and up to the first moment at which time alone could change it.
	witness *docstore.Witness
	until   time.Time
}

// Introspect is Check for a service, which compares a bound token's key itself.
// It adds the quota that remains, and keeps what encode makes of it all for as long as that is true.
func (t *Tokens) Introspect(ctx context.Context, token string, encode func(*Access) ([]byte, error)) (*Answer, error) {
	verified, err := t.verify(ctx, token)
	if err != nil {
		return nil, err
	}
	store := t.deps.Store
	if known := verified.answer.Load(); known != nil && store.Holds(known.witness) && t.deps.Now().Before(known.until) {
		return known, nil
	}

	answer := &Answer{ClientID: verified.ClientID, witness: store.NewWitness()}
	access, err := t.describe(ctx, verified, true, answer.witness)
	if err != nil {
		return nil, err
	}
	if answer.Body, err = encode(access); err != nil {
		return nil, err
	}
	if answer.witness != nil {
		answer.until = t.firstChange(access.Holder)
		verified.answer.Store(answer)
	}
	return answer, nil
}

// firstChange leaves out the token's own expiry, which verify checks every time.
func (t *Tokens) firstChange(holder Holder) time.Time {
	first := t.deps.Now().Add(time.Hour)
	earlier := func(moment time.Time) {
		if !moment.IsZero() && moment.Before(first) {
			first = moment
		}
	}
	earlier(holder.Client.ExpiresAt)
	if holder.Grant != nil {
		earlier(holder.Grant.ExpiresAt)
		earlier(holder.Session.ExpiresAt)
		earlier(t.deps.Sessions.NextUseToNote(holder.Session))
	}
	if holder.standing != nil {
		earlier(holder.standing.NextChange)
	}
	return first
}
