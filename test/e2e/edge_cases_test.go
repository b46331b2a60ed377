package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
)

func TestProtocolEdgeCases(t *testing.T) {
	t.Parallel()
	own := &harness.Client{ID: "own", Secret: "test-secret-of-own-0123456789"}
	server := harness.Start(t, harness.Options{Clients: fmt.Sprintf(`
  - {id: own, secret: %s, own_key: true}
  - {id: console, redirect_uris: [%q], scopes: [openid, admin], first_party: true}
`, own.Secret, harness.Callback)})
	user := server.AddUser(t)
	browser, spa := coreSignedIn(t, server, user), harness.SPA()

	t.Run("a spent code without its verifier ends nothing", func(t *testing.T) {
		sent := harness.NewAuthorization(spa)
		form := sent.Redemption(browser.Code(t, sent, user))
		issued := server.Post(t, spa, coreToken, form).Tokens(t)
		coreInvalidGrant(t, server.Post(t, spa, coreToken, harness.With(form, "code_verifier", "")))
		assert.True(t, server.Active(t, issued.Access))
	})

	t.Run("a client's own key is published before it signs", func(t *testing.T) {
		saved := coreKeys(t, server)
		coreVerify(t, saved, server.ClientToken(t, own))
	})

	t.Run("a refresh may repeat a scope that the user could not hand on", func(t *testing.T) {
		console := &harness.Client{ID: "console"}
		first := browser.Tokens(t, console, user, "scope", "openid admin")
		form := coreForm("grant_type", "refresh_token", "refresh_token", first.Refresh, "scope", "openid admin")
		assert.Equal(t, "openid", server.Post(t, console, coreToken, form).Tokens(t).Scope)
	})

	t.Run("no state makes a redirect too long for a proxy", func(t *testing.T) {
		for _, state := range []string{strings.Repeat("&", 2048), strings.Repeat("a", 100_000)} {
			reply := server.Do(t, harness.Request{URL: "/oauth2/authorize", Form: harness.NewAuthorization(spa, "state", state).Query})
			assert.Less(t, len(reply.Header.Get("Location")), 8000)
		}
	})

	t.Run("a client cannot take a user's ID as its subject", func(t *testing.T) {
		_, err := server.Try(t, "", "client", "add", "--id", user.ID)
		assert.Error(t, err)
	})
}
