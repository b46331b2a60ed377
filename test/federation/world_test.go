// Package federation tests sign-in through identity providers on the built binary.
package federation

import (
	"net/http"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/idp"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

// world is a server with both stand-ins and a mailbox.
type world struct {
	*harness.Server
	providers.Providers
	mailbox *harness.Mailbox
}

func newWorld(t *testing.T, options harness.Options) world {
	t.Helper()
	w := world{mailbox: harness.NewMailbox(t)}
	options.Config += w.mailbox.Config()
	w.Server = harness.New(t, options)
	w.Providers = providers.Start(t, w.Issuer, nil)
	w.AppendTo(t, w.ConfigFile())
	return w
}

func start(t *testing.T, options harness.Options) world {
	t.Helper()
	w := newWorld(t, options)
	w.Start(t)
	return w
}

func runAll(t *testing.T, tests map[string]func(*testing.T)) {
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

// choose picks an account at the stand-in that a browser has left for, or cancels if subject is empty. It returns the callback, unsent.
func choose(t *testing.T, left *harness.Page, subject string) harness.Request {
	t.Helper()
	require.True(t, left.Left, "still on %s (%d): %s", left.URL, left.Status, left.Text())
	// This browser knows no server, so it stops at the redirect back to ours.
	elsewhere := &harness.Browser{Server: &harness.Server{Issuer: "none:", URL: "none:"}, Header: http.Header{}}
	answer := elsewhere.Do(t, harness.Request{URL: left.URL.String(), Form: harness.With(nil, "account", subject)})
	if answer.Left {
		return harness.Request{URL: answer.URL.String()}
	}
	callback := answer.FormRequest(t, "Continue")
	callback.Header = http.Header{"Sec-Fetch-Site": {"cross-site"}, "Origin": {"http://" + left.URL.Host}}
	return callback
}

// via signs in through a provider, as far as the browser gets without a form of ours.
func via(t *testing.T, browser *harness.Browser, provider, subject string) *harness.Page {
	t.Helper()
	return browser.Do(t, choose(t, browser.Open(t, "/federation/"+provider+"/start"), subject))
}

// who returns the claims of whoever a browser is signed in as, or nil.
func (w world) who(t *testing.T, browser *harness.Browser) harness.Object {
	t.Helper()
	authorization := harness.NewAuthorization(harness.Dashboard(), "prompt", "none")
	answer := browser.Open(t, authorization.Path()).Callback(t)
	if answer.Get("error") == "login_required" {
		return nil
	}
	tokens := w.Post(t, harness.Dashboard(), "/oauth2/token", authorization.Redemption(answer.Get("code"))).Tokens(t)
	return harness.Claims(t, tokens.Access)
}

func (w world) post(t *testing.T, path string, status int, body harness.Object) harness.Object {
	t.Helper()
	return w.Call(t, harness.Request{URL: path, JSON: body}).JSON(t, status)
}

func (w world) googleToken(person google.Person) string {
	return w.Google.IDToken(person, providers.GoogleIOS, providers.GoogleIOS, "")
}

// appLogin returns the access token that a provider's ID token buys.
func (w world) appLogin(t *testing.T, provider, idToken string) string {
	t.Helper()
	return w.post(t, "/api/auth/"+provider+"/login", http.StatusOK, harness.Object{"token": idToken}).Text("accessToken")
}

func (w world) linked(t *testing.T, accessToken string) []harness.Object {
	t.Helper()
	var all []harness.Object
	for _, entry := range w.Call(t, harness.Request{URL: "/api/federation/identities", Bearer: accessToken}).JSON(t, http.StatusOK)["identities"].([]any) {
		all = append(all, entry.(map[string]any))
	}
	return all
}

func (w world) mailedCode(t *testing.T, to string) string {
	t.Helper()
	mail := w.mailbox.Await(t, to, "Your code")
	require.NotContains(t, mail.Text, "http", "the address's real owner must have nothing to click")
	return regexp.MustCompile(`\d{8}`).FindString(mail.Text)
}

// spoilers each make a good ID token one that must be refused, with a word of the cause.
var spoilers = map[string]struct {
	cause  string
	tamper func(*idp.Claims)
}{
	"issuer":          {"issuer", func(c *idp.Claims) { c.Issuer = "https://issuer.example.com" }},
	"audience":        {"audience", func(c *idp.Claims) { c.Audience = "another-app" }},
	"no audience":     {"audience", func(c *idp.Claims) { c.Audience = "" }},
	"second audience": {"audience", func(c *idp.Claims) { c.Audience, c.AuthorizedParty = []any{c.Audience, "another-app"}, "" }},
	"azp":             {"azp", func(c *idp.Claims) { c.AuthorizedParty = "another-app" }},
	"expired":         {"expired", func(c *idp.Claims) { c.Expiry = c.IssuedAt - 1 }},
	"no expiry":       {"not an ID token", func(c *idp.Claims) { c.Expiry = 0 }},
	"from the future": {"not valid yet", func(c *idp.Claims) { c.IssuedAt += 1800 }},
	"not before":      {"not valid yet", func(c *idp.Claims) { c.NotBefore = c.IssuedAt + 1800 }},
	"no subject":      {"sub", func(c *idp.Claims) { c.Subject = "" }},
	"a notification":  {"not an ID token", func(c *idp.Claims) { c.Events = "{}" }},
	"nonce":           {"nonce", func(c *idp.Claims) { c.Nonce = "another" }},
	"no nonce":        {"nonce", func(c *idp.Claims) { c.Nonce = "" }},
	"signature":       {"signature", func(c *idp.Claims) { c.Forgery = idp.BadSignature }},
	"unpublished key": {"signature", func(c *idp.Claims) { c.Forgery = idp.UnknownKey }},
	"alg none":        {"algorithm", func(c *idp.Claims) { c.Forgery = idp.AlgNone }},
	"alg HS256":       {"algorithm", func(c *idp.Claims) { c.Forgery = idp.AlgHMAC }},
	"alg not theirs":  {"algorithm", func(c *idp.Claims) { c.Forgery = idp.AlgPSS }},
}
