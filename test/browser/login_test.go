package browser

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
)

func TestLoginPage(t *testing.T) {
	t.Parallel()
	tab := chrome.New(t)
	server := harness.Start(t, harness.Options{})
	tab.Open(server.URL + "/login")
	tab.Inspect("login")
	tab.SignIn(server.AddUser(t))
	assert.NotEqual(t, "/login", tab.URL().Path)
}
