package browser

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/browser/oidcapp"
	"github.com/tollgate-id/tollgate/test/harness"
)

// oidcSuite shares one server. Only a case that consents needs a user of its own.
type oidcSuite struct {
	server *harness.Server
	user   harness.User
}

func TestOIDC(t *testing.T) {
	t.Parallel()
	// The apps are on 127.0.0.1, so the browser treats them as another site.
	server := harness.Start(t, harness.Options{Host: "localhost"})
	s := oidcSuite{server: server, user: server.AddUser(t)}
	for name, test := range map[string]func(*testing.T, *chrome.Tab){
		"login after a wrong password":        s.login,
		"consent is denied, then allowed":     s.consent,
		"one sign-in serves two apps":         s.sharedSignIn,
		"form_post":                           s.formPost,
		"logout without a hint asks first":    s.confirmedLogout,
		"error pages":                         s.errorPages,
		"everything works without scripts":    s.withoutScripts,
		"another site cannot post a login":    s.crossSiteLogin,
		"a script on another origin signs in": s.singlePageApp,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, chrome.New(t))
		})
	}
}

func (s oidcSuite) signedInApp(t *testing.T, tab *chrome.Tab) *oidcapp.App {
	t.Helper()
	app := oidcapp.Start(t, s.server, harness.Dashboard())
	tab.Open(app.SignInURL())
	tab.SignIn(s.user)
	require.Contains(t, tab.Text(), "Signed in as "+s.user.Email)
	return app
}

func (s oidcSuite) requireSignedOut(t *testing.T, tab *chrome.Tab) {
	t.Helper()
	tab.Open(oidcapp.Start(t, s.server, harness.Dashboard()).SignInURL("prompt", "none"))
	require.Contains(t, tab.Text(), "Sign-in failed: login_required")
}

func (s oidcSuite) login(t *testing.T, tab *chrome.Tab) {
	app := oidcapp.Start(t, s.server, harness.Dashboard())
	tab.Open(app.URL)
	tab.Click("Sign in")
	assert.Contains(t, tab.Text(), "to continue to Dashboard")
	tab.Inspect("login")

	tab.SignIn(harness.User{Email: s.user.Email, Password: "not the password"})
	assert.Contains(t, chrome.Eval[string](tab, `document.querySelector("[role=alert]").innerText`), "password")
	assert.Equal(t, s.user.Email, tab.Value("E-mail address"))
	assert.Empty(t, tab.Value("Password"))
	tab.Inspect("login-refused")

	tab.Fill("Password", s.user.Password)
	tab.Click("Sign in")
	require.Contains(t, tab.Text(), "Signed in as "+s.user.Email)
	assert.Equal(t, s.user.ID, app.Session().IDToken.Subject)

	tab.Open(s.server.URL + "/")
	assert.Contains(t, tab.Text(), s.user.Email)
	assert.Empty(t, chrome.Eval[string](tab, "document.cookie"), "a script can read the session cookie")
	tab.Inspect("signed-in")
}

func (s oidcSuite) consent(t *testing.T, tab *chrome.Tab) {
	app, user := oidcapp.Start(t, s.server, harness.Partner()), s.server.AddUser(t)
	tab.Open(app.SignInURL("scope", "openid profile email offline_access transcribe"))
	tab.SignIn(user)
	assert.Contains(t, tab.Text(), "Allow Partner App to use your account?")
	tab.Inspect("consent")
	tab.Click("Deny")
	assert.Contains(t, tab.Text(), "Sign-in failed: access_denied")

	tab.Click("Sign in")
	tab.Click("Allow")
	require.Contains(t, tab.Text(), "Signed in as "+user.Email)

	first := app.Session().Token.AccessToken
	tab.Click("Sign in")
	assert.NotEqual(t, first, app.Session().Token.AccessToken, "consent was not remembered")
}

func (s oidcSuite) sharedSignIn(t *testing.T, tab *chrome.Tab) {
	first, second := s.signedInApp(t, tab), oidcapp.Start(t, s.server, harness.SPA())
	tab.Open(second.URL)
	tab.Click("Sign in")
	require.Contains(t, tab.Text(), "Signed in as "+s.user.Email)
	s.requireSignedOut(t, chrome.New(t))

	require.True(t, s.server.Active(t, first.Session().Token.AccessToken))
	tab.Click("Sign out") // with id_token_hint, so nothing is asked
	assert.Contains(t, tab.Text(), "Signed out")
	assert.False(t, s.server.Active(t, first.Session().Token.AccessToken))
	s.requireSignedOut(t, tab)
}

func (s oidcSuite) formPost(t *testing.T, tab *chrome.Tab) {
	app := oidcapp.Start(t, s.server, harness.Dashboard())
	tab.Open(app.SignInURL("response_mode", "form_post"))
	tab.SignIn(s.user)
	tab.Await("Signed in as " + s.user.Email)
	assert.Equal(t, http.MethodPost, app.Session().Method)
}

func (s oidcSuite) confirmedLogout(t *testing.T, tab *chrome.Tab) {
	app := s.signedInApp(t, tab)
	token := app.Session().Token.AccessToken
	tab.Open(app.SignOutURL("id_token_hint", ""))
	assert.Contains(t, tab.Text(), "Sign out?")
	tab.Inspect("logout")
	tab.Click("Stay signed in")
	assert.True(t, s.server.Active(t, token))

	tab.Open(app.SignOutURL("id_token_hint", ""))
	tab.Click("Sign out")
	assert.Equal(t, app.URL+"/", tab.URL().String())
	assert.False(t, s.server.Active(t, token))
	s.requireSignedOut(t, tab)

	tab.Open(app.SignOutURL("post_logout_redirect_uri", ""))
	assert.Contains(t, tab.Text(), "You are signed out")
	tab.Inspect("signed-out")
}

func (s oidcSuite) errorPages(t *testing.T, tab *chrome.Tab) {
	app := oidcapp.Start(t, s.server, harness.Dashboard())
	tab.Open(app.SignInURL("redirect_uri", app.URL+"/unregistered"))
	assert.Equal(t, http.StatusBadRequest, tab.Status())
	assert.Equal(t, "localhost", tab.URL().Hostname())
	assert.Contains(t, tab.Text(), "redirect_uri")
	tab.Inspect("error")

	tab.Open(s.server.URL + "/no-such-page")
	assert.Equal(t, http.StatusNotFound, tab.Status())
	tab.Inspect("not-found")
}

func (s oidcSuite) withoutScripts(t *testing.T, tab *chrome.Tab) {
	app, user := oidcapp.Start(t, s.server, harness.Partner()), s.server.AddUser(t)
	tab.DisableScripts()
	tab.Open(app.SignInURL("response_mode", "form_post"))
	tab.SignIn(user)
	tab.Click("Allow")
	tab.Inspect("form-post")
	tab.Click("Continue")
	require.Contains(t, tab.Text(), "Signed in as "+user.Email)

	tab.Open(app.SignOutURL("id_token_hint", ""))
	tab.Click("Sign out")
	assert.Contains(t, tab.Text(), "Signed out")
}

func (s oidcSuite) crossSiteLogin(t *testing.T, tab *chrome.Tab) {
	tab.Open(servePage(t, `<form method="post" action="`+s.server.URL+`/login">
		<input name="email"><input name="password"><button>Sign in</button></form>`))
	tab.SignIn(s.user)
	assert.Equal(t, http.StatusForbidden, tab.Status())
	assert.Contains(t, tab.Text(), "sent from another site")
	tab.Inspect("cross-site")
	s.requireSignedOut(t, tab)
}

func (s oidcSuite) singlePageApp(t *testing.T, tab *chrome.Tab) {
	authorization := harness.NewAuthorization(harness.SPA(), "scope", "openid email", "redirect_uri", servePage(t, "App")+"/callback")
	tab.Open(s.server.URL + authorization.Path())
	tab.SignIn(s.user)
	redemption := harness.With(authorization.Redemption(tab.URL().Query().Get("code")), "client_id", harness.SPA().ID)

	seen := chrome.Eval[map[string]any](tab, fmt.Sprintf(`(async (issuer, redemption) => {
		const json = async (url, options) => (await fetch(url, options)).json();
		const post = (url, form) => fetch(url, {method: "POST", body: new URLSearchParams(form)});
		const readable = reply => reply.then(() => true, () => false);
		const metadata = await json(issuer + "/.well-known/openid-configuration");
		const {keys} = await json(metadata.jwks_uri);
		const token = (await (await post(metadata.token_endpoint, redemption)).json()).access_token;
		const bearer = {headers: {Authorization: "Bearer " + token}};
		const {email} = await json(metadata.userinfo_endpoint, bearer);
		await post(metadata.revocation_endpoint, {client_id: "spa", token});
		const refused = await fetch(metadata.userinfo_endpoint, bearer);
		return {
			hasKeys: keys.length > 0, email,
			revoked: refused.headers.get("WWW-Authenticate").includes("invalid_token"),
			readsPages: await readable(fetch(issuer + "/login")),
			readsWithCookies: await readable(fetch(metadata.jwks_uri, {credentials: "include"})),
		};
	})(%q, %q)`, s.server.Issuer, redemption.Encode()))
	assert.Equal(t, map[string]any{"hasKeys": true, "email": s.user.Email, "revoked": true, "readsPages": false, "readsWithCookies": false}, seen)
}
