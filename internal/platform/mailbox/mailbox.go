// Package mailbox says when two e-mail addresses are the same mailbox.
package mailbox

import (
	"fmt"
	"net/mail"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

const maxLength = 254 // bytes, as in RFC 5321

// Parse returns an address as it is stored and shown: trimmed, composed and in lower case.
func Parse(typed string) (string, error) {
	trimmed := strings.TrimFunc(typed, isPadding)
	address := norm.NFC.String(strings.ToLower(trimmed))
	if address == "" {
		return "", problem.Invalid("email", "Enter an e-mail address.")
	}
	parsed, err := mail.ParseAddress(address)
	invisible := strings.ContainsFunc(address, func(r rune) bool { return !unicode.IsGraphic(r) || unicode.IsSpace(r) })
	if err != nil || parsed.Address != address || invisible || len(address) > maxLength || !utf8.ValidString(typed) {
		return "", problem.Invalid("email", "Enter an e-mail address like name@example.com.")
	}
	for _, r := range trimmed + norm.NFC.String(trimmed) {
		if becomesAnother(r) {
			return "", problem.Unfit("email", "The character {character} cannot be told from another in an address. Type the address in lower case.",
				"character", fmt.Sprintf("%c (%U)", r, r))
		}
	}
	return address, nil
}

// isPadding also covers the invisible marks that come along when an address is copied from a page.
func isPadding(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

// becomesAnother finds characters such as İ and the Kelvin sign, which folding would turn into a letter of someone else's address.
func becomesAnother(r rune) bool {
	lower := unicode.ToLower(r)
	return r > unicode.MaxASCII && (lower != r && unicode.ToUpper(lower) != r || len(norm.NFC.String(string(r))) == 1)
}

// Key is the same for all spellings of a parsed address, and for no other mailbox's. The store and the rate limits go by it.
func Key(address string) string { return withDomain(address, idna.Lookup.ToUnicode) }

// Spellings lists the keys under which a mailbox may be stored, the address's own first:
// a record from format 1 has the spelling that was typed.
func Spellings(address string) []string {
	spellings := []string{address}
	for _, other := range []string{Key(address), withDomain(address, idna.Lookup.ToASCII)} {
		if !slices.Contains(spellings, other) {
			spellings = append(spellings, other)
		}
	}
	return spellings
}

// withDomain leaves alone a domain that IDNA does not know, which then has no other spelling.
func withDomain(address string, respell func(string) (string, error)) string {
	local, domain, found := strings.Cut(address, "@")
	respelt, err := respell(domain)
	if !found || err != nil {
		return address
	}
	return local + "@" + respelt
}
