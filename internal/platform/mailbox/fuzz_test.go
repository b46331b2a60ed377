package mailbox

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzAddress wants what is stored to parse as itself, fit in a header, and be found again under each of its spellings.
func FuzzAddress(f *testing.F) {
	for _, seed := range []string{" Ada@Example.com\u200b", "a@bücher.example", "a@xn--bcher-kva.example", `"a b"@example.com`, "İ@example.com", "e\u0301@example.com", "a@b\r\nBcc: c@d"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		address, err := Parse(typed)
		if err != nil {
			return
		}
		require.False(t, strings.ContainsAny(address, "\r\n\x00 <>,"), "%q", address)
		again, err := Parse(address)
		require.NoError(t, err, "%q", address)
		require.Equal(t, address, again)
		for _, spelling := range Spellings(address) {
			require.Equal(t, Key(address), Key(spelling), "%q", spelling)
		}
	})
}
