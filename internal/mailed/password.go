package mailed

import (
	"context"
	"fmt"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

// ChangePassword replaces the user's password, or sets their first, and ends their other sessions.
func (f *Flows) ChangePassword(ctx context.Context, current sessions.Current, oldPassword, newPassword string) error {
	if err := f.Sessions.RequireRecent(current.Session); err != nil {
		return err
	}
	checked := current.User
	if checked.Email == "" {
		return emailRequired()
	}
	if err := f.limitChanges(ctx, "password", checked.ID); err != nil {
		return err
	}
	if err := f.verifyOld(ctx, checked, oldPassword); err != nil {
		return err
	}
	hash, err := f.hashNew(ctx, newPassword)
	if err != nil {
		return err
	}
	_, err = f.replacePassword(ctx, passwordChange{
		event: "password.changed", actor: storage.UserActor(checked.ID), userID: checked.ID, hash: hash, keepSession: current.Session.ID,
		prepare: func(user *storage.User) error {
			if user.CredentialVersion != checked.CredentialVersion {
				return problem.New(http.StatusConflict, "CREDENTIALS_CHANGED", "The account's sign-in details have just changed. Try again.")
			}
			return nil
		},
	})
	return err
}

func emailRequired() error {
	return problem.New(http.StatusConflict, "EMAIL_REQUIRED", "A password goes with an e-mail address, and this account has none. Add an address first.")
}

// verifyOld counts a wrong password as the login does. Its refusal is no 401, at which an app would sign the user out.
func (f *Flows) verifyOld(ctx context.Context, user *storage.User, typed string) error {
	if user.PasswordHash == "" {
		return nil
	}
	if typed == "" {
		return problem.Invalid("currentPassword", "Enter your current password.")
	}
	_, err := f.Passwords.Verify(ctx, user.Email, typed)
	if problem.Has(err, accounts.CodeInvalidCredentials) {
		return &problem.Problem{Status: http.StatusBadRequest, Code: accounts.CodeInvalidCredentials, Field: "currentPassword", Message: "The current password is wrong."}
	}
	return err
}

type passwordChange struct {
	event       string
	actor       storage.Actor
	userID      string
	hash        string
	keepSession string
	// prepare runs within the write, and may refuse it.
	prepare func(*storage.User) error
}

// replacePassword ends the sessions twice: before the write, so that a crash cannot leave
// the old ones under the new password, and after it, for those that started in between.
func (f *Flows) replacePassword(ctx context.Context, change passwordChange) (*storage.User, error) {
	ctx = context.WithoutCancel(ctx)
	endSessions := func() error {
		_, err := f.Sessions.EndAll(ctx, storage.ReasonPasswordChange, change.actor, change.userID, change.keepSession)
		return err
	}
	if err := endSessions(); err != nil {
		return nil, err
	}
	user, err := f.Users.Store.Update(ctx, change.userID, func(user *storage.User) error {
		if err := change.prepare(user); err != nil {
			return err
		}
		user.PasswordHash = change.hash
		user.CredentialVersion++
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("store password: %w", err)
	}
	err = endSessions()
	f.Audit.Record(ctx, audit.Event{Type: change.event, Actor: change.actor, UserID: user.ID, SessionID: change.keepSession})
	f.afterwards(ctx, "send a notice", f.notifyPasswordChanged(ctx, user))
	f.afterwards(ctx, "drop links", f.dropLinks(ctx, user.ID))
	return user, err
}
