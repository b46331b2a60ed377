package selfservice

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	callsAMinute = 5
	// maxNamed bounds the devices that one mail names.
	maxNamed = 10
)

func summarize(all []*storage.Session, currentID string) []sessions.Summary {
	summaries := make([]sessions.Summary, len(all))
	for i, session := range all {
		summaries[i] = sessions.Summarize(session)
		summaries[i].Current = session.ID == currentID
	}
	return summaries
}

// Sessions lets users see and end their own sessions.
type Sessions struct {
	Sessions *sessions.Sessions
	Limiter  *ratelimit.Limiter
	Notices  *notice.Notices
}

// List returns the user's live sessions, newest first.
func (s *Sessions) List(ctx context.Context, caller *guard.Caller) ([]sessions.Summary, error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return nil, err
	}
	live, err := s.Sessions.Live(ctx, caller.User.ID)
	return summarize(live, caller.Session.ID), err
}

// SignOutNeed is what ending its own session asks of a caller. Whatever a token is for, it may end itself.
func SignOutNeed() guard.Need { return guard.Need{OwnSession: true} }

// SignOut ends the caller's own session. The reason is "logout" if empty.
func (s *Sessions) SignOut(ctx context.Context, caller *guard.Caller, typedReason string) error {
	reason, err := s.admit(ctx, caller, SignOutNeed(), cmp.Or(typedReason, string(storage.ReasonLogout)))
	if err == nil {
		err = s.Limiter.Take(ctx, ratelimit.Rule{Name: "sign-outs", Limit: callsAMinute, Window: time.Minute}, caller.User.ID)
	}
	if err != nil {
		return err
	}
	_, err = s.end(ctx, caller, reason, []*storage.Session{caller.Session})
	return err
}

// End ends one of the user's sessions. Another user's is as unknown as one that does not exist.
func (s *Sessions) End(ctx context.Context, caller *guard.Caller, sessionID, typedReason string) error {
	reason, err := s.admit(ctx, caller, guard.Owner(), typedReason)
	if err != nil {
		return err
	}
	session, err := s.Sessions.Store.Get(ctx, sessionID)
	if errors.Is(err, docstore.ErrNotFound) || (err == nil && session.UserID != caller.User.ID) {
		return problem.NotFound("You have no such session.")
	}
	if err != nil {
		return fmt.Errorf("read session: %w", err)
	}
	_, err = s.end(ctx, caller, reason, []*storage.Session{session})
	return err
}

// EndAll ends all the user's sessions, or all but the caller's, and returns how many.
func (s *Sessions) EndAll(ctx context.Context, caller *guard.Caller, typedReason string, keepCurrent bool) (int, error) {
	reason, err := s.admit(ctx, caller, guard.Owner(), typedReason)
	if err != nil {
		return 0, err
	}
	all, err := s.Sessions.All(ctx, caller.User.ID)
	if err != nil {
		return 0, err
	}
	count, err := s.end(ctx, caller, reason, slices.DeleteFunc(all, func(session *storage.Session) bool { return keepCurrent && session.ID == caller.Session.ID }))
	if err != nil || !keepCurrent {
		return count, err
	}
	// A copy of the cookie is another device too. Only on suspicion do this session's other apps go with it.
	if reason == storage.ReasonManual || reason == storage.ReasonLogout {
		return count, caller.DoubtOthers(ctx)
	}
	if err := caller.EndOthers(ctx, reason); err != nil {
		return count, err
	}
	return count, caller.Resume(ctx, caller.User)
}

// end mails the user if the reason is an alarming one, since whoever gave it may be the thief.
func (s *Sessions) end(ctx context.Context, caller *guard.Caller, reason storage.Reason, chosen []*storage.Session) (count int, err error) {
	ids, live := sessions.IDs(chosen)
	endChosen := func(ctx context.Context) error {
		count, err = s.Sessions.End(ctx, reason, caller.Actor(), ids...)
		return err
	}
	why := map[storage.Reason]words.Text{
		storage.ReasonStolenDevice:   words.T("Someone signed in to your account has signed out {number} of its devices as lost or stolen:", "number", len(live)),
		storage.ReasonSecurityBreach: words.T("Someone signed in to your account has signed out {number} of its devices because of a security breach:", "number", len(live)),
	}[reason]
	// Whoever uses up the limit has warned the owner often enough.
	mails := ratelimit.Rule{Name: "device-mails", Limit: 10, Window: time.Hour}
	if why == nil || live == nil || s.Limiter.Take(ctx, mails, caller.User.ID) != nil {
		err = endChosen(ctx)
		return count, err
	}
	paragraphs := []words.Text{why}
	for _, device := range summarize(chosen, "") {
		if device.Revoked == nil && len(paragraphs) <= maxNamed {
			from := words.Verbatim(device.LastIP).Or(words.T("an unknown address // in place of an IP address"))
			paragraphs = append(paragraphs, words.T("{device}, last used from {ip}", "device", device.Description(), "ip", from))
		}
	}
	err = s.Notices.Around(ctx, &notice.Notice{
		Event: audit.Event{Type: "sessions.revoked_by_user", Actor: caller.Actor(), UserID: caller.User.ID, Reason: string(reason)}, Sessions: live,
		Mail: s.Notices.Mailer.Warning(ctx, caller.User, words.T("A device was signed out of your account"), paragraphs...),
	}, endChosen)
	return count, err
}

// admit checks the reason, which is "manual" if empty. It counts the call by session, so that a stolen one cannot use up the owner's.
func (s *Sessions) admit(ctx context.Context, caller *guard.Caller, need guard.Need, typedReason string) (storage.Reason, error) {
	if err := caller.Require(ctx, need); err != nil {
		return "", err
	}
	reason := cmp.Or(sessions.ParseReason(typedReason), storage.ReasonManual)
	usersOwn := []storage.Reason{
		storage.ReasonLogout, storage.ReasonManual, storage.ReasonStolenDevice,
		storage.ReasonSecurityBreach, storage.ReasonSuspiciousActivity, storage.ReasonPasswordChange,
	}
	if !slices.Contains(usersOwn, reason) {
		return "", problem.Unfit("reason", "The reason must be one of {reasons}.", "reasons", usersOwn)
	}
	return reason, s.Limiter.Take(ctx, ratelimit.Rule{Name: "revocations", Limit: callsAMinute, Window: time.Minute}, caller.Session.ID)
}

// History returns all of a user's sessions that are still on record, ended ones included.
func (s *Sessions) History(ctx context.Context, userID string) ([]sessions.Summary, error) {
	all, err := s.Sessions.All(ctx, userID)
	return summarize(all, ""), err
}

// Erase blanks what a deleted user's sessions say about their devices. The
// revocations stay until they expire, for the apps that are still being told.
func (s *Sessions) Erase(ctx context.Context, userID string) error {
	all, err := s.Sessions.All(ctx, userID)
	for _, session := range all {
		_, err := s.Sessions.Store.UpdateLazily(ctx, session.ID, func(session *storage.Session) error {
			session.Device, session.LastIP, session.CookieHash = storage.Device{}, "", nil
			return nil
		})
		if err != nil && !errors.Is(err, docstore.ErrNotFound) {
			return fmt.Errorf("blank session: %w", err)
		}
	}
	return err
}
