// Package audit records who did what to which account, why, and from where.
package audit

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/storage"
)

// The types of event that several packages record or read. Others are named where they are recorded.
const (
	SignedIn     = "session.started"
	SignInFailed = "sign_in.failed"
	SessionEnded = "session.ended"
	ConsentGiven = "consent.given"
	GrantRevoked = "grant.revoked"
	TokenRevoked = "token.revoked"
	TOTPEnabled  = "totp.enabled"
)

// maxAlike bounds the events of one type, actor and user in an hour.
const maxAlike = 200

// Event is what Record takes. It fills in the ID, the time and the IP.
type Event = storage.AuditEvent

// Log writes the audit log.
type Log struct {
	Store     storage.AuditEvents
	Retention time.Duration
	// Limiter, if set, bounds what one actor can add.
	Limiter *ratelimit.Limiter
	// Fallback takes the events that the store could not, and those past that bound.
	Fallback *slog.Logger
	Now      func() time.Time
}

// Record notes something that has already happened, so it cannot fail it.
func (l *Log) Record(ctx context.Context, event Event) {
	event = l.Stamp(ctx, event)
	if err := l.Keep(ctx, event); err != nil {
		l.Fallback.ErrorContext(ctx, "an audit event could not be stored", "event", event, "error", err)
	}
}

// Stamp fills in an event's ID, time and IP.
func (l *Log) Stamp(ctx context.Context, event Event) Event {
	event.ID, event.At, event.IP = storage.NewID(), l.Now(), request.From(ctx).IP
	event.ExpiresAt = event.At.Add(l.Retention)
	event.Actor = cmp.Or(event.Actor, storage.ActorSystem)
	return event
}

// Keep stores a stamped event, once however often it is called.
func (l *Log) Keep(ctx context.Context, event Event) error {
	if admitted, first := l.admit(ctx, event); !admitted {
		l.Fallback.WarnContext(ctx, "an audit event is one of too many, and is kept only here", "event", event)
		if !first {
			return nil
		}
		event.Type, event.Reason, event.Detail = "audit.throttled", "", event.Type
	}
	if err := l.Store.Insert(ctx, &event); err != nil && !errors.Is(err, docstore.ErrDuplicate) {
		return fmt.Errorf("store an audit event: %w", err)
	}
	return nil
}

// admit counts by type, actor and user, so that a flood hides nothing of another kind or by anyone else.
// What an admin does is never left out. first marks the first event of an hour that is.
func (l *Log) admit(ctx context.Context, event Event) (admitted, first bool) {
	if l.Limiter == nil || event.Actor == storage.ActorCLI || event.Actor.Kind() == "admin" {
		return true, false
	}
	subject := event.Type + " " + string(event.Actor) + " " + cmp.Or(event.UserID, event.ClientID+" "+ratelimit.NetworkOf(event.IP))
	if l.Limiter.Take(ctx, ratelimit.Rule{Name: "audit", Limit: maxAlike, Window: time.Hour, Fixed: true}, subject) == nil {
		return true, false
	}
	return false, l.Limiter.Take(ctx, ratelimit.Rule{Name: "audit-throttled", Limit: 1, Window: time.Hour, Fixed: true}, subject) == nil
}

// Fingerprint names a token in an event without giving it away: 8 hex digits of its SHA-256.
func Fingerprint(token string) string {
	digest := sha256.Sum256([]byte(token))
	return hex.EncodeToString(digest[:4])
}
