package e2e

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
	"github.com/tollgate-id/tollgate/test/testclock"
)

// withCookies returns a request as a browser would send it now, to a node. Its reply does not reach the browser.
func withCookies(t *testing.T, browser *harness.Browser, node *harness.Server, request harness.Request) harness.Request {
	t.Helper()
	address, err := url.Parse(browser.Server.URL)
	require.NoError(t, err)
	var cookies []string
	for _, cookie := range browser.Jar.Cookies(address) {
		cookies = append(cookies, cookie.String())
	}
	request.Header = http.Header{"Cookie": {strings.Join(cookies, "; ")}}
	request.URL = node.URL + strings.TrimPrefix(request.URL, node.Issuer)
	return request
}

func TestARepeatedForm(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		server := harness.Start(t, options)
		other := server.Node(t)
		other.Start(t)
		keyForm := func(t *testing.T) (*harness.Browser, harness.User, harness.Request) {
			browser, user := server.Browser(), server.AddUser(t)
			return browser, user, browser.Open(t, "/account/api-keys").SignIn(t, user).FormRequest(t, "Create key", "name", "First")
		}
		keysOf := func(t *testing.T, browser *harness.Browser) int {
			return browser.Open(t, "/account/api-keys").DOM.Find("[action$=revoke]").Length()
		}

		coreRun(t, "is done once, though it races itself on two nodes", func(t *testing.T) {
			browser, _, form := keyForm(t)
			here, there := withCookies(t, browser, server, form), withCookies(t, browser, other, form)
			replies := coreRace(t, []harness.Request{here, there, here, there})
			for _, reply := range replies {
				assert.Equal(t, http.StatusOK, reply.Status)
				assert.Equal(t, replies[0].Body, reply.Body)
			}
			assert.Equal(t, 1, keysOf(t, browser))

			browser.Open(t, "/account/api-keys").Submit(t, "Create key", "name", "First")
			assert.Contains(t, browser.Do(t, form).Text(), "already done")
			assert.Equal(t, 2, keysOf(t, browser), "the same words in a new form are a new wish")
		})

		coreRun(t, "is finished, though the second click hangs up on the first", func(t *testing.T) {
			browser, user := server.Browser(), server.AddUser(t)
			form := browser.Open(t, "/account/security/password").SignIn(t, user).
				FormRequest(t, "Save password", "currentPassword", user.Password, "password", "a few unrelated words")
			ctx, hangUp := context.WithTimeout(t.Context(), 30*time.Millisecond)
			defer hangUp()
			_, _ = harness.Send(ctx, withCookies(t, browser, server, form)) // wherever this is cut off, the outcome is the same
			assert.Contains(t, browser.Do(t, form).Text(), "Your password is saved")
		})

		coreRun(t, "of a new password is one change in two tabs", func(t *testing.T) {
			const path, password = "/account/security/password", "a few unrelated words"
			browser, user := server.Browser(), server.AddUser(t)
			first, second := browser.Open(t, path).SignIn(t, user), browser.Open(t, path)
			for _, tab := range []*harness.Page{first, second} {
				assert.Equal(t, http.StatusOK, tab.Submit(t, "Save password", "currentPassword", user.Password, "password", password).Status)
			}
			assert.Contains(t, second.Submit(t, "Save password", "currentPassword", password, "password", "some other long words").Text(), "Your password is saved")
		})

		coreRun(t, "shows its secret to nobody after the session", func(t *testing.T) {
			browser, user, form := keyForm(t)
			copied := withCookies(t, browser, server, form)
			page := browser.Do(t, form)
			secret := page.DOM.Find("#api-key").Text()
			require.NotEmpty(t, secret)
			assert.Contains(t, server.Do(t, copied).Body, secret)

			page.Submit(t, "Sign out")
			assert.NotContains(t, server.Do(t, copied).Body, secret)
			assert.NotContains(t, browser.Do(t, form).Body, secret)
			browser.Open(t, "/login").SignIn(t, server.AddUser(t))
			assert.NotContains(t, browser.Do(t, form).Body, secret)
			browser.Open(t, "/login").SignIn(t, user)
			assert.Equal(t, 1, keysOf(t, browser))
		})

		coreRun(t, "gives a copy of a replaced cookie nothing without the form's ID", func(t *testing.T) {
			browser, _, _ := keyForm(t)
			form := browser.Open(t, "/account/devices").FormRequest(t, "Sign out everywhere")
			form.Form.Set("scope", "others")
			copied := withCookies(t, browser, server, form)
			browser.Do(t, form)
			copied.Form.Set("form_id", "a guess")
			reply := server.Do(t, copied)
			assert.Contains(t, reply.Header.Get("Location"), "/login")
			assert.Empty(t, reply.Header.Values("Set-Cookie"))
		})

		coreRun(t, "of consent gets a new code", func(t *testing.T) {
			browser := server.Browser()
			form := browser.Open(t, harness.NewAuthorization(harness.Partner()).Path()).SignIn(t, server.AddUser(t)).FormRequest(t, "Allow")
			assert.NotEqual(t, browser.Do(t, form).Callback(t).Get("code"), browser.Do(t, form).Callback(t).Get("code"))
		})

		coreRun(t, "has an address that a restored tab can open", func(t *testing.T) {
			browser, _, _ := keyForm(t)
			assert.Equal(t, "/account/api-keys", browser.Open(t, "/account/api-keys/any/roll").URL.Path)
			assert.Equal(t, "/account", browser.Open(t, "/consent").URL.Path)
		})

		coreRun(t, "or a pushed request is resumed in its own browser", func(t *testing.T) {
			browser, sent := server.Browser(), harness.NewAuthorization(harness.Dashboard())
			uri := server.Post(t, sent.Client, "/oauth2/par", sent.Query).JSON(t, http.StatusCreated).Text("request_uri")
			path := "/oauth2/authorize?" + coreForm("client_id", sent.Client.ID, "request_uri", uri).Encode()
			browser.Open(t, path)
			assert.Equal(t, sent.Query.Get("state"), browser.Open(t, path).SignIn(t, server.AddUser(t)).Callback(t).Get("state"))
			assert.Equal(t, http.StatusBadRequest, server.Browser().Open(t, path).Status)
		})
	})
}

func TestALateReloadNeitherShowsNorMakesASecret(t *testing.T) {
	t.Parallel()
	configured, clock := harness.New(t, harness.Options{}), testclock.NewManual(time.Now())
	user, browser := configured.AddUser(t), inprocess.Serve(t, configured.ConfigFile(), clock.Now).Browser()
	form := browser.Open(t, "/account/api-keys").SignIn(t, user).FormRequest(t, "Create key", "name", "First")
	require.NotEmpty(t, browser.Do(t, form).DOM.Find("#api-key").Text())
	clock.Advance(16 * time.Minute)
	assert.Contains(t, browser.Do(t, form).Text(), "already done")
}

func TestAUsedLinkConfirmsNoGuessAtThePassword(t *testing.T) {
	t.Parallel()
	box := harness.NewMailbox(t)
	server := harness.Start(t, harness.Options{Config: box.Config()})
	const password = "a few unrelated words"
	browser, email := server.Browser(), server.AddUser(t).Email
	browser.Open(t, "/forgot").Submit(t, "Send the link", "email", email)
	form := browser.Open(t, box.Await(t, email, "Reset").Link(t, "/reset?")).FormRequest(t, "Save and sign in", "password", password)
	browser.Do(t, form).Submit(t, "Sign out")

	form.Form.Del("form_id") // the browser's next user has only the link, from the history
	right := browser.Do(t, form)
	form.Form.Set("password", "a wrong guess at it")
	wrong := browser.Do(t, form)
	assert.Equal(t, right.Status, wrong.Status)
	assert.Equal(t, right.Text(), wrong.Text())
	assert.Equal(t, "/login", browser.Open(t, "/account").URL.Path)
}

func TestAMailedLinkOnAnotherDevice(t *testing.T) {
	t.Parallel()
	box := harness.NewMailbox(t)
	server := harness.Start(t, harness.Options{Config: box.Config()})
	const password = "a few unrelated words"
	for name, ask := range map[string]func(*testing.T, *harness.Page) (waiting *harness.Page, email, link, button string){
		"sign-up": func(t *testing.T, login *harness.Page) (*harness.Page, string, string, string) {
			const email = "new@example.com"
			waiting := login.Follow(t, "Create an account").Submit(t, "Create account", "email", email, "password", password)
			return waiting, email, box.Await(t, email, "Confirm").Link(t, "/signup/confirm"), "Confirm and sign in"
		},
		"reset": func(t *testing.T, login *harness.Page) (*harness.Page, string, string, string) {
			email := server.AddUser(t).Email
			waiting := login.Follow(t, "Forgot your password?").Submit(t, "Send the link", "email", email)
			return waiting, email, box.Await(t, email, "Reset").Link(t, "/reset?"), "Save and sign in"
		},
	} {
		coreRun(t, name, func(t *testing.T) {
			laptop, sent := server.Browser(), harness.NewAuthorization(harness.Dashboard())
			waiting, email, link, button := ask(t, laptop.Open(t, sent.Path()))
			onPhone := server.Browser().Open(t, link).Submit(t, button, "password", password)
			require.False(t, onPhone.Left, "the app has no state on this device")
			assert.Contains(t, onPhone.Text(), "Go back there and sign in")
			assert.Contains(t, onPhone.Follow(t, "Go to your account").Text(), email)

			reloaded := laptop.Open(t, waiting.URL.String())
			require.Equal(t, http.StatusOK, reloaded.Status)
			login := laptop.Open(t, reloaded.DOM.Find(`main a[href^="/"]`).Last().AttrOr("href", ""))
			assert.Equal(t, sent.Query.Get("state"), login.SignIn(t, harness.User{Email: email, Password: password}).Callback(t).Get("state"))
		})
	}
}
