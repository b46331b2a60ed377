package factors

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// CodeInvalidChallenge is the problem code for a sign-in or ceremony that has to start again.
const CodeInvalidChallenge = "INVALID_CHALLENGE"

// clockSlack keeps the note that something was used past its expiry, for nodes whose clocks are behind.
const clockSlack = 5 * time.Minute

// Door is where a challenge is answered.
type Door int

// The doors.
const (
	HostedPage Door = iota
	JSONAPI
)

// challenge travels sealed, so making one writes nothing.
type challenge struct {
	Nonce             string    `json:"nonce"`
	UserID            string    `json:"user"`
	CredentialVersion int       `json:"version"`
	AMR               []string  `json:"amr"`
	AppID             string    `json:"app,omitempty"`
	TeamID            string    `json:"team,omitempty"`
	ExpiresAt         time.Time `json:"expires"`
}

// Attempt is a sign-in that waits for its code.
type Attempt struct {
	User *storage.User
	signin.Destination

	challenge challenge
}

// InvalidChallenge is the refusal with CodeInvalidChallenge.
func InvalidChallenge() error {
	return problem.New(http.StatusUnauthorized, CodeInvalidChallenge, "This sign-in has expired or is already finished. Sign in again.")
}

// Challenge implements signin.SecondFactor.
func (f *Factors) Challenge(ctx context.Context, proof signin.Proof, destination signin.Destination) (string, error) {
	app, err := f.authenticator(ctx, proof.User.ID)
	if err != nil || !app.Enabled() {
		return "", err
	}
	return f.Challenges.SealJSON(challenge{
		Nonce: rand.Text(), UserID: proof.User.ID, CredentialVersion: proof.User.CredentialVersion,
		AMR: proof.AMR, AppID: destination.AppID, TeamID: destination.TeamID, ExpiresAt: f.Now().Add(signin.ChallengeTTL),
	})
}

// Resume opens a challenge that was made for this door. It spends nothing.
func (f *Factors) Resume(ctx context.Context, door Door, sealed string) (Attempt, error) {
	var opened challenge
	if f.Challenges.OpenJSON(sealed, &opened) != nil || !f.Now().Before(opened.ExpiresAt) || (opened.AppID != "") != (door == JSONAPI) {
		return Attempt{}, InvalidChallenge()
	}
	user, err := f.Users.Store.Get(ctx, opened.UserID)
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return Attempt{}, fmt.Errorf("read user: %w", err)
	}
	if err != nil || user.CredentialVersion != opened.CredentialVersion {
		return Attempt{}, InvalidChallenge()
	}
	return Attempt{User: user, Destination: signin.Destination{AppID: opened.AppID, TeamID: opened.TeamID}, challenge: opened}, nil
}

// Answer completes an attempt with a TOTP code or a recovery code. After a wrong one the challenge can be tried again.
func (f *Factors) Answer(ctx context.Context, attempt Attempt, typed string) (signin.Proof, error) {
	// Hanging up must not keep a guess out of the audit log.
	ctx = context.WithoutCancel(ctx)
	user, code := attempt.User, normalizeCode(typed)
	// This limit only bounds the work. It is by network, so that it cannot be used up for the owner.
	flood, sender := ratelimit.Rule{Name: "second-factor", Limit: 20, Window: 15 * time.Minute}, ratelimit.Network(ctx)+" "+user.ID
	if err := f.Limiter.Check(ctx, flood, sender); err != nil {
		return signin.Proof{}, err
	}
	app, outcome, err := f.spendAndTell(ctx, attempt, code)
	if err != nil {
		return signin.Proof{}, err
	}
	if outcome != accepted {
		f.Audit.Record(ctx, audit.Event{Type: audit.SignInFailed, UserID: user.ID, ClientID: attempt.AppID, Reason: CodeInvalidCode, Detail: signin.MethodOTP})
		if outcome == wrong && !isRecoveryCode(code) && app.Failures == failuresBeforePause {
			paused := f.noticeOf(ctx, storage.ActorSystem, user, news{
				event: "totp.paused", subject: words.T("Wrong codes were entered for your account"),
				text: words.Join(words.T("Someone passed the first step of signing in to your account, then entered several wrong codes."),
					words.T("Codes from your authenticator app are paused for a while. Recovery codes and passkeys still work.")),
			})
			// The pause is stored, and there is no knowing of it beforehand.
			if err := f.Notices.Around(ctx, paused, func(context.Context) error { return nil }); err != nil {
				return signin.Proof{}, err
			}
		}
		if err := f.Limiter.Take(ctx, flood, sender); err != nil {
			return signin.Proof{}, err
		}
		return signin.Proof{}, outcome.refusal(http.StatusUnauthorized)
	}
	return signin.Proof{User: user, AMR: slices.Concat(attempt.challenge.AMR, []string{signin.MethodOTP, signin.MethodMultiFactor})}, nil
}

// spendAndTell is spend, with a notice if a recovery code is accepted.
func (f *Factors) spendAndTell(ctx context.Context, attempt Attempt, code string) (app *storage.Authenticator, outcome verdict, err error) {
	if !isRecoveryCode(code) {
		return f.spend(ctx, attempt.challenge, code)
	}
	used := func(left words.Text) *notice.Notice {
		return f.noticeOf(ctx, storage.UserActor(attempt.User.ID), attempt.User, news{
			event: "recovery_code.used", subject: words.T("A recovery code was used"),
			text: words.Join(words.T("A recovery code was used to sign in to your account."), left),
		})
	}
	told := used(words.T("You have one fewer, and can make new ones on your account's security page. // recovery codes"))
	err = f.Notices.Around(ctx, told, func(ctx context.Context) error {
		if app, outcome, err = f.spend(ctx, attempt.challenge, code); err != nil || outcome != accepted {
			return cmp.Or(err, notice.ErrNothing)
		}
		told.Event.Detail = fmt.Sprintf("%d left", len(app.RecoveryHashes))
		told.Mail = used(words.T("You have {number} left, and can make new ones on your account's security page. // recovery codes", "number", len(app.RecoveryHashes))).Mail
		return nil
	})
	return app, outcome, err
}

// spend uses up the code and the challenge in one write, so that neither is lost without the other.
func (f *Factors) spend(ctx context.Context, asked challenge, code string) (*storage.Authenticator, verdict, error) {
	var outcome verdict
	app, err := f.Store.Authenticators.Update(ctx, asked.UserID, func(app *storage.Authenticator) error {
		if !app.Enabled() || slices.ContainsFunc(app.Answered, func(old storage.AnsweredChallenge) bool { return old.Nonce == asked.Nonce }) {
			return InvalidChallenge()
		}
		var err error
		if isRecoveryCode(code) {
			outcome = f.tryRecoveryCode(app, code)
		} else if outcome, err = f.tryTOTP(app, code); err != nil {
			return err
		}
		if outcome == accepted {
			app.Answered = slices.DeleteFunc(app.Answered, func(old storage.AnsweredChallenge) bool { return f.Now().After(old.Until) })
			app.Answered = append(app.Answered, storage.AnsweredChallenge{Nonce: asked.Nonce, Until: asked.ExpiresAt.Add(clockSlack)})
		}
		return nil
	})
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, wrong, InvalidChallenge()
	}
	if err != nil {
		return nil, wrong, fmt.Errorf("answer challenge: %w", err)
	}
	return app, outcome, nil
}
