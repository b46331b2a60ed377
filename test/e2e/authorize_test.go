package e2e

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
)

func TestAuthorizeEndpoint(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, harness.Options{Clients: "  - {id: native, redirect_uris: ['http://localhost/callback'], first_party: true}\n"})
	user := server.AddUser(t)
	browser, dashboard := coreSignedIn(t, server, user), harness.Dashboard()
	request := func(pairs ...string) string { return harness.NewAuthorization(dashboard, pairs...).Path() }

	coreRun(t, "errors are shown until the callback is known to be registered", func(t *testing.T) {
		for _, path := range []string{
			request("client_id", ""), request("client_id", "nobody"), request("client_id", "\xff\x00"), request("redirect_uri", ""),
			request("redirect_uri", "https://other.example/callback"), request("redirect_uri", harness.Callback+"/more"),
			request("redirect_uri", harness.Callback+"?a=b"), request() + "&client_id=spa", request() + "&redirect_uri=x", request() + "&a=%zz",
		} {
			page := browser.Open(t, path)
			assert.False(t, page.Left, path)
			assert.Equal(t, http.StatusBadRequest, page.Status, path)
			assert.Contains(t, page.Header.Get("Content-Type"), "text/html")
		}
	})

	coreRun(t, "other errors go to the callback with state and iss, before any sign-in", func(t *testing.T) {
		for path, code := range map[string]string{
			request("response_type", ""):                                                   "invalid_request",
			request("response_type", "token"):                                              "unsupported_response_type",
			request("response_type", "code id_token"):                                      "unsupported_response_type",
			request("response_mode", "carrier"):                                            "unsupported_response_mode",
			request("scope", "admin"):                                                      "invalid_scope",
			request("resource", "https://other.example"):                                   "invalid_target",
			request("request", "x"):                                                        "request_not_supported",
			request("request_uri", "urn:x"):                                                "request_uri_not_supported",
			request("code_challenge_method", "plain"):                                      "invalid_request",
			request("code_challenge_method", ""):                                           "invalid_request",
			request("code_challenge", "short"):                                             "invalid_request",
			request("nonce", "\xff"):                                                       "invalid_request",
			request() + "&scope=openid":                                                    "invalid_request",
			request("client_id", "spa", "code_challenge", "", "code_challenge_method", ""): "invalid_request",
		} {
			answer := server.Browser().Open(t, path).Callback(t)
			assert.Equal(t, code, answer.Get("error"), path)
			assert.Equal(t, server.Issuer, answer.Get("iss"))
			assert.Contains(t, path, "state="+answer.Get("state"))
			assert.NotEmpty(t, answer.Get("state"))
			assert.False(t, answer.Has("code"))
		}
	})

	coreRun(t, "a POST from the client's site works", func(t *testing.T) {
		sent := harness.NewAuthorization(dashboard)
		answer := browser.Do(t, harness.Request{URL: "/oauth2/authorize", Form: sent.Query, Header: http.Header{"Sec-Fetch-Site": {"cross-site"}}}).Callback(t)
		assert.Equal(t, server.Issuer, answer.Get("iss"))
		issued := server.Post(t, dashboard, coreToken, sent.Redemption(answer.Get("code"))).Tokens(t)
		assert.Equal(t, sent.Query.Get("nonce"), harness.Claims(t, issued.ID).Text("nonce"))
	})

	coreRun(t, "state is optional and comes back exactly", func(t *testing.T) {
		for _, state := range []string{"", "/", "a b+c&d=%20é#\r\n"} {
			answer := browser.Open(t, request("state", state)).Callback(t)
			assert.NotEmpty(t, answer.Get("code"))
			assert.Equal(t, state, answer.Get("state"))
			assert.Equal(t, state != "", answer.Has("state"))
		}
	})

	coreRun(t, "fragment and form_post carry the answer", func(t *testing.T) {
		page := browser.Open(t, request("response_mode", "fragment"))
		assert.Empty(t, page.Callback(t))
		assert.Contains(t, page.URL.Fragment, "code=")
		const state = `"><b id="planted">`
		page = browser.Open(t, request("response_mode", "form_post", "state", state))
		assert.Equal(t, harness.Callback, page.DOM.Find("form").AttrOr("action", ""))
		assert.Equal(t, state, page.DOM.Find("[name=state]").AttrOr("value", ""))
		assert.Equal(t, server.Issuer, page.DOM.Find("[name=iss]").AttrOr("value", ""))
		assert.Zero(t, page.DOM.Find("#planted, [onload], script:not([src])").Length())
	})

	coreRun(t, "a failed PKCE check neither removes the protection nor spends the code", func(t *testing.T) {
		for _, client := range []*harness.Client{dashboard, harness.SPA()} {
			sent := harness.NewAuthorization(client)
			form := sent.Redemption(browser.Code(t, sent, user))
			for _, verifier := range []string{strings.Repeat("x", 43), "", "short", sent.Query.Get("code_challenge")} {
				coreInvalidGrant(t, server.Post(t, client, coreToken, harness.With(form, "code_verifier", verifier)))
			}
			server.Post(t, client, coreToken, form).Tokens(t)
		}
	})

	coreRun(t, "a verifier is refused for a code that had no challenge", func(t *testing.T) {
		sent := harness.NewAuthorization(dashboard, "code_challenge", "", "code_challenge_method", "")
		form := sent.Redemption(browser.Code(t, sent, user))
		coreInvalidGrant(t, server.Post(t, dashboard, coreToken, harness.With(form, "code_verifier", sent.Verifier)))
		server.Post(t, dashboard, coreToken, form).Tokens(t)
	})

	coreRun(t, "localhost may use any port, to which code and errors are bound", func(t *testing.T) {
		native := &harness.Client{ID: "native"}
		sent := harness.NewAuthorization(native, "redirect_uri", "http://localhost:54321/callback")
		form := sent.Redemption(browser.Code(t, sent, user))
		for _, uri := range []string{"http://localhost:54322/callback", "http://localhost/callback", ""} {
			coreInvalidGrant(t, server.Post(t, native, coreToken, harness.With(form, "redirect_uri", uri)))
		}
		coreInvalidGrant(t, server.Post(t, harness.SPA(), coreToken, form))
		server.Post(t, native, coreToken, form).Tokens(t)
		assert.Equal(t, "localhost:54321", browser.Open(t, sent.Path()+"&request=x").URL.Host)
	})

	coreRun(t, "an unknown scope is dropped and the reply says so", func(t *testing.T) {
		assert.Equal(t, "openid email", browser.Tokens(t, dashboard, user, "scope", "openid email phone").Scope)
	})

	coreRun(t, "no scope gives the default scopes and a refresh token", func(t *testing.T) {
		issued := browser.Tokens(t, harness.SPA(), user, "scope", "")
		assert.Contains(t, issued.Scope, "profile")
		assert.Empty(t, issued.ID)
		server.Refresh(t, harness.SPA(), issued.Refresh).Tokens(t)
	})

	coreRun(t, "resource is the audience throughout", func(t *testing.T) {
		const resource = "https://api.example.com/mcp"
		partner := harness.Partner()
		first := browser.Tokens(t, partner, user, "resource", resource)
		refresh := coreForm("grant_type", "refresh_token", "refresh_token", first.Refresh)
		coreRefused(t, server.Post(t, partner, coreToken, harness.With(refresh, "resource", server.Issuer)), http.StatusBadRequest, "invalid_target")
		for _, token := range []string{first.Access, server.Post(t, partner, coreToken, refresh).Tokens(t).Access} {
			assert.Equal(t, resource, harness.Claims(t, token)["aud"])
			assert.Equal(t, resource, server.Introspect(t, token)["aud"])
		}
	})
}
