package e2e

import (
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
)

func TestSignInConsentAndSignOutPages(t *testing.T) {
	t.Parallel()
	const markup = `"><b id="planted">`
	server := harness.Start(t, harness.Options{Clients: "  - {id: marked, name: '" + markup + "', redirect_uris: ['" + harness.Callback + "']}\n"})
	request := func(client *harness.Client, pairs ...string) string {
		return harness.NewAuthorization(client, pairs...).Path()
	}
	dashboard, partner := harness.Dashboard(), harness.Partner()

	coreRun(t, "sign-in is shared; consent is skipped, denied, remembered and widened", func(t *testing.T) {
		browser := server.Browser()
		assert.NotEmpty(t, browser.Open(t, request(dashboard)).SignIn(t, server.AddUser(t)).Callback(t).Get("code"))
		assert.NotEmpty(t, browser.Open(t, request(harness.SPA())).Callback(t).Get("code"))

		denied := browser.Open(t, request(partner, "state", "s")).Submit(t, "Deny").Callback(t)
		assert.Equal(t, []string{"access_denied", "s", server.Issuer, ""}, []string{denied.Get("error"), denied.Get("state"), denied.Get("iss"), denied.Get("code")})
		assert.NotEmpty(t, browser.Open(t, request(partner)).Submit(t, "Allow").Callback(t).Get("code"))
		assert.NotEmpty(t, browser.Open(t, request(partner, "scope", "openid")).Callback(t).Get("code"))
		assert.Contains(t, browser.Open(t, request(partner, "scope", "openid transcribe")).Text(), "transcribe")
		assert.Contains(t, browser.Open(t, request(partner, "resource", "https://api.example.com/mcp")).Text(), "api.example.com")
	})

	coreRun(t, "a consent page shown to one user does not speak for the next", func(t *testing.T) {
		browser, second := coreSignedIn(t, server, server.AddUser(t)), server.AddUser(t)
		stale := browser.Open(t, request(partner))
		browser.Open(t, "/login").SignIn(t, second)
		assert.Contains(t, stale.Submit(t, "Allow").Text(), second.Email)
	})

	coreRun(t, "two tabs each finish with their own state", func(t *testing.T) {
		browser, user := server.Browser(), server.AddUser(t)
		sent := harness.NewAuthorization(dashboard, "state", "one")
		one, two := browser.Open(t, sent.Path()), browser.Open(t, request(dashboard, "state", "two"))
		first := one.SignIn(t, user).Callback(t)
		assert.Equal(t, "one", first.Get("state"))
		assert.Equal(t, "two", two.SignIn(t, user).Callback(t).Get("state"))
		server.Post(t, dashboard, coreToken, sent.Redemption(first.Get("code"))).Tokens(t)
	})

	coreRun(t, "forms from another origin do nothing", func(t *testing.T) {
		user := server.AddUser(t)
		browser := coreSignedIn(t, server, user)
		for _, form := range []harness.Request{
			browser.Open(t, "/login").FormRequest(t, "Sign in", "email", user.Email, "password", user.Password),
			browser.Open(t, request(partner)).FormRequest(t, "Allow"),
			browser.Open(t, "/oauth2/logout").FormRequest(t, "Sign out"),
		} {
			for _, header := range []http.Header{{"Sec-Fetch-Site": {"cross-site"}}, {"Sec-Fetch-Site": {"same-site"}}, {"Origin": {"https://other.example"}}, {"Origin": {"null"}}} {
				form.Header = header
				page := browser.Do(t, form)
				assert.Equal(t, http.StatusForbidden, page.Status, "%s %v", form.URL, header)
				assert.Empty(t, page.Header.Values("Set-Cookie"))
			}
		}
		assert.Contains(t, browser.Open(t, request(partner)).Text(), "Allow", "still signed in, and no consent recorded")
	})

	coreRun(t, "the cookie is guarded and next stays on the site", func(t *testing.T) {
		user := server.AddUser(t)
		for next, want := range map[string]string{"//other.example": "/account", `/\other.example`: "/account", "https://other.example": "/account", "/logout?a=b": "/logout?a=b"} {
			form := server.Browser().Open(t, "/login").FormRequest(t, "Sign in", "email", user.Email, "password", user.Password, "next", next)
			maps.Copy(form.Header, harness.ForwardedFor())
			reply := server.Do(t, form)
			assert.Equal(t, http.StatusSeeOther, reply.Status)
			assert.Equal(t, want, reply.Header.Get("Location"))
			assert.Regexp(t, `; HttpOnly; SameSite=Lax$`, reply.Header.Get("Set-Cookie"))
		}
	})

	coreRun(t, "pages keep text as text, under a strict policy", func(t *testing.T) {
		user := server.AddUser(t)
		login := server.Browser().Open(t, request(&harness.Client{ID: "marked"}, "login_hint", markup))
		unknown := login.SignIn(t, harness.User{Email: markup, Password: "not the password"})
		wrong := login.SignIn(t, harness.User{Email: user.Email, Password: "not the password"})
		assert.Equal(t, http.StatusUnauthorized, wrong.Status)
		assert.Equal(t, unknown.Text(), wrong.Text(), "an unknown address looks like a wrong password")
		assert.NotContains(t, wrong.Body, "not the password")
		assert.Equal(t, markup, unknown.DOM.Find("[name=email]").AttrOr("value", ""))
		consent := login.SignIn(t, user)
		assert.Contains(t, consent.Text(), markup)
		for _, page := range []*harness.Page{login, unknown, consent, server.Browser().Open(t, "/no-such-page")} {
			assert.Zero(t, page.DOM.Find("#planted, script:not([src]), style, [style]").Length())
			policy := page.Header.Get("Content-Security-Policy")
			assert.Contains(t, policy, "default-src 'none'")
			assert.Contains(t, policy, "frame-ancestors 'none'")
			assert.NotContains(t, policy, "unsafe")
			assert.NotContains(t, policy, "form-action", "Chrome would apply it to the redirect to the client")
			assert.Equal(t, "no-store", page.Header.Get("Cache-Control"))
			assert.Empty(t, page.Header.Get("Access-Control-Allow-Origin"))
		}
	})

	coreRun(t, "signing out with only client_id asks, then returns to a registered address", func(t *testing.T) {
		browser := server.Browser()
		issued := browser.Tokens(t, dashboard, server.AddUser(t))
		logout := func(uri string) *harness.Page {
			return browser.Open(t, "/oauth2/logout?"+coreForm("client_id", dashboard.ID, "post_logout_redirect_uri", uri, "state", "x").Encode())
		}
		assert.Equal(t, http.StatusBadRequest, logout("https://other.example/").Status)
		asked := logout(harness.LogoutCallback)
		assert.True(t, server.Active(t, issued.Access))
		assert.Equal(t, "x", asked.Submit(t, "Sign out").Callback(t).Get("state"))
		assert.False(t, server.Active(t, issued.Access))
		assert.Equal(t, "/login", browser.Open(t, request(dashboard)).URL.Path)
	})
}

func TestIssuerWithAPath(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, harness.Options{Path: "/auth"})
	origin := strings.TrimSuffix(server.URL, "/auth")
	for _, address := range []string{server.URL + coreDiscovery, origin + "/.well-known/oauth-authorization-server/auth"} {
		metadata := server.Do(t, harness.Request{URL: address}).JSON(t, http.StatusOK)
		assert.Subset(t, metadata, harness.Object{"issuer": server.Issuer, "token_endpoint": server.Issuer + coreToken, "jwks_uri": server.Issuer + coreJWKS})
	}
	browser := server.Browser()
	stylesheet := browser.Open(t, "/login").DOM.Find("link[rel=stylesheet]").AttrOr("href", "")
	assert.Equal(t, http.StatusOK, server.Do(t, harness.Request{URL: origin + stylesheet}).Status)
	issued := browser.Tokens(t, harness.Partner(), server.AddUser(t))
	assert.Equal(t, server.Issuer, harness.Claims(t, issued.ID).Text("iss"))
	coreVerify(t, coreKeys(t, server), issued.ID)
	assert.Empty(t, browser.Jar.Cookies(&url.URL{Scheme: "http", Host: "127.0.0.1", Path: "/neighbour"}))
	assert.Equal(t, http.StatusNotFound, server.Do(t, harness.Request{URL: origin + "/login"}).Status)
}
