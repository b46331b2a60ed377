package factors

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	recoveryCodeCount = 10
	// recoveryCodeLength is in base32 characters. At 80 bits a code cannot be guessed, so it works during a pause.
	recoveryCodeLength = 16
)

// InGroups breaks a code or key into fours, for reading.
func InGroups(text, separator string) string {
	var groups []string
	for group := range slices.Chunk([]byte(text), 4) {
		groups = append(groups, string(group))
	}
	return strings.Join(groups, separator)
}

func (f *Factors) newRecoveryCodes(userID string) (codes, hashes []string) {
	for range recoveryCodeCount {
		code := strings.ToLower(rand.Text()[:recoveryCodeLength])
		codes, hashes = append(codes, InGroups(code, "-")), append(hashes, f.hashRecoveryCode(userID, code))
	}
	return codes, hashes
}

// hashRecoveryCode reads the digits that base32 lacks as the letters that they resemble.
func (f *Factors) hashRecoveryCode(userID, code string) string {
	return f.RecoveryCodes.Text(userID + " " + strings.NewReplacer("0", "o", "1", "l").Replace(code))
}

// tryRecoveryCode is tryTOTP for a recovery code.
func (f *Factors) tryRecoveryCode(app *storage.Authenticator, code string) verdict {
	at := slices.Index(app.RecoveryHashes, f.hashRecoveryCode(app.ID, code))
	if at < 0 {
		return wrong
	}
	app.RecoveryHashes = slices.Delete(app.RecoveryHashes, at, at+1)
	forgiveFailures(app)
	return accepted
}

// ReplaceRecoveryCodes returns new codes. The old ones stop working.
func (f *Factors) ReplaceRecoveryCodes(ctx context.Context, caller *guard.Caller) ([]string, error) {
	if err := f.permitChange(ctx, caller); err != nil {
		return nil, err
	}
	codes, hashes := f.newRecoveryCodes(caller.User.ID)
	err := f.announcing(ctx, caller, news{
		event: "recovery_codes.replaced", subject: words.T("You have new recovery codes"),
		text: words.T("New recovery codes were made for your account. The old ones no longer work."),
	}, func(ctx context.Context) error {
		_, err := f.Store.Authenticators.Update(ctx, caller.User.ID, func(app *storage.Authenticator) error {
			if !app.Enabled() {
				return notEnabled()
			}
			app.RecoveryHashes = hashes
			return nil
		})
		return err
	})
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, notEnabled()
	}
	if err != nil {
		return nil, fmt.Errorf("replace recovery codes: %w", err)
	}
	return codes, nil
}

// isRecoveryCode tells the two kinds of normalised code apart, so that one field takes both.
func isRecoveryCode(code string) bool { return len(code) == recoveryCodeLength }
