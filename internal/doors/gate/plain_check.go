package gate

import (
	"encoding/binary"
	"strconv"
	"strings"
)

// readPlainCheck is a short cut past encoding/json for the body that nearly every check has: the usual fields,
// with strings that need no escape. It refuses nothing. Any other body is not plain, and is left to that package.
func readPlainCheck(body string) (input checkInput, plain bool) {
	rest := plainJSON(body)
	for more := rest.skip('{'); more; more = rest.skip(',') {
		name, ok := rest.text()
		if !ok || !rest.skip(':') || !input.readPlainField(name, &rest) {
			break
		}
		if rest.skip('}') {
			return input, len(rest) == 0
		}
	}
	return checkInput{}, false
}

func (i *checkInput) readPlainField(name string, rest *plainJSON) bool {
	if name == "amount" {
		amount, ok := rest.number()
		i.Amount = &amount
		return ok
	}
	value, ok := rest.text()
	if name == "credential" {
		i.Credential = new(value)
		return ok
	}
	// A copy, since the ledger keeps a meter's name, and must not keep the credential with it.
	switch text := strings.Clone(value); name {
	case "audience":
		i.Audience = text
	case "scope":
		i.Scope = text
	case "feature":
		i.Feature = text
	case "meter":
		i.Meter = text
	case "idempotencyKey":
		i.IdempotencyKey = text
	case "idempotencyTtl":
		i.IdempotencyTTL = text
	default:
		return false
	}
	return ok
}

// plainJSON is what has yet to be read.
type plainJSON string

func (p *plainJSON) skipSpaces() {
	for len(*p) > 0 && (*p)[0] == ' ' {
		*p = (*p)[1:]
	}
}

// skip reads a mark, if that comes next.
func (p *plainJSON) skip(mark byte) bool {
	if p.skipSpaces(); len(*p) == 0 || (*p)[0] != mark {
		return false
	}
	*p = (*p)[1:]
	return true
}

// text reads a string of ASCII that has no escape, and needs none.
func (p *plainJSON) text() (value string, ok bool) {
	if !p.skip('"') {
		return "", false
	}
	value, rest, ok := strings.Cut(string(*p), `"`)
	*p = plainJSON(rest)
	return value, ok && !strings.Contains(value, `\`) && isPlainASCII(value)
}

// isPlainASCII reports that no byte is below a space or beyond ASCII. It takes eight at a time, as a token has a thousand.
// A byte beyond ASCII has its high bit set, and one below a space gets it when a space is subtracted.
func isPlainASCII(text string) bool {
	const spaces, highBits = 0x2020202020202020, 0x8080808080808080
	var seen uint64
	for ; len(text) >= 8; text = text[8:] {
		word := binary.LittleEndian.Uint64([]byte(text[:8]))
		seen |= word | (word - spaces)
	}
	for _, letter := range []byte(text) {
		seen |= uint64(letter | (letter - ' '))
	}
	return seen&highBits == 0
}

// number reads digits, of which JSON lets none follow a leading 0.
func (p *plainJSON) number() (value int64, ok bool) {
	p.skipSpaces()
	digits := string(*p)[:len(*p)-len(strings.TrimLeft(string(*p), "0123456789"))]
	*p = (*p)[len(digits):]
	value, err := strconv.ParseInt(digits, 10, 64)
	return value, err == nil && (digits[0] != '0' || len(digits) == 1)
}
