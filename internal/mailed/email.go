package mailed

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/ratelimit"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

// RequestEmailChange mails a link to the new address, in place of any earlier one, and a notice to the old.
// Given the user's own unverified address, it verifies that. Another account's address costs the same work.
func (f *Flows) RequestEmailChange(ctx context.Context, current sessions.Current, typedEmail string, origin Origin) error {
	if err := f.Sessions.RequireRecent(current.Session); err != nil {
		return err
	}
	user := current.User
	email, err := accounts.NormalizeEmail(typedEmail)
	if err != nil {
		return err
	}
	if email == user.Email && user.EmailVerified {
		return problem.Invalid("email", "This is your address already.")
	}
	if err := f.limitChanges(ctx, "e-mail", user.ID); err != nil {
		return err
	}
	if err := f.limitMail(ctx, "e-mail", email); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	taken, err := f.hasAccount(ctx, email)
	if err != nil {
		return err
	}
	if err := f.dropLinks(ctx, user.ID, string(storage.LinkChangeEmail)); err != nil {
		return err
	}
	link := &storage.AccountLink{Purpose: storage.LinkChangeEmail, NewEmail: email}
	token, err := f.issue(ctx, link, user, emailTTL)
	if err != nil {
		return err
	}
	message := f.confirmEmailMail(link, token, origin)
	if email != user.Email {
		// The notice goes first, so that no link is ever out without it.
		if err := f.notifyEmailRequested(ctx, user, email); err != nil {
			return err
		}
		if taken {
			message = f.emailTakenMail(email)
		}
	}
	f.Audit.Record(ctx, audit.Event{Type: "email.change_requested", Actor: storage.UserActor(user.ID), UserID: user.ID, SessionID: current.Session.ID})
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
		if ended != nil && ended.At.After(askedAt) && ended.Reason != storage.ReasonLogout && ended.Reason != storage.ReasonNewLogin {
			return invalidLink()
		}
	}
	return nil
}

// limitChanges bounds the mails that one signed-in user can cause.
func (f *Flows) limitChanges(ctx context.Context, kind, userID string) error {
	return f.Limiter.Take(ctx, ratelimit.Rule{Name: "mail-user", Limit: 20, Window: time.Hour}, kind+" "+userID)
}

// ConfirmEmail gives the user the link's address. It signs nobody in.
func (f *Flows) ConfirmEmail(ctx context.Context, token string) (*storage.User, error) {
	link, err := f.Link(ctx, storage.LinkChangeEmail, token)
	if err != nil {
		return nil, err
	}
	user, err := f.replaceEmail(ctx, storage.UserActor(link.UserID), link.UserID, func(user *storage.User) error {
		if !fits(link.AccountLink, user) {
			return invalidLink()
		}
		user.SetEmail(link.NewEmail)
		user.EmailVerified = true
		return nil
	})
	return user, invalidLinkIfMissing(err)
}

func (f *Flows) replaceEmail(ctx context.Context, actor storage.Actor, userID string, edit func(*storage.User) error) (*storage.User, error) {
	ctx = context.WithoutCancel(ctx)
	var before storage.User
	user, err := f.Users.Store.Update(ctx, userID, func(user *storage.User) error {
		before = *user
		if err := edit(user); err != nil {
			return err
		}
		user.CredentialVersion++
		return nil
	})
	if errors.Is(err, docstore.ErrDuplicate) {
		return nil, accounts.EmailTaken()
	}
	if err != nil {
		return nil, fmt.Errorf("store address: %w", err)
	}
	event := audit.Event{Type: "email.changed", Actor: actor, UserID: userID}
	if user.Email != before.Email {
		f.afterwards(ctx, "send a notice", f.notifyEmailChanged(ctx, before.Email, user.Email))
	} else if user.EmailVerified {
		event.Type = "email.verified"
	}
	f.Audit.Record(ctx, event)
	f.afterwards(ctx, "drop links", f.dropLinks(ctx, userID))
	f.forgetAttempts(ctx, user.Email)
	return user, nil
}
