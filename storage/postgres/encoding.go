package postgres

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// PostgreSQL cannot take a field from JSON that has a NUL anywhere in it. So U+0000 is stored as U+0001 U+0001, and
// U+0001 as U+0001 U+0002, which keeps the order of texts. An escaped backslash is listed so that it starts no escape.
const (
	nul, storedNUL = `\u0000`, `\u0001\u0001`
	one, storedOne = `\u0001`, `\u0001\u0002`
	backslash      = `\\`
)

// encode returns the columns id, revision, expires_at and doc, with room for one more.
func encode(doc docstore.Document) ([][]byte, error) {
	data, err := docstore.Encode(doc)
	if err != nil {
		return nil, err
	}
	if bytes.Contains(data, []byte(`\u000`)) {
		data = []byte(strings.NewReplacer(backslash, backslash, nul, storedNUL, one, storedOne).Replace(string(data)))
	}
	if !utf8.Valid(data) { // from a type that writes its own JSON
		data = []byte(string(bytes.Runes(data)))
	}
	meta := doc.Metadata()
	var expiresAt []byte
	if !meta.ExpiresAt.IsZero() {
		expiresAt = number(meta.ExpiresAt.UnixMilli())
	}
	return append(make([][]byte, 0, 5), []byte(meta.ID), number(meta.Revision), expiresAt, data), nil
}

func decode(data []byte, into docstore.Document) error {
	if bytes.Contains(data, []byte(one)) {
		data = []byte(strings.NewReplacer(backslash, backslash, storedNUL, nul, storedOne, one).Replace(string(data)))
	}
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("decode document: %w", err)
	}
	return nil
}

// fieldText is what a field that holds text has in its index. No query has a NUL.
func fieldText(text string) []byte {
	text = strings.ReplaceAll(text, "\x01", "\x01\x02")
	if len(text) > indexedLength {
		characters := []rune(text)
		text = string(characters[:min(len(characters), indexedLength)])
	}
	return append([]byte{}, text...) // nil would be NULL
}

func number(value int64) []byte { return strconv.AppendInt(nil, value, 10) }
