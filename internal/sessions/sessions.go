// Package sessions starts, finds and ends sessions. Every way of signing in ends in Start.
package sessions

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/clock"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// lastUsedStep is how stale a last-used time may be, so that it costs no write on most requests.
const lastUsedStep = 5 * time.Minute

// ErrSignedOut reports a cookie that belongs to no live session.
var ErrSignedOut = errors.New("not signed in")

// Sessions is the session service.
type Sessions struct {
	Store storage.Sessions
	Users storage.Users
	// Cookies hashes the secrets in browsers' cookies.
	Cookies    keys.Hasher
	BrowserTTL time.Duration
	// RecentSignIn is the age up to which RequireRecent accepts a sign-in.
	RecentSignIn time.Duration
	// MaxPerUser is 0 for no limit. PlanLimit, if set, may give a user a lower one.
	MaxPerUser int
	PlanLimit  func(ctx context.Context, userID string) (int, error)
	// Watcher may be nil.
	Watcher Watcher
	Audit   *audit.Log
	Now     func() time.Time

	noted notedUses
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

// CodeSignInAgain is the problem code of RequireRecent.
const CodeSignInAgain = "REAUTH_REQUIRED"

// RequireRecent guards a sensitive change against someone who has only found the device unlocked.
func (s *Sessions) RequireRecent(session *storage.Session) error {
	if s.Now().Sub(session.AuthTime) > s.RecentSignIn {
		return problem.New(http.StatusForbidden, CodeSignInAgain, "Sign in again to make this change.")
	}
	return nil
}

// Use notes that a session is in use, and keeps it at least until neededUntil,
// which may be zero. It writes only when either has moved far enough.
func (s *Sessions) Use(ctx context.Context, session *storage.Session, neededUntil time.Time) error {
	now := s.Now()
	upToDate := func(session *storage.Session) bool {
		return now.Sub(session.LastUsedAt) < lastUsedStep && !session.ExpiresAt.Before(neededUntil)
	}
	if upToDate(session) {
		return nil
	}
	_, err := s.Store.UpdateLazily(ctx, session.ID, func(stored *storage.Session) error {
		if upToDate(stored) {
			return docstore.ErrUnchanged
		}
		stored.LastUsedAt = clock.Later(stored.LastUsedAt, now)
		if stored.ExpiresAt.Before(neededUntil) {
			stored.ExpiresAt = neededUntil.Add(min(lastUsedStep, neededUntil.Sub(now)/10))
		}
		return nil
	})
	// A session that has just gone needs no keeping, and its tokens will not pass a check.
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return fmt.Errorf("note the use of a session: %w", err)
	}
	return nil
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
