package mail

import (
	"crypto/rand"
	"fmt"
	"math/big"
	"net/http"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

const maxGuesses = 5

// NewCode returns 8 random digits, for a person to read in a mail and type.
func NewCode() string {
	number, _ := rand.Int(rand.Reader, big.NewInt(1e8)) // rand.Reader is documented never to fail
	return fmt.Sprintf("%08d", number)
}

// TypedCode drops the spaces that typing and pasting add.
func TypedCode(typed string) string { return strings.Join(strings.Fields(typed), "") }

// CheckGuesses refuses a guess at a code that is one too many. count includes it.
func CheckGuesses(count int) error {
	if count > maxGuesses {
		return &problem.Problem{Status: http.StatusBadRequest, Code: "TOO_MANY_GUESSES", Field: "code", Message: "That was too many wrong codes. Ask for a new one."}
	}
	return nil
}

// WrongCode refuses a code.
func WrongCode() error {
	return &problem.Problem{Status: http.StatusBadRequest, Code: "INVALID_CODE", Field: "code", Message: "That is not the code in the latest mail."}
}

// WorksUntil gives a time and not a span, which a delayed mail would make untrue.
func WorksUntil(expiry time.Time) words.Text {
	return words.T("The link works once, until {time}.", "time", words.DateTime(expiry))
}
