package mail

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzSMTPReply wants no mail given up but for a reply in the 500s.
func FuzzSMTPReply(f *testing.F) {
	for _, seed := range []string{"550 5.1.1 <a@example.com> unknown", "451 4.7.1 later", "554-5.7.1 relay denied", "EOF"} {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, reply string, toRecipient bool) {
		require.True(t, judge(reply, toRecipient) == passing || strings.HasPrefix(reply, "5"))
	})
}
