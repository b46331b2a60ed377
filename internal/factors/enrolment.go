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

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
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

func alreadyEnabled() error {
	return problem.New(http.StatusConflict, "MFA_ALREADY_ENABLED", "Two-factor authentication is already on. Turn it off first to use another app.")
}

func notEnabled() error {
	return problem.New(http.StatusConflict, "MFA_NOT_ENABLED", "Two-factor authentication is not on.")
}

// BeginTOTP gives a secret that counts for nothing until ConfirmTOTP. A session
// that asks again gets the same one, so a reloaded page still fits the app.
func (f *Factors) BeginTOTP(ctx context.Context, current sessions.Current) (Enrolment, error) {
	if err := f.permitChange(ctx, current); err != nil {
		return Enrolment{}, err
	}
	pending, err := f.Store.Authenticators.Upsert(ctx, current.User.ID, func(app *storage.Authenticator) error {
		if app.Enabled() {
			return alreadyEnabled()
		}
		if app.EnrollingSession == current.Session.ID {
			return docstore.ErrUnchanged
		}
		secret := make([]byte, secretBytes)
		_, _ = rand.Read(secret) // documented never to fail
		*app = storage.Authenticator{Meta: app.Meta, SealedSecret: f.Secrets.Seal(secret, app.ID), EnrollingSession: current.Session.ID}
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
	key, err := totp.Generate(totp.GenerateOpts{Issuer: label(f.SiteName), AccountName: label(accountLabel(current.User)), Secret: secret, Period: stepSeconds})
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
func (f *Factors) ConfirmTOTP(ctx context.Context, current sessions.Current, code string) ([]string, error) {
	if err := f.permitChange(ctx, current); err != nil {
		return nil, err
	}
	ctx = context.WithoutCancel(ctx)
	codes, hashes := f.newRecoveryCodes(current.User.ID)
	var outcome verdict
	_, err := f.Store.Authenticators.Update(ctx, current.User.ID, func(app *storage.Authenticator) error {
		if app.Enabled() {
			return alreadyEnabled()
		}
		var err error
		if outcome, err = f.tryTOTP(app, normalizeCode(code)); err == nil && outcome == accepted {
			app.EnabledAt, app.ExpiresAt, app.EnrollingSession, app.RecoveryHashes = f.Now(), time.Time{}, "", hashes
		}
		return err
	})
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.New(http.StatusConflict, "MFA_NOT_STARTED", "The set-up has expired or was never begun. Start again with a new QR code.")
	}
	if err != nil {
		return nil, fmt.Errorf("confirm enrolment: %w", err)
	}
	if outcome != accepted {
		// Not a 401, which would tell an app that its access token is bad.
		return nil, outcome.refusal(http.StatusBadRequest)
	}
	// The factor is on by now, so the user must get the codes whatever else fails.
	if err := f.voidSignIns(ctx, current.User.ID); err != nil {
		f.Log.ErrorContext(ctx, "sign-ins from before an enrolment may still finish", "user", current.User.ID, "error", err)
	}
	f.announce(ctx, storage.UserActor(current.User.ID), current.User, news{
		event: "totp.enabled", subject: "Two-factor authentication is on",
		text: "An authenticator app was added to your account. Signing in now needs a code from it, a recovery code or a passkey.",
	})
	return codes, nil
}

// DisableTOTP removes the authenticator app and the recovery codes.
func (f *Factors) DisableTOTP(ctx context.Context, current sessions.Current) error {
	if err := f.permitChange(ctx, current); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	app, err := f.authenticator(ctx, current.User.ID)
	if err != nil {
		return err
	}
	if !app.Enabled() {
		return notEnabled()
	}
	if err := f.dropAuthenticator(ctx, current.User.ID); err != nil {
		return err
	}
	f.announce(ctx, storage.UserActor(current.User.ID), current.User, news{
		event: "totp.disabled", subject: "Two-factor authentication is off",
		text: "The authenticator app and the recovery codes were removed from your account. Signing in no longer needs a code.",
	})
	return nil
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
