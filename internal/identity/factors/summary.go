package factors

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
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

// SummarizeOwn describes the caller's factors.
func (f *Factors) SummarizeOwn(ctx context.Context, caller *guard.Caller) (Summary, error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return Summary{}, err
	}
	return f.Summarize(ctx, caller.User.ID)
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
	owner, err := f.holderOf(ctx, userID)
	if err != nil {
		return err
	}
	var kept error
	err = f.Notices.Around(ctx, f.noticeOf(ctx, actor, owner.user, news{
		event: "factors.reset", subject: words.T("Your two-factor settings were reset"),
		text: words.T("An administrator reset your account's authenticator app, recovery codes and passkeys. You can set them up again on your account's security page."),
	}), func(ctx context.Context) error {
		err := f.dropAuthenticator(ctx, userID)
		for _, passkey := range owner.passkeys {
			if err == nil {
				err = f.dropPasskey(ctx, passkey)
			}
		}
		if problem.IsRefusal(err) {
			kept = problem.New(http.StatusConflict, problem.From(err).Code, "All was removed but one passkey, which is this user's only way to sign in. They need a password first.")
			return nil
		}
		return err
	})
	return cmp.Or(err, kept)
}

// Holdings are this package's part in exporting and erasing an account.
func (f *Factors) Holdings() users.Holdings {
	return users.Holdings{
		{
			Name: "factors", Export: func(ctx context.Context, userID string) (any, error) { return f.Summarize(ctx, userID) },
			Erase: f.Store.Authenticators.Delete, OfHolder: true,
		},
		{Name: "passkeys", Lasting: f.namePasskeys, Erase: f.erasePasskeys},
	}
}

func (f *Factors) namePasskeys(ctx context.Context, userID string) ([]words.Text, error) {
	owner, err := f.holderOf(ctx, userID)
	var names []words.Text
	for _, passkey := range owner.passkeys {
		names = append(names, words.T("The passkey “{name}”", "name", passkey.Name))
	}
	return names, err
}

func (f *Factors) erasePasskeys(ctx context.Context, userID string) error {
	passkeys, err := f.storedPasskeys(ctx, userID)
	for _, passkey := range passkeys {
		err = errors.Join(err, f.Store.Passkeys.Delete(ctx, passkey.ID))
	}
	return err
}
