package accounts

import (
	"net/mail"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tollgate-id/tollgate/internal/problem"
)

const (
	maxEmailLength = 254 // bytes, as in RFC 5321
	maxNameLength  = 200 // characters
)

// NormalizeEmail returns the one form in which an address is stored and compared.
func NormalizeEmail(typed string) (string, error) {
	email := norm.NFC.String(strings.ToLower(strings.TrimFunc(typed, isPadding)))
	if email == "" {
		return "", problem.Invalid("email", "Enter an e-mail address.")
	}
	parsed, err := mail.ParseAddress(email)
	invisible := strings.ContainsFunc(email, func(r rune) bool { return !unicode.IsGraphic(r) || unicode.IsSpace(r) })
	if err != nil || parsed.Address != email || invisible || len(email) > maxEmailLength || !utf8.ValidString(typed) {
		return "", problem.Invalid("email", "Enter an e-mail address like name@example.com.")
	}
	return email, nil
}

// isPadding also covers the invisible marks that come along when an address is copied from a page.
func isPadding(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

// NormalizeName trims a person's name, which may be empty and in any script.
func NormalizeName(typed string) (string, error) {
	name := strings.TrimSpace(typed)
	if !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) }) {
		return "", problem.Invalid("name", "The name must be one line of text.")
	}
	if utf8.RuneCountInString(name) > maxNameLength {
		return "", problem.Invalid("name", "The name can have at most %d characters.", maxNameLength)
	}
	return name, nil
}
