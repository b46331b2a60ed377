package webhooks

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func FuzzRetryAfter(f *testing.F) {
	for _, seed := range []string{"120", "99999999999999999999", "-1", "Thu, 31 Jan 9999 12:00:00 GMT"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, header string) {
		require.LessOrEqual(t, askedPause(header, time.Unix(2e9, 0)), longestPause)
	})
}
