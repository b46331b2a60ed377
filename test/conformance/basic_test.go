package conformance

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

const unsignedJWT = "eyJhbGciOiJub25lIn0.e30."

func (p plan) basicModules() map[string]func(*testing.T) {
	return map[string]func(*testing.T){
		"oidcc-server":                p.happyFlow,
		"oidcc-response-type-missing": p.fails("invalid_request", "response_type", ""),
		"oidcc-idtoken-signature":     p.registeredSignature,
		// Does not apply: ID tokens are always signed.
		"oidcc-idtoken-unsigned": p.notOffered("id_token_signing_alg_values_supported", "none"),
		"oidcc-userinfo-get":     p.userinfo(func(token string) harness.Request { return harness.Request{Bearer: token} }),
		"oidcc-userinfo-post-header": p.userinfo(func(token string) harness.Request {
			return harness.Request{Method: http.MethodPost, Bearer: token}
		}),
		"oidcc-userinfo-post-body": p.userinfo(func(token string) harness.Request { return harness.Request{Form: form("access_token", token)} }),

		"oidcc-ensure-request-without-nonce-succeeds-for-code-flow": p.succeeds("nonce", ""),

		"oidcc-scope-profile": p.gives("name", "scope", "openid profile"),
		"oidcc-scope-email":   p.gives("email", "scope", "openid email"),
		// Do not apply: accounts have no postal address or phone number.
		"oidcc-scope-address": p.notOffered("scopes_supported", "address"),
		"oidcc-scope-phone":   p.notOffered("scopes_supported", "phone"),
		"oidcc-scope-all":     p.gives("email_verified", "scope", "openid profile email address phone"),

		"oidcc-alternate-happy-flow":      p.reordered,
		"oidcc-display-page":              p.succeeds("display", "page"),
		"oidcc-display-popup":             p.succeeds("display", "popup"),
		"oidcc-prompt-login":              p.signsInAgain(time.Second, "prompt", "login"),
		"oidcc-prompt-none-not-logged-in": func(t *testing.T) { p.requireSignedOut(t, p.Browser()) },
		"oidcc-prompt-none-logged-in":     p.silently("prompt", "none"),
		"oidcc-max-age-1":                 p.signsInAgain(2*time.Second, "max_age", "1"),
		"oidcc-max-age-10000":             p.silently("max_age", "10000"),
		"oidcc-id-token-hint":             func(t *testing.T) { p.silently("prompt", "none", "id_token_hint", p.flow(t).ID)(t) },
		"oidcc-login-hint":                p.loginHint,
		"oidcc-ui-locales":                p.succeeds("ui_locales", "se"),
		"oidcc-claims-locales":            p.succeeds("claims_locales", "se"),
		"oidcc-codereuse":                 func(t *testing.T) { p.reuseCode(t, func() {}) },
		"oidcc-codereuse-30seconds":       p.reuseCodeLater,
		"oidcc-server-client-secret-post": p.secretPost,
		"oidcc-refresh-token":             p.refresh,
		// The claims parameter is ignored, which the module allows with a warning. The scope gives the claim.
		"oidcc-claims-essential": p.gives("name", "scope", "openid profile", "claims", `{"userinfo":{"name":{"essential":true}}}`),
		// No acr is returned, which the module allows with a warning.
		"oidcc-ensure-request-with-acr-values-succeeds": p.succeeds("acr_values", "1 2"),

		"oidcc-ensure-request-with-unknown-parameter-succeeds": p.succeeds("extra", "foobar"),
		"oidcc-ensure-registered-redirect-uri":                 p.showsError("redirect_uri", harness.Callback+"/other"),
		"oidcc-ensure-post-request-succeeds":                   p.posted,
		"oidcc-ensure-request-object-with-redirect-uri":        p.showsError("redirect_uri", harness.Callback+"/other", "request", unsignedJWT),
		"oidcc-ensure-request-with-valid-pkce-succeeds":        p.pkce,

		"oidcc-request-uri-unsigned-supported-correctly-or-rejected-as-unsupported":    p.fails("request_uri_not_supported", "request_uri", p.URL+"/request"),
		"oidcc-unsigned-request-object-supported-correctly-or-rejected-as-unsupported": p.fails("request_not_supported", "request", unsignedJWT),
	}
}

func (p plan) succeeds(pairs ...string) func(*testing.T) {
	return func(t *testing.T) { p.flow(t, pairs...) }
}

func (p plan) fails(code string, pairs ...string) func(*testing.T) {
	return func(t *testing.T) {
		request := p.request(pairs...)
		answer := p.answer(t, request, p.browser.Open(t, request.Path()))
		assert.Equal(t, code, answer.Get("error"))
		assert.False(t, answer.Has("code"))
	}
}

func requireErrorPage(t *testing.T, page *harness.Page) {
	t.Helper()
	require.False(t, page.Left)
	require.Equal(t, http.StatusBadRequest, page.Status)
	require.Contains(t, page.Text(), "This request cannot go on")
}

func (p plan) showsError(pairs ...string) func(*testing.T) {
	return func(t *testing.T) { requireErrorPage(t, p.browser.Open(t, p.request(pairs...).Path())) }
}

func (p plan) notOffered(list, value string) func(*testing.T) {
	return func(t *testing.T) { assert.NotContains(t, discovery(t, p.Server)[list], value) }
}

func (p plan) happyFlow(t *testing.T) {
	p.browser = p.Browser()
	request := p.request()
	tokens := p.finish(t, request, p.browser.Open(t, request.Path()).SignIn(t, p.user))
	for claim := range harness.Claims(t, tokens.ID) {
		assert.Contains(t, strings.Fields("iss sub aud iat exp jti nonce at_hash sid auth_time amr"), claim)
	}
	assert.GreaterOrEqual(t, len(p.code(t, request)), 43)
}

func (p plan) registeredSignature(t *testing.T) {
	client := register(t, p.Server, object{"redirect_uris": []string{harness.Callback}})
	request := harness.NewAuthorization(client, "response_mode", p.mode)
	header := harness.Header(t, p.finish(t, request, p.browser.Open(t, request.Path()).Submit(t, "Allow")).ID)
	assert.Equal(t, "RS256", header["alg"])
	assert.NotEmpty(t, header["kid"])
}

func (p plan) userinfo(present func(token string) harness.Request) func(*testing.T) {
	return func(t *testing.T) {
		request := present(p.flow(t).Access)
		request.URL = "/oauth2/userinfo"
		assert.Equal(t, object{"sub": p.user.ID}, p.Do(t, request).JSON(t, http.StatusOK))
	}
}

func (p plan) gives(claim string, pairs ...string) func(*testing.T) {
	return func(t *testing.T) {
		tokens := p.flow(t, pairs...)
		assert.NotEmpty(t, p.Do(t, harness.Request{URL: "/oauth2/userinfo", Bearer: tokens.Access}).JSON(t, http.StatusOK)[claim])
		assert.NotContains(t, harness.Claims(t, tokens.ID), claim)
	}
}

func (p plan) reordered(t *testing.T) {
	request := p.request("scope", "email openid")
	parameters := strings.Split(request.Query.Encode(), "&")
	slices.Reverse(parameters)
	assert.Equal(t, "email openid", p.finish(t, request, p.browser.Open(t, "/oauth2/authorize?"+strings.Join(parameters, "&"))).Scope)
}

func (p plan) authTime(t *testing.T, pairs ...string) any {
	authTime := harness.Claims(t, p.flow(t, pairs...).ID)["auth_time"]
	require.NotZero(t, authTime)
	return authTime
}

func (p plan) signsInAgain(after time.Duration, pairs ...string) func(*testing.T) {
	return func(t *testing.T) {
		p := p
		p.browser = signedIn(t, p.Server, p.user)
		first := p.authTime(t)
		time.Sleep(after) // auth_time counts whole seconds
		request := p.request(pairs...)
		tokens := p.finish(t, request, p.browser.Open(t, request.Path()).SignIn(t, p.user))
		assert.Greater(t, harness.Claims(t, tokens.ID)["auth_time"], first)
	}
}

func (p plan) silently(pairs ...string) func(*testing.T) {
	return func(t *testing.T) { assert.Equal(t, p.authTime(t), p.authTime(t, pairs...)) }
}

func (p plan) requireSignedOut(t *testing.T, browser *harness.Browser) {
	p.browser = browser
	p.fails("login_required", "prompt", "none", "state", strings.Repeat("s", 128))(t)
}

func (p plan) loginHint(t *testing.T) {
	page := p.Browser().Open(t, p.request("login_hint", p.user.Email).Path())
	assert.Equal(t, p.user.Email, page.DOM.Find("[name=email]").AttrOr("value", ""))
	p.flow(t, "login_hint", p.user.Email)
}

func (p plan) reuseCode(t *testing.T, wait func()) {
	request := p.request()
	redemption := request.Redemption(p.code(t, request))
	tokens := p.Post(t, request.Client, tokenPath, redemption).Tokens(t)
	wait()
	require.True(t, p.Active(t, tokens.Access))
	refused(t, p.Post(t, request.Client, tokenPath, redemption), http.StatusBadRequest, "invalid_grant")
	assert.False(t, p.Active(t, tokens.Access))
}

func (p plan) reuseCodeLater(t *testing.T) {
	s := startTimed(t, harness.Options{Clients: "  - {id: rp, secret: " + relyingParty().Secret + ", first_party: true, redirect_uris: [" + harness.Callback + "]}\n"})
	plan{Server: s.Server, browser: signedIn(t, s.Server, s.user), mode: p.mode}.reuseCode(t, func() { s.clock.Advance(30 * time.Second) })
}

func (p plan) posted(t *testing.T) {
	request := p.request()
	p.finish(t, request, p.browser.Do(t, harness.Request{URL: "/oauth2/authorize", Form: request.Query}))
}

func (p plan) secretPost(t *testing.T) {
	request := p.request()
	body := harness.With(request.Redemption(p.code(t, request)), "client_id", request.Client.ID, "client_secret", request.Client.Secret)
	p.verified(t, request.Client, p.Do(t, harness.Request{URL: tokenPath, Form: body}).Tokens(t).ID)
}

func (p plan) pkce(t *testing.T) {
	request := harness.NewAuthorization(relyingParty(), "response_mode", p.mode)
	p.finish(t, request, p.browser.Open(t, request.Path()))
}

func (p plan) refresh(t *testing.T) {
	first := p.flow(t, "scope", "openid offline_access", "prompt", "consent")
	refused(t, p.Refresh(t, harness.Partner(), first.Refresh), http.StatusBadRequest, "invalid_grant")
	time.Sleep(time.Second) // iat counts whole seconds
	reply := p.Refresh(t, relyingParty(), first.Refresh)
	assert.Equal(t, "Bearer", reply.JSON(t, http.StatusOK)["token_type"])
	assert.Equal(t, "no-store", reply.Header.Get("Cache-Control"))
	assert.NotEqual(t, first.Access, reply.Tokens(t).Access)
	before, after := harness.Claims(t, first.ID), p.verified(t, relyingParty(), reply.Tokens(t).ID)
	for _, claim := range []string{"iss", "sub", "aud", "auth_time", "azp"} {
		assert.Equal(t, before[claim], after[claim], claim)
	}
	assert.Greater(t, after["iat"], before["iat"])
}
