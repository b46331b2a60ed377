package factors

import (
	"encoding/base32"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/hotp"
	"golang.org/x/text/unicode/norm"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	stepSeconds = 30
	codeDigits  = otp.DigitsSix

	// From the failuresBeforePause-th wrong code in a row, each starts a pause twice as long as the last.
	failuresBeforePause = 5
	firstPause          = time.Minute
	longestPause        = 4 * time.Hour
)

// CodeInvalidCode is the problem code for a wrong or used code.
const CodeInvalidCode = "INVALID_CODE"

// verdict is not an error, because a wrong code must be counted, and an error would cancel that write.
type verdict int

const (
	wrong verdict = iota
	replayed
	accepted
)

func (v verdict) refusal(status int) error {
	message := words.Mark("That code is not right. Check it and try again.")
	if v == replayed {
		message = words.Mark("That code has been used. Wait for the app to show the next one.")
	}
	return &problem.Problem{Status: status, Code: CodeInvalidCode, Field: "code", Message: message}
}

// normalizeCode drops what typing and pasting add: spaces, dashes, capitals, full-width forms and invisible marks.
func normalizeCode(typed string) string {
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.White_Space, unicode.Dash, unicode.Cf) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(typed))
}

// tryTOTP judges a normalised code, and notes the outcome in app. Run it within an
// update, and tell the verdict only once that is stored: then no guess goes uncounted.
func (f *Factors) tryTOTP(app *storage.Authenticator, code string) (verdict, error) {
	now := f.Now()
	if now.Before(app.PausedUntil) {
		paused := problem.From(ratelimit.Refusal(app.PausedUntil.Sub(now)))
		if len(app.RecoveryHashes) > 0 {
			paused.Message += " A recovery code works now."
		}
		return wrong, paused
	}
	secret, err := f.Secrets.Open(app.SealedSecret, app.ID)
	if err != nil {
		return wrong, err
	}
	step, found, err := findStep(secret, code, now)
	switch {
	case err != nil:
		return wrong, err
	case !found:
		if app.Failures++; app.Failures >= failuresBeforePause {
			app.PausedUntil = now.Add(pauseAfter(app.Failures))
		}
		return wrong, nil
	case step <= app.LastStep:
		return replayed, nil
	}
	app.LastStep = step
	forgiveFailures(app)
	return accepted, nil
}

func forgiveFailures(app *storage.Authenticator) { app.Failures, app.PausedUntil = 0, time.Time{} }

func pauseAfter(failures int) time.Duration {
	const enoughDoublings = 16 // past longestPause, and far from an overflow
	return min(firstPause<<min(failures-failuresBeforePause, enoughDoublings), longestPause)
}

// findStep allows the app's clock to be one step off either way.
func findStep(secret []byte, code string, now time.Time) (step int64, found bool, err error) {
	if len(code) != codeDigits.Length() {
		return 0, false, nil
	}
	encoded, present := base32.StdEncoding.EncodeToString(secret), now.Unix()/stepSeconds
	for step := present - 1; step <= present+1; step++ {
		matches, err := hotp.ValidateCustom(code, uint64(step), encoded, hotp.ValidateOpts{Digits: codeDigits, Algorithm: otp.AlgorithmSHA1}) //nolint:gosec // after 1970
		if err != nil {
			return 0, false, fmt.Errorf("check code: %w", err)
		}
		if matches {
			return step, true, nil
		}
	}
	return 0, false, nil
}
