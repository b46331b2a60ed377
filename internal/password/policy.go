package password

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tollgate-id/tollgate/internal/problem"
)

// The bounds of a new password, in characters.
const (
	MinLength = 8
	MaxLength = 1024
)

// normalize makes a password the same whichever keyboard or system typed it.
func normalize(password string) string { return norm.NFKC.String(password) }

// Check refuses a password that is not fit to be set.
func Check(password string) error {
	if !utf8.ValidString(password) {
		return problem.Invalid("password", "The password is not valid UTF-8 text.")
	}
	length := utf8.RuneCountInString(norm.NFC.String(password))
	if length < MinLength {
		return problem.Invalid("password", "The password needs at least %d characters.", MinLength)
	}
	if length > MaxLength {
		return problem.Invalid("password", "The password can have at most %d characters.", MaxLength)
	}
	return nil
}
