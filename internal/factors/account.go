package factors

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/lifecycle"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Summary is how a user can sign in. It holds no secret.
type Summary struct {
	HasPassword       bool             `json:"hasPassword"`
	TOTPEnabled       bool             `json:"totpEnabled"`
	TOTPEnabledAt     time.Time        `json:"totpEnabledAt,omitzero"`
	RecoveryCodesLeft int              `json:"recoveryCodesLeft"`
	Passkeys          []PasskeySummary `json:"passkeys"`
}

// PasskeySummary describes one passkey.
type PasskeySummary struct {
	ID         string    `json:"id"`
	Name       string    `json:"name"`
	CreatedAt  time.Time `json:"createdAt"`
	LastUsedAt time.Time `json:"lastUsedAt,omitzero"`
}

func summarizePasskey(passkey *storage.Passkey) PasskeySummary {
	return PasskeySummary{ID: passkey.ID, Name: passkey.Name, CreatedAt: passkey.CreatedAt, LastUsedAt: passkey.LastUsedAt}
}

// Summarize describes a user's factors, for the user or an admin.
func (f *Factors) Summarize(ctx context.Context, userID string) (Summary, error) {
	owner, err := f.holderOf(ctx, userID)
	if err != nil {
		return Summary{}, err
	}
	app, err := f.authenticator(ctx, userID)
	if err != nil {
		return Summary{}, err
	}
	summary := Summary{
		HasPassword: owner.user.PasswordHash != "", TOTPEnabled: app.Enabled(), TOTPEnabledAt: app.EnabledAt,
		RecoveryCodesLeft: len(app.RecoveryHashes), Passkeys: make([]PasskeySummary, len(owner.passkeys)),
	}
	for i, passkey := range owner.passkeys {
		summary.Passkeys[i] = summarizePasskey(passkey)
	}
	return summary, nil
}

// Reset is an admin's removal of a user's authenticator app, recovery codes and passkeys. It ends no
// session. If a passkey is the user's last way in, all else goes and the error is LAST_SIGN_IN_METHOD.
func (f *Factors) Reset(ctx context.Context, actor storage.Actor, userID string) error {
	ctx = context.WithoutCancel(ctx)
	owner, err := f.holderOf(ctx, userID)
	if err != nil {
		return err
	}
	if err := f.dropAuthenticator(ctx, userID); err != nil {
		return err
	}
	// From here on something has changed, whether or not the rest succeeds.
	defer f.announce(ctx, actor, owner.user, news{
		event: "factors.reset", subject: "Your two-factor settings were reset",
		text: "An administrator reset your account's authenticator app, recovery codes and passkeys. You can set them up again on your account's security page.",
	})
	for _, passkey := range owner.passkeys {
		err := f.dropPasskey(ctx, passkey)
		if problem.IsRefusal(err) {
			return problem.New(http.StatusConflict, problem.From(err).Code, "All was removed but one passkey, which is this user's only way to sign in. They need a password first.")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Holding is this package's part in exporting and erasing an account.
func (f *Factors) Holding() lifecycle.Holding {
	return lifecycle.Holding{
		Name:   "factors",
		Export: func(ctx context.Context, userID string) (any, error) { return f.Summarize(ctx, userID) },
		Erase:  f.erase,
	}
}

func (f *Factors) erase(ctx context.Context, userID string) error {
	passkeys, err := f.storedPasskeys(ctx, userID)
	for _, passkey := range passkeys {
		err = errors.Join(err, f.Store.Passkeys.Delete(ctx, passkey.ID))
	}
	return errors.Join(err, f.Store.Authenticators.Delete(ctx, userID))
}
