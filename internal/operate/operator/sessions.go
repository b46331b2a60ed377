package operator

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const maxReasonLength = 300

// Session is a session as an admin sees it.
type Session struct {
	sessions.Summary
	UserID string `json:"userId"`
	// CanRestore reports that the admin who asks may undo its revocation.
	CanRestore bool `json:"canRestore"`
}

// ListSessions returns live and ended sessions, newest first: one user's, or everyone's if user is empty.
func (o *Operator) ListSessions(ctx context.Context, user string, paging Paging) (List[Session], error) {
	var query docstore.Query
	if user != "" {
		owner, err := o.FindUser(ctx, user)
		if err != nil {
			return List[Session]{}, err
		}
		query = o.desk.Sessions.Store.ByUser.Where(owner.ID)
	}
	query.Descending = true
	query, err := paging.Apply(query)
	if err != nil {
		return List[Session]{}, err
	}
	page, err := o.desk.Sessions.Store.List(ctx, query)
	return listOf(page, func(session *storage.Session) Session {
		return Session{Summary: sessions.Summarize(session), UserID: session.UserID, CanRestore: o.desk.Sessions.CanRestore(session, o.Actor)}
	}), err
}

// RevokeSessions ends all of a user's sessions, mails them the reason, and returns how many were live.
func (o *Operator) RevokeSessions(ctx context.Context, user, reason string) (int, error) {
	return o.revoke(ctx, user, reason)
}

// RevokeSession is RevokeSessions for one session.
func (o *Operator) RevokeSession(ctx context.Context, sessionID, reason string) (int, error) {
	session, err := o.findSession(ctx, sessionID)
	if err != nil {
		return 0, err
	}
	return o.revoke(ctx, session.UserID, reason, session)
}

// findSession returns a session, live or ended.
func (o *Operator) findSession(ctx context.Context, id string) (*storage.Session, error) {
	session, err := o.desk.Sessions.Store.Get(ctx, id)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.NotFound("There is no such session.")
	}
	return session, err
}

// revoke ends the chosen sessions, or all of the user's if none is chosen.
func (o *Operator) revoke(ctx context.Context, user, typedReason string, chosen ...*storage.Session) (count int, err error) {
	reason, explanation, err := parseReason(typedReason)
	if err != nil {
		return 0, err
	}
	owner, err := o.FindUser(ctx, user)
	if err == nil && chosen == nil {
		chosen, err = o.desk.Sessions.All(ctx, owner.ID)
	}
	if err != nil {
		return 0, err
	}
	ids, live := sessions.IDs(chosen)
	err = o.desk.Notices.Around(ctx, &notice.Notice{
		Event: audit.Event{Type: "sessions.revoked_by_admin", Actor: o.Actor, UserID: owner.ID, Reason: string(reason), Detail: explanation}, Sessions: live,
		Mail: o.desk.Notices.Mailer.Warning(ctx, owner, words.T("An administrator signed you out"), words.Join(
			words.T("An administrator has signed you out on one of your devices.|An administrator has signed you out on {count} of your devices.", "count", max(1, len(live))),
			words.T("You will have to sign in again there."),
		), words.T("Reason: {reason}", "reason", explanation)),
	}, func(ctx context.Context) error {
		if count, err = o.desk.Sessions.EndRestorably(ctx, reason, o.Actor, ids...); count == 0 {
			return cmp.Or(err, notice.ErrNothing)
		}
		return err
	})
	return count, err
}

// parseReason takes one of the standard reasons, or the admin's own words, which count as admin_action.
func parseReason(typed string) (reason storage.Reason, words string, err error) {
	typed = string(sessions.ParseReason(strings.TrimSpace(typed)))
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

// RestoreSession undoes the actor's own revocation of a session.
func (o *Operator) RestoreSession(ctx context.Context, sessionID string) error {
	session, err := o.findSession(ctx, sessionID)
	if err != nil {
		return err
	}
	return o.desk.Sessions.Restore(ctx, o.Actor, session)
}
