// Package factors holds the rules for authenticator apps (TOTP), recovery codes and passkeys.
package factors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/go-webauthn/webauthn/webauthn"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// Factors is the service. It is a signin.SecondFactor.
type Factors struct {
	Store   storage.Factors
	Spent   storage.SpentValues
	Users   *users.Users
	Limiter *ratelimit.Limiter
	Notices *notice.Notices
	Audit   *audit.Log
	Log     *slog.Logger

	// Secrets seals TOTP secrets in the store. Challenges and Ceremonies seal
	// the state that a caller carries from one step of a sign-in to the next.
	Secrets, Challenges, Ceremonies keys.Sealer
	RecoveryCodes                   keys.Hasher

	// SiteName labels the account in an authenticator app.
	SiteName string
	// RelyingParty comes from NewRelyingParty, and is nil where passkeys cannot work.
	RelyingParty *webauthn.WebAuthn
	Now          func() time.Time
}

// permitChange guards every change that users make to their own factors.
func (f *Factors) permitChange(ctx context.Context, caller *guard.Caller) error {
	if err := caller.Require(ctx, guard.Owner().Recently()); err != nil {
		return err
	}
	return f.Limiter.Take(ctx, ratelimit.Rule{Name: "factor-changes", Limit: 60, Window: time.Hour}, caller.User.ID)
}

// news is something that a user and the audit log should both hear of.
type news struct {
	event, detail string
	subject, text words.Text
}

func (f *Factors) noticeOf(ctx context.Context, actor storage.Actor, user *storage.User, what news) *notice.Notice {
	return &notice.Notice{
		Event: audit.Event{Type: what.event, Actor: actor, UserID: user.ID, Detail: what.detail},
		Mail:  f.Notices.Mailer.Warning(ctx, user, what.subject, what.text),
	}
}

// announcing makes a change that a user makes to their own factors, and tells of it.
func (f *Factors) announcing(ctx context.Context, caller *guard.Caller, what news, change func(context.Context) error) error {
	return f.Notices.Around(ctx, f.noticeOf(ctx, caller.Actor(), caller.User, what), change)
}

// Reseal takes over the secrets that were sealed under an earlier root secret.
func (f *Factors) Reseal(ctx context.Context, from keys.Sealer) error {
	return f.Store.Authenticators.UpdateAll(ctx, docstore.Query{}, func(app *storage.Authenticator) error {
		app.SealedSecret = f.Secrets.Reseal(app.SealedSecret, app.ID, from)
		return nil
	})
}

// voidSignIns ends the user's sign-ins that have begun but not finished.
func (f *Factors) voidSignIns(ctx context.Context, userID string) error {
	_, err := f.Users.Store.Update(ctx, userID, func(user *storage.User) error {
		user.CredentialVersion++
		return nil
	})
	if err != nil {
		return fmt.Errorf("void unfinished sign-ins: %w", err)
	}
	return nil
}

// authenticator returns the user's record, or an empty one, which is not enabled.
func (f *Factors) authenticator(ctx context.Context, userID string) (*storage.Authenticator, error) {
	found, err := f.Store.Authenticators.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return &storage.Authenticator{}, nil
	}
	if err != nil {
		return nil, fmt.Errorf("read authenticator: %w", err)
	}
	return found, nil
}

// accountLabel is how a user tells this account from others in an authenticator.
func accountLabel(user *storage.User) string { return cmp.Or(user.Email, user.Name, user.ID) }
