package credentials

import (
	"context"
	"fmt"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Lasting names all that a new password leaves in the caller's account, and that gives access.
func (f *Flows) Lasting(ctx context.Context, caller *guard.Caller) ([]words.Text, error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return nil, err
	}
	return f.Holdings.Lasting(ctx, caller.User.ID)
}

// EndLasting removes all of that, and ends every cookie and token but the caller's. The password and the authenticator app stay.
func (f *Flows) EndLasting(ctx context.Context, caller *guard.Caller) error {
	if err := caller.Require(ctx, ChangeNeed()); err != nil {
		return err
	}
	if caller.User.PasswordHash == "" {
		return problem.New(http.StatusConflict, "LAST_SIGN_IN_METHOD", "This would remove every way to sign in. Set a password first.")
	}
	if err := f.limitChanges(ctx, "access", caller.User.ID); err != nil {
		return err
	}
	var user *storage.User
	told := &notice.Notice{
		Event: audit.Event{Type: "user.access_ended", Actor: caller.Actor(), UserID: caller.User.ID, SessionID: caller.Session.ID},
		Mail: f.Mailer.Warning(ctx, caller.User, words.T("All other access to your account was ended"),
			words.T("Your other devices were signed out, and your API keys and apps, consents, passkeys and linked accounts were removed. Only your password signs in now.")),
	}
	err := f.Notices.Around(ctx, told, func(ctx context.Context) (err error) {
		user, err = f.Users.Store.Update(ctx, caller.User.ID, func(user *storage.User) error {
			user.Methods = nil
			user.CredentialVersion++
			return nil
		})
		if err != nil {
			return fmt.Errorf("remove the ways to sign in: %w", err)
		}
		if err := caller.EndOthers(ctx, storage.ReasonSecurityBreach); err != nil {
			return err
		}
		return f.Holdings.EraseLasting(ctx, user.ID)
	})
	if err != nil {
		return err
	}
	return caller.Resume(ctx, user)
}
