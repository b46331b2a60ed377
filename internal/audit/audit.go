// Package audit records who did what to which account, why, and from where.
package audit

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"log/slog"
	"time"

	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/storage"
)

// The types of event that several packages record or read. Others are named where they are recorded.
const (
	SignedIn     = "session.started"
	SignInFailed = "sign_in.failed"
	SessionEnded = "session.ended"
	GrantRevoked = "grant.revoked"
	TokenRevoked = "token.revoked"
)

// Event is what Record takes. It fills in the ID, the time and the IP.
type Event = storage.AuditEvent

// Log writes the audit log.
type Log struct {
	Store     storage.AuditEvents
	Retention time.Duration
	// Fallback takes the events that the store could not.
	Fallback *slog.Logger
	Now      func() time.Time
}

// Record notes something that has already happened, so it cannot fail it.
func (l *Log) Record(ctx context.Context, event Event) {
	event.ID, event.At, event.IP = storage.NewID(), l.Now(), request.From(ctx).IP
	event.ExpiresAt = event.At.Add(l.Retention)
	event.Actor = cmp.Or(event.Actor, storage.ActorSystem)
	if err := l.Store.Insert(ctx, &event); err != nil {
		l.Fallback.ErrorContext(ctx, "an audit event could not be stored", "event", event, "error", err)
	}
}

// Fingerprint names a token in an event without giving it away: 8 hex digits of its SHA-256.
func Fingerprint(token string) string {
	digest := sha256.Sum256([]byte(token))
	return hex.EncodeToString(digest[:4])
}
