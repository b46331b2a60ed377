// Package sessions starts, finds and ends sessions. Every way of signing in ends in Start.
package sessions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/lastuse"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// ErrSignedOut reports a cookie that belongs to no live session.
var ErrSignedOut = errors.New("not signed in")

// Sessions is the session service.
type Sessions struct {
	Store  storage.Sessions
	Users  storage.Users
	Grants *grants.Grants
	// Cookies hashes the secrets in browsers' cookies.
	Cookies    keys.Hasher
	BrowserTTL time.Duration
	// MaxPerUser is 0 for no limit. PlanLimit, if set, may give a user a lower one.
	MaxPerUser int
	PlanLimit  func(ctx context.Context, userID string) (int, error)
	// Watcher may be nil.
	Watcher Watcher
	Limiter *ratelimit.Limiter
	Audit   *audit.Log
	Now     func() time.Time

	noted lastuse.Notes[storage.Session]
}

// Current is a live session and its user. Neither may be changed.
type Current struct {
	Session *storage.Session
	User    *storage.User
}

// FromCookie returns the session that a browser's cookie stands for, or ErrSignedOut.
func (s *Sessions) FromCookie(ctx context.Context, cookie string) (Current, error) {
	id, secret, _ := strings.Cut(cookie, ".")
	if secret == "" {
		return Current{}, ErrSignedOut
	}
	session, err := s.Store.Cached(ctx, id)
	if err != nil {
		return Current{}, signedOutIfMissing(err)
	}
	if !s.Cookies.Matches(secret, session.CookieHash) || session.Revoked != nil || !s.Now().Before(session.CookieUntil) {
		return Current{}, ErrSignedOut
	}
	user, err := s.Users.Cached(ctx, session.UserID)
	if err != nil {
		return Current{}, signedOutIfMissing(err)
	}
	if user.Disabled {
		return Current{}, ErrSignedOut
	}
	return Current{Session: session, User: user}, nil
}

func signedOutIfMissing(err error) error {
	if errors.Is(err, docstore.ErrNotFound) {
		return ErrSignedOut
	}
	return fmt.Errorf("read session: %w", err)
}

// Use notes that a session is in use, and keeps it at least until neededUntil,
// which may be zero. It writes only when either has moved far enough.
func (s *Sessions) Use(ctx context.Context, session *storage.Session, neededUntil time.Time) error {
	return s.use(ctx, session, neededUntil, "")
}

// UseByHolder is Use and SeenAt in one write.
func (s *Sessions) UseByHolder(ctx context.Context, session *storage.Session, neededUntil time.Time) error {
	return s.use(ctx, session, neededUntil, s.movedTo(ctx, session))
}

func (s *Sessions) use(ctx context.Context, session *storage.Session, neededUntil time.Time, newIP string) error {
	now := s.Now()
	upToDate := func(session *storage.Session) bool {
		return newIP == "" && now.Sub(session.LastUsedAt) < lastuse.Step && !session.ExpiresAt.Before(neededUntil)
	}
	if upToDate(session) {
		return nil
	}
	err := s.Store.ReviseLazily(ctx, session, func(stored *storage.Session) error {
		if upToDate(stored) {
			return docstore.ErrUnchanged
		}
		stored.LastIP, stored.LastUsedAt = cmp.Or(newIP, stored.LastIP), clock.Later(stored.LastUsedAt, now)
		if stored.ExpiresAt.Before(neededUntil) {
			stored.ExpiresAt = neededUntil.Add(min(lastuse.Step, neededUntil.Sub(now)/10))
		}
		return nil
	})
	return unlessGone(err)
}

// unlessGone passes over a session that has just gone. It needs no keeping, and its tokens will not pass a check.
func unlessGone(err error) error {
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return fmt.Errorf("note the use of a session: %w", err)
	}
	return nil
}

// NoteUse is Use for token checks. FlushUses stores it.
func (s *Sessions) NoteUse(session *storage.Session) {
	s.noted.Note(session.ID, session, session.LastUsedAt, s.Now())
}

// FlushUses stores the uses that have been noted.
func (s *Sessions) FlushUses(ctx context.Context) error {
	return s.noted.Flush(ctx, func(ctx context.Context, session *storage.Session) error {
		return unlessGone(s.Store.Touch(ctx, session, func(stored *storage.Session) error {
			return lastuse.Advance(&stored.LastUsedAt, s.Now())
		}))
	})
}

// SeenAt notes the address from which a session's own holder is using it. That must not fail their request.
func (s *Sessions) SeenAt(ctx context.Context, session *storage.Session) {
	if ip := s.movedTo(ctx, session); ip != "" {
		_ = s.use(ctx, session, time.Time{}, ip)
	}
}

// movedTo returns the request's address if it is new, or "". A holder who takes turns among several must not cost a write each time.
func (s *Sessions) movedTo(ctx context.Context, session *storage.Session) string {
	ip := request.From(ctx).IP
	if ip == "" || ip == cmp.Or(session.LastIP, session.Device.IP) ||
		s.Limiter.Take(ctx, ratelimit.Rule{Name: "session-moves", Limit: 10, Window: lastuse.Step, Fixed: true}, session.ID) != nil {
		return ""
	}
	return ip
}

// Live returns a user's live sessions, newest first.
func (s *Sessions) Live(ctx context.Context, userID string) ([]*storage.Session, error) {
	all, err := s.All(ctx, userID)
	return slices.DeleteFunc(all, func(session *storage.Session) bool { return session.Revoked != nil }), err
}

// All is Live together with the revoked sessions that have not expired yet.
func (s *Sessions) All(ctx context.Context, userID string) ([]*storage.Session, error) {
	query := s.Store.ByUser.Where(userID)
	query.Descending = true
	all, err := s.Store.All(ctx, query)
	if err != nil {
		return nil, fmt.Errorf("list sessions: %w", err)
	}
	return all, nil
}
