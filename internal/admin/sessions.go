package admin

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/devices"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/mail"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

const maxReasonLength = 300

// Sessions shows and ends users' sessions.
type Sessions struct {
	Users    *Users
	Sessions *sessions.Sessions
	Mailer   *mail.Mailer
	Audit    *audit.Log
}

// Session is a session as an admin sees it.
type Session struct {
	devices.Device
	UserID string `json:"userId"`
	// CanRestore reports that the admin who asks may undo its revocation.
	CanRestore bool `json:"canRestore"`
}

// List returns live and ended sessions, newest first: one user's, or everyone's if user is empty.
func (s *Sessions) List(ctx context.Context, actor storage.Actor, user string, paging Paging) (List[Session], error) {
	var query docstore.Query
	if user != "" {
		owner, err := s.Users.Find(ctx, user)
		if err != nil {
			return List[Session]{}, err
		}
		query = s.Sessions.Store.ByUser.Where(owner.ID)
	}
	query.Descending = true
	query, err := paging.apply(query)
	if err != nil {
		return List[Session]{}, err
	}
	page, err := s.Sessions.Store.List(ctx, query)
	return listOf(page, func(session *storage.Session) Session {
		return Session{Device: devices.Of(session), UserID: session.UserID, CanRestore: s.Sessions.CanRestore(session, actor)}
	}), err
}

// RevokeAll ends all of a user's sessions, mails them the reason, and returns how many were live.
func (s *Sessions) RevokeAll(ctx context.Context, actor storage.Actor, user, reason string) (int, error) {
	return s.revoke(ctx, actor, user, reason)
}

// Revoke is RevokeAll for one session.
func (s *Sessions) Revoke(ctx context.Context, actor storage.Actor, sessionID, reason string) (int, error) {
	session, err := s.Find(ctx, sessionID)
	if err != nil {
		return 0, err
	}
	return s.revoke(ctx, actor, session.UserID, reason, sessionID)
}

// Find returns a session, live or ended.
func (s *Sessions) Find(ctx context.Context, id string) (*storage.Session, error) {
	session, err := s.Sessions.Store.Get(ctx, id)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.NotFound("There is no such session.")
	}
	return session, err
}

func (s *Sessions) revoke(ctx context.Context, actor storage.Actor, user, typedReason string, ids ...string) (int, error) {
	reason, words, err := parseReason(typedReason)
	if err != nil {
		return 0, err
	}
	ctx = context.WithoutCancel(ctx)
	owner, err := s.Users.Find(ctx, user)
	if err != nil {
		return 0, err
	}
	if ids == nil {
		if ids, err = s.Sessions.AllIDs(ctx, owner.ID); err != nil {
			return 0, err
		}
	}
	count, err := s.Sessions.EndRestorably(ctx, reason, actor, ids...)
	if err != nil || count == 0 {
		return 0, err
	}
	s.Audit.Record(ctx, audit.Event{Type: "sessions.revoked_by_admin", Actor: actor, UserID: owner.ID, Reason: string(reason), Detail: words})
	what := "one of your devices"
	if count > 1 {
		what = fmt.Sprintf("%d of your devices", count)
	}
	return count, s.Mailer.Notify(ctx, owner, "An administrator signed you out",
		"An administrator has signed you out on "+what+". You will have to sign in again there.", "Reason: "+words)
}

// parseReason takes one of the standard reasons, or the admin's own words, which count as admin_action.
func parseReason(typed string) (reason storage.Reason, words string, err error) {
	typed = strings.TrimSpace(typed)
	switch {
	case typed == "":
		return "", "", problem.Invalid("reason", "Give a reason. The user is told it.")
	case slices.Contains(storage.Reasons(), storage.Reason(typed)):
		return storage.Reason(typed), strings.NewReplacer("_", " ", "-", " ").Replace(typed), nil
	case !utf8.ValidString(typed) || utf8.RuneCountInString(typed) > maxReasonLength || strings.ContainsFunc(typed, unicode.IsControl):
		return "", "", problem.Invalid("reason", "The reason must be one line of at most %d characters.", maxReasonLength)
	}
	return storage.ReasonAdminAction, typed, nil
}

// Restore undoes the actor's own revocation of a session.
func (s *Sessions) Restore(ctx context.Context, actor storage.Actor, sessionID string) error {
	session, err := s.Find(ctx, sessionID)
	if err != nil {
		return err
	}
	return s.Sessions.Restore(ctx, actor, session)
}
