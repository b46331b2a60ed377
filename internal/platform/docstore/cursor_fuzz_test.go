package docstore

import (
	"encoding/base64"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
)

// FuzzCursor wants only a position that any store can be asked for.
func FuzzCursor(f *testing.F) {
	for _, seed := range []string{`{"i":"a"}`, `{"i":"a","o":{"t":"2030-01-31T12:00:00Z"}}`, `{"i":"\u0000"}`, `{"i":"a","o":{"s":"\ud800"}}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		position, err := parseCursor(base64.RawURLEncoding.EncodeToString(data))
		if err != nil {
			require.ErrorIs(t, err, ErrBadCursor)
			return
		}
		text := position.ID + position.Order.Text
		require.True(t, position.ID != "" && utf8.ValidString(text) && !strings.Contains(text, "\x00"))
	})
}
