package conformance

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

// plan runs modules in one response mode. Those that need no sign-in of their own share browser.
type plan struct {
	*harness.Server
	user    harness.User
	browser *harness.Browser
	mode    string
}

func relyingParty() *harness.Client {
	return &harness.Client{ID: "rp", Secret: strings.Repeat("rp", 10)}
}

func TestPlans(t *testing.T) {
	t.Parallel()
	logouts := listen(t)
	s := harness.Start(t, harness.Options{
		Config: "registration: {mode: open}\nrate_limits: {scale: 100}",
		Clients: logouts.clientEntry() + "  - {id: rp, secret: " + relyingParty().Secret + ", first_party: true, minimal_id_token: true, redirect_uris: [" +
			harness.Callback + "], post_logout_redirect_uris: [" + harness.LogoutCallback + "]}\n",
	})
	user := s.AddUser(t, "--name", "Test User")
	basic := plan{Server: s, user: user, browser: signedIn(t, s, user)}
	formPost := basic
	formPost.mode = "form_post"
	for name, modules := range map[string]map[string]func(*testing.T){
		"Basic": basic.basicModules(), "Form Post": formPost.basicModules(),
		"Config":              {"oidcc-discovery-endpoint-verification": basic.config},
		"RP-Initiated Logout": basic.logoutModules(), "Back-Channel Logout": basic.backchannelModules(logouts),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			runAll(t, modules)
		})
	}
}

// request has no PKCE and a short nonce, as the plans' requests do.
func (p plan) request(pairs ...string) harness.Authorization {
	usual := []string{"scope", "openid", "nonce", "0123456789", "code_challenge", "", "code_challenge_method", "", "response_mode", p.mode}
	return harness.NewAuthorization(relyingParty(), append(usual, pairs...)...)
}

// answer returns what reaches the callback, having made the checks that all modules share.
func (p plan) answer(t *testing.T, request harness.Authorization, page *harness.Page) url.Values {
	t.Helper()
	var answer url.Values
	if p.mode == "" {
		answer = page.Callback(t)
	} else {
		posted := page.FormRequest(t, "Continue")
		require.Equal(t, harness.Callback, posted.URL)
		answer = posted.Form
	}
	assert.Equal(t, request.Query.Get("state"), answer.Get("state"))
	assert.Equal(t, p.Issuer, answer.Get("iss"))
	assert.Regexp(t, `^[ !#-\[\]-~]*$`, answer.Get("error_description"))
	return answer
}

func (p plan) code(t *testing.T, request harness.Authorization) string {
	t.Helper()
	code := p.answer(t, request, p.browser.Open(t, request.Path())).Get("code")
	require.NotEmpty(t, code)
	return code
}

func (p plan) verified(t *testing.T, client *harness.Client, token string) object {
	t.Helper()
	keys := oidc.NewRemoteKeySet(t.Context(), p.URL+"/.well-known/jwks.json")
	_, err := oidc.NewVerifier(p.Issuer, keys, &oidc.Config{ClientID: client.ID}).Verify(t.Context(), token)
	require.NoError(t, err)
	return harness.Claims(t, token)
}

// finish redeems the code on page, and checks the ID token.
func (p plan) finish(t *testing.T, request harness.Authorization, page *harness.Page) harness.Tokens {
	t.Helper()
	tokens := p.Post(t, request.Client, tokenPath, request.Redemption(p.answer(t, request, page).Get("code"))).Tokens(t)
	claims := p.verified(t, request.Client, tokens.ID)
	sum := sha256.Sum256([]byte(tokens.Access))
	assert.Equal(t, base64.RawURLEncoding.EncodeToString(sum[:16]), claims["at_hash"])
	assert.Equal(t, request.Query.Get("nonce"), claims.Text("nonce"))
	assert.Equal(t, p.user.ID, claims["sub"])
	return tokens
}

func (p plan) flow(t *testing.T, pairs ...string) harness.Tokens {
	t.Helper()
	request := p.request(pairs...)
	return p.finish(t, request, p.browser.Open(t, request.Path()))
}

func (p plan) config(t *testing.T) {
	document := discovery(t, p.Server)
	assert.Equal(t, p.Issuer, document["issuer"])
	for _, name := range []string{"authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri"} {
		assert.True(t, strings.HasPrefix(document.Text(name), p.Issuer+"/"), name) // and so https wherever the issuer is
	}
	for name, value := range map[string]string{
		"id_token_signing_alg_values_supported": "RS256", "response_types_supported": "code", "subject_types_supported": "public",
		"grant_types_supported": "authorization_code", "scopes_supported": "openid", "claims_supported": "sub",
	} {
		assert.Contains(t, document[name], value)
	}
	var set jose.JSONWebKeySet
	require.NoError(t, json.Unmarshal([]byte(p.Do(t, harness.Request{URL: document.Text("jwks_uri")}).Body), &set))
	require.NotEmpty(t, set.Keys)
	for _, key := range set.Keys {
		assert.True(t, key.IsPublic())
		assert.Len(t, set.Key(key.KeyID), 1)
	}
	assert.Equal(t, document, p.Do(t, harness.Request{URL: "/.well-known/oauth-authorization-server"}).JSON(t, http.StatusOK))
}
