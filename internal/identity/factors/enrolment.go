package factors

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"net/http"
	"strings"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/totp"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	enrolmentTTL = 30 * time.Minute
	secretBytes  = 20 // as RFC 4226 recommends

	qrPixels = 400
	qrMargin = 40
)

// Enrolment is what an authenticator app needs, in three forms.
type Enrolment struct {
	// Secret is in base32.
	Secret string `json:"secret"`
	URL    string `json:"otpauthUrl"`
	// QRCode is URL as a PNG in a data URL.
	QRCode string `json:"qrCode"`
}

// The problem codes for an authenticator app that is on, or off, when it should not be.
const (
	CodeAlreadyEnabled = "MFA_ALREADY_ENABLED"
	CodeNotEnabled     = "MFA_NOT_ENABLED"
)

func alreadyEnabled() error {
	return problem.New(http.StatusConflict, CodeAlreadyEnabled, "Two-factor authentication is already on. Turn it off first to use another app.")
}

func notEnabled() error {
	return problem.New(http.StatusConflict, CodeNotEnabled, "Two-factor authentication is not on.")
}

// BeginTOTP gives a secret that counts for nothing until ConfirmTOTP. A cookie or
// grant that asks again gets the same one, so a reloaded page still fits the app.
func (f *Factors) BeginTOTP(ctx context.Context, caller *guard.Caller) (Enrolment, error) {
	if err := f.permitChange(ctx, caller); err != nil {
		return Enrolment{}, err
	}
	pending, err := f.Store.Authenticators.Upsert(ctx, caller.User.ID, func(app *storage.Authenticator) error {
		if app.Enabled() {
			return alreadyEnabled()
		}
		if app.ShownTo == caller.Credential() {
			return docstore.ErrUnchanged
		}
		secret := make([]byte, secretBytes)
		_, _ = rand.Read(secret) // documented never to fail
		*app = storage.Authenticator{Meta: app.Meta, SealedSecret: f.Secrets.Seal(secret, app.ID), EnrollingSession: caller.Session.ID, ShownTo: caller.Credential()}
		app.ExpiresAt = f.Now().Add(enrolmentTTL)
		return nil
	})
	if err != nil {
		return Enrolment{}, fmt.Errorf("begin enrolment: %w", err)
	}
	secret, err := f.Secrets.Open(pending.SealedSecret, pending.ID)
	if err != nil {
		return Enrolment{}, err
	}
	// Apps split the label at its colon.
	label := strings.NewReplacer(":", " ").Replace
	key, err := totp.Generate(totp.GenerateOpts{Issuer: label(f.SiteName), AccountName: label(accountLabel(caller.User)), Secret: secret, Period: stepSeconds})
	if err != nil {
		return Enrolment{}, fmt.Errorf("build the otpauth URL: %w", err)
	}
	qrCode, err := drawQRCode(key)
	return Enrolment{Secret: key.Secret(), URL: key.URL(), QRCode: qrCode}, err
}

// drawQRCode adds the white margin without which a code on a dark page does not scan.
func drawQRCode(key *otp.Key) (string, error) {
	code, err := key.Image(qrPixels, qrPixels)
	if err != nil {
		return "", fmt.Errorf("draw QR code: %w", err)
	}
	canvas := image.NewGray(code.Bounds().Inset(-qrMargin))
	draw.Draw(canvas, canvas.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(canvas, code.Bounds(), code, image.Point{}, draw.Src)
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, canvas); err != nil {
		return "", fmt.Errorf("encode QR code: %w", err)
	}
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes()), nil
}

// ConfirmTOTP turns the second factor on if code fits the secret from BeginTOTP, and returns the recovery codes.
// The caller's credential, and no other, then counts as having shown it.
func (f *Factors) ConfirmTOTP(ctx context.Context, caller *guard.Caller, code string) ([]string, error) {
	if err := f.permitChange(ctx, caller); err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx)
	codes, hashes := f.newRecoveryCodes(caller.User.ID)
	err := f.announcing(ctx, caller, news{
		event: audit.TOTPEnabled, subject: words.T("Two-factor authentication is on"),
		text: words.T("An authenticator app was added to your account. Signing in now needs a code from it, a recovery code or a passkey."),
	}, func(ctx context.Context) error { return f.enable(ctx, caller, normalizeCode(code), hashes) })
	if err != nil {
		return nil, err
	}
	// The factor is on by now, so the user must get the codes whatever else fails.
	if err := errors.Join(f.voidSignIns(ctx, caller.User.ID), caller.Proved(ctx, signin.MethodOTP, signin.MethodMultiFactor)); err != nil {
		f.Log.ErrorContext(ctx, "a step after an enrolment failed", "user", caller.User.ID, "error", err)
	}
	return codes, nil
}

func (f *Factors) enable(ctx context.Context, caller *guard.Caller, code string, recoveryHashes []string) error {
	var outcome verdict
	_, err := f.Store.Authenticators.Update(ctx, caller.User.ID, func(app *storage.Authenticator) error {
		if app.Enabled() {
			return alreadyEnabled()
		}
		var err error
		if outcome, err = f.tryTOTP(app, code); err == nil && outcome == accepted {
			app.EnabledAt, app.ExpiresAt, app.EnrollingSession, app.RecoveryHashes = f.Now(), time.Time{}, caller.Session.ID, recoveryHashes
		}
		return err
	})
	switch {
	case errors.Is(err, docstore.ErrNotFound):
		return problem.New(http.StatusConflict, "MFA_NOT_STARTED", "The set-up has expired or was never begun. Start again with a new QR code.")
	case err != nil:
		return fmt.Errorf("confirm enrolment: %w", err)
	case outcome != accepted:
		// Not a 401, which would tell an app that its access token is bad.
		return outcome.refusal(http.StatusBadRequest)
	}
	return nil
}

// DisableTOTP removes the authenticator app and the recovery codes.
func (f *Factors) DisableTOTP(ctx context.Context, caller *guard.Caller) error {
	if err := f.permitChange(ctx, caller); err != nil {
		return err
	}
	app, err := f.authenticator(ctx, caller.User.ID)
	if err != nil {
		return err
	}
	if !app.Enabled() {
		return notEnabled()
	}
	return f.announcing(ctx, caller, news{
		event: "totp.disabled", subject: words.T("Two-factor authentication is off"),
		text: words.T("The authenticator app and the recovery codes were removed from your account. Signing in no longer needs a code."),
	}, func(ctx context.Context) error { return f.dropAuthenticator(ctx, caller.User.ID) })
}

// dropAuthenticator voids the challenges first, as the record is what remembers which have been answered.
func (f *Factors) dropAuthenticator(ctx context.Context, userID string) error {
	if err := f.voidSignIns(ctx, userID); err != nil {
		return err
	}
	if err := f.Store.Authenticators.Delete(ctx, userID); err != nil {
		return fmt.Errorf("delete authenticator: %w", err)
	}
	return nil
}
