package credentials

import (
	"context"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/storage"
)

// RequestEmailChange mails a link and a code to the new address, in place of any earlier one, and a notice to the old.
// Given the user's own unverified address, it verifies that. Another account's address costs the same work.
func (f *Flows) RequestEmailChange(ctx context.Context, caller *guard.Caller, typedEmail string, origin Origin) error {
	if err := caller.Require(ctx, ChangeNeed()); err != nil {
		return err
	}
	user := caller.User
	email, err := mailbox.Parse(typedEmail)
	if err != nil {
		return err
	}
	if mailbox.Key(email) == mailbox.Key(user.Email) {
		email = user.Email
	}
	if email == user.Email && user.EmailVerified {
		return problem.Invalid("email", "This is your address already.")
	}
	if err := f.limitChanges(ctx, "e-mail", user.ID); err != nil {
		return err
	}
	// These mails are of no use to the mailbox's owner, so one account must not use up all that the address may get.
	if err := f.limitMail(ctx, "e-mail by "+user.ID, email); err != nil {
		return err
	}
	if email != user.Email {
		if err := f.Limiter.Take(ctx, ratelimit.Rule{Name: "mail-new-address", Limit: 30, Window: 15 * time.Minute}, mailbox.Key(email)); err != nil {
			return err
		}
	}
	ctx = context.WithoutCancel(ctx)
	taken, err := f.hasAccount(ctx, email)
	if err != nil {
		return err
	}
	if err := f.dropLinks(ctx, user.ID, string(storage.LinkChangeEmail)); err != nil {
		return err
	}
	code := mail.NewCode()
	link := &storage.AccountLink{Purpose: storage.LinkChangeEmail, NewEmail: email, CodeHash: f.Secrets.Sum(user.ID + " " + code)}
	token, err := f.issue(ctx, link, user, emailTTL)
	if err != nil {
		return err
	}
	in := f.Mailer.Languages.For(ctx, user.Locale)
	message := f.confirmEmailMail(in, link, token, code, origin)
	if email != user.Email {
		// The notice goes first, so that no link is ever out without it.
		if err := f.Mailer.Send(ctx, f.emailRequestedMail(ctx, user, email)); err != nil {
			return err
		}
		if taken {
			message = f.emailTakenMail(in, email)
		}
	}
	f.Audit.Record(ctx, audit.Event{Type: "email.change_requested", Actor: storage.UserActor(user.ID), UserID: user.ID, SessionID: caller.Session.ID})
	return f.Mailer.Send(ctx, message)
}

// requireNoEviction cancels an address change once a device has been thrown out of the
// account. Whoever had it may hold the link, and could come back through a reset.
func (f *Flows) requireNoEviction(ctx context.Context, link *storage.AccountLink) error {
	all, err := f.Sessions.All(ctx, link.UserID)
	if err != nil {
		return err
	}
	askedAt := link.ExpiresAt.Add(-emailTTL)
	for _, session := range all {
		ended := session.Revoked
		if session.OthersEndedAt.After(askedAt) || ended != nil && ended.At.After(askedAt) && !sessions.IsRoutine(ended.Reason) {
			return invalidLink()
		}
	}
	return nil
}

// limitChanges bounds the mails that one signed-in user can cause.
func (f *Flows) limitChanges(ctx context.Context, kind, userID string) error {
	return f.Limiter.Take(ctx, ratelimit.Rule{Name: "mail-user", Limit: 20, Window: time.Hour}, kind+" "+userID)
}
