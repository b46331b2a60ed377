package password

import (
	_ "embed"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// The bounds of a new password, in characters.
const (
	MinLength = 8
	MaxLength = 1024
)

// longestCommonRun is the length up to which a run is among the first guesses.
const longestCommonRun = 16

// common has a password a line, in lower case. It is searched where it lies in the binary,
// so it takes no heap. common.LICENSE says where it is from.
//
//go:embed common.txt
var common string

// normalize makes a password the same whichever keyboard or system typed it.
func normalize(password string) string { return norm.NFKC.String(password) }

// Check refuses a password that is not fit to be set for the user with this address.
func Check(password, email string) error {
	if !utf8.ValidString(password) {
		return problem.Invalid("password", "The password is not valid UTF-8 text.")
	}
	length := utf8.RuneCountInString(norm.NFC.String(password))
	if length < MinLength {
		return problem.Unfit("password", "The password needs at least {least} characters.", "least", MinLength)
	}
	if length > MaxLength {
		return problem.Unfit("password", "The password can have at most {most} characters.", "most", strconv.Itoa(MaxLength))
	}
	if asAddress, err := mailbox.Parse(normalize(password)); err == nil && mailbox.Key(asAddress) == mailbox.Key(normalize(email)) {
		return problem.Invalid("password", "The password must not be the e-mail address, which is guessed first. Choose another.")
	}
	if isCommon(password) {
		return problem.Invalid("password", "This password is among the most common ones, which are guessed first. Choose another.")
	}
	return nil
}

func isCommon(password string) bool {
	folded := strings.ToLower(strings.TrimSpace(normalize(password)))
	for line := range strings.Lines(common) {
		if strings.TrimSpace(line) == folded {
			return true
		}
	}
	return len(folded) <= longestCommonRun && isRun(folded)
}

// isRun finds what the list leaves out, such as 00000000, abcdefgh and 87654321.
func isRun(text string) bool {
	for i := 2; i < len(text); i++ {
		if step := int(text[i]) - int(text[i-1]); step < -1 || step > 1 || step != int(text[1])-int(text[0]) {
			return false
		}
	}
	return true
}
