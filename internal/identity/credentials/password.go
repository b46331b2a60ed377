package credentials

import (
	"context"
	"fmt"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// ChangePassword replaces the user's password, or sets their first, and ends every cookie and token but the caller's.
func (f *Flows) ChangePassword(ctx context.Context, caller *guard.Caller, oldPassword, newPassword string) error {
	if err := caller.Require(ctx, ChangeNeed()); err != nil {
		return err
	}
	checked := caller.User
	if checked.Email == "" {
		return emailRequired()
	}
	if err := f.limitChanges(ctx, "password", checked.ID); err != nil {
		return err
	}
	if err := f.verifyOld(ctx, checked, oldPassword); err != nil {
		return err
	}
	hash, err := f.hashNew(ctx, newPassword, checked.Email)
	if err != nil {
		return err
	}
	user, err := f.replacePassword(ctx, passwordChange{
		event: audit.Event{Type: "password.changed", Actor: caller.Actor(), SessionID: caller.Session.ID}, user: checked, hash: hash,
		endAccess: func(ctx context.Context) error { return caller.EndOthers(ctx, storage.ReasonPasswordChange) },
		prepare: func(user *storage.User) error {
			if user.CredentialVersion != checked.CredentialVersion {
				return problem.New(http.StatusConflict, "CREDENTIALS_CHANGED", "The account's sign-in details have just changed. Try again.")
			}
			return nil
		},
	})
	if err != nil {
		return err
	}
	return caller.Resume(ctx, user)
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
	if problem.Has(err, users.CodeInvalidCredentials) {
		return &problem.Problem{Status: http.StatusBadRequest, Code: users.CodeInvalidCredentials, Field: "currentPassword", Message: "The current password is wrong."}
	}
	return err
}

type passwordChange struct {
	event audit.Event
	user  *storage.User
	hash  string
	// evicts is set if endAccess removes all the credentials of the account's earlier holder.
	evicts bool
	// endAccess ends what rested on the old password.
	endAccess func(context.Context) error
	// prepare runs within the write, and may refuse it.
	prepare func(*storage.User) error
}

func (f *Flows) endingSessions(actor storage.Actor, userID string) func(context.Context) error {
	return func(ctx context.Context) error {
		_, err := f.Sessions.EndAll(ctx, storage.ReasonPasswordChange, actor, userID)
		return err
	}
}

// replacePassword ends access twice: before the write, so that a crash cannot leave
// the old under the new password, and after it, for what began in between.
func (f *Flows) replacePassword(ctx context.Context, change passwordChange) (user *storage.User, err error) {
	ctx, change.event.UserID = context.WithoutCancel(ctx), change.user.ID
	if err := change.endAccess(ctx); err != nil {
		return nil, err
	}
	lasting, err := f.Holdings.Lasting(ctx, change.user.ID)
	if err != nil {
		return nil, err
	}
	err = f.Notices.Around(ctx, &notice.Notice{Event: change.event, Mail: f.passwordChangedMail(ctx, change, lasting)}, func(ctx context.Context) error {
		user, err = f.Users.Store.Update(ctx, change.user.ID, func(user *storage.User) error {
			if err := change.prepare(user); err != nil {
				return err
			}
			user.PasswordHash = change.hash
			user.CredentialVersion++
			return nil
		})
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("store password: %w", err)
	}
	f.afterwards(ctx, "drop links", f.dropLinks(ctx, user.ID))
	return user, change.endAccess(ctx)
}
