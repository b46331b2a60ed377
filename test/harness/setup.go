package harness

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"
)

// SetupLink returns the link that a server without an admin has printed.
func (s *Server) SetupLink(t testing.TB) string {
	t.Helper()
	link := regexp.MustCompile(`http\S+/setup\?token=[\w-]+`).FindString(s.Logs())
	require.NotEmpty(t, link, "the server printed no set-up link")
	return link
}
