// Package languages tests which language pages and mails are in, and that nothing on them is outside the catalogues.
package languages

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/test/harness"
)

const password = "three unrelated words"

// suite is a server with a seller's language, nl, which is the English in ⟦brackets⟧.
type suite struct {
	*harness.Server
	box *harness.Mailbox
}

func bracketed(t *testing.T) (folder string) {
	english, err := words.Messages()
	require.NoError(t, err)
	var file strings.Builder
	for key, message := range english {
		if message.One == "" {
			fmt.Fprintf(&file, "%q: %q\n", key, "⟦"+message.Other+"⟧")
		} else {
			fmt.Fprintf(&file, "%q: {one: %q, other: %q}\n", key, "⟦"+message.One+"⟧", "⟦"+message.Other+"⟧")
		}
	}
	folder = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "nl.yaml"), []byte(file.String()), 0o600))
	return folder
}

func TestLanguages(t *testing.T) {
	t.Parallel()
	box := harness.NewMailbox(t)
	s := suite{harness.Start(t, harness.Options{Config: box.Config() + "\nteams: {enabled: true}", Env: []string{"TOLLGATE_BRANDING_MESSAGES_DIR=" + bracketed(t)}}), box}
	for name, test := range map[string]func(*testing.T){
		"ui_locales, then the setting, then the browser": s.order, "a sign-up keeps its language": s.signUp, "a pushed request": s.pushed, "logout": s.logout,
		"the setting at every door": s.setting, "mails": s.mails, "nothing is outside the catalogue": s.everyPage,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

func (s suite) browserIn(accepted string) *harness.Browser {
	browser := s.Browser()
	browser.Header.Set("Accept-Language", accepted)
	return browser
}

func languageOf(page *harness.Page) string { return page.DOM.Find("html").AttrOr("lang", "") }

// press submits the form with a button that is named in English, whatever the page's language.
func press(t *testing.T, page *harness.Page, button string, pairs ...string) *harness.Page {
	t.Helper()
	shipped, err := words.Open("")
	require.NoError(t, err)
	if languageOf(page) == "nl" {
		return page.Submit(t, "⟦"+button+"⟧", pairs...)
	}
	return page.Submit(t, shipped.Choose(languageOf(page)).T(button), pairs...)
}

func signIn(t *testing.T, page *harness.Page, user harness.User) *harness.Page {
	t.Helper()
	return press(t, page, "Sign in", "email", user.Email, "password", user.Password)
}

func (s suite) order(t *testing.T) {
	user, browser := s.AddUser(t, "--locale", "es-MX"), s.browserIn("ko, fr-CA;q=0.8, en;q=0.5")
	assert.Equal(t, "en", languageOf(s.Browser().Open(t, "/login")))
	assert.Equal(t, "fr", languageOf(browser.Open(t, "/login")))
	assert.Equal(t, "fr", languageOf(browser.Open(t, "/nowhere")))

	login := browser.Open(t, harness.NewAuthorization(harness.Partner(), "ui_locales", "ko de-AT ja").Path())
	assert.Equal(t, "Anmelden", login.DOM.Find("h1").Text())
	assert.Equal(t, "de", languageOf(browser.Open(t, "/forgot")))
	assert.Equal(t, "fr", languageOf(browser.Open(t, harness.NewAuthorization(harness.Dashboard()).Path())), "another app, in another tab")
	consent := signIn(t, login, user)
	assert.Equal(t, "de", languageOf(consent))
	assert.NotEmpty(t, press(t, consent, "Allow").Callback(t).Get("code"))

	for _, path := range []string{"/account", "/forgot", "/nowhere"} {
		assert.Equal(t, "es", languageOf(browser.Open(t, path)), path)
	}
	assert.Equal(t, "en", languageOf(browser.Open(t, "/admin")))
	discovery := s.Do(t, harness.Request{URL: "/.well-known/openid-configuration"}).JSON(t, http.StatusOK)
	assert.Equal(t, []any{"en", "de", "es", "fr", "pt", "ja", "nl"}, discovery["ui_locales_supported"])
}

func (s suite) signUp(t *testing.T) {
	const email = "newcomer@example.com"
	form := s.browserIn("fr").Open(t, harness.NewAuthorization(harness.Dashboard(), "ui_locales", "nl", "prompt", "create").Path())
	refused := press(t, form, "Create account", "email", email, "password", "short")
	assert.Contains(t, refused.Text(), "⟦The password needs at least 8 characters.⟧")
	assert.Equal(t, "nl", languageOf(press(t, refused, "Create account", "email", email, "password", password)))

	mail := s.box.Await(t, email, "⟦Confirm your new account⟧")
	assert.Contains(t, mail.HTML, `<html lang="nl"`)
	elsewhere := s.Browser().Open(t, mail.Link(t, "/signup/confirm"))
	assert.Equal(t, "nl", languageOf(press(t, elsewhere, "Confirm and sign in", "password", password)))

	s.Run(t, "", "user", "send-reset", email)
	assert.NotContains(t, s.box.Await(t, email, "⟦Reset your password⟧").Text, "ui_locales")
}

func (s suite) pushed(t *testing.T) {
	client := harness.Partner()
	pushed := s.Post(t, client, "/oauth2/par", harness.NewAuthorization(client, "ui_locales", "ja").Query).JSON(t, http.StatusCreated)
	assert.Equal(t, "ja", languageOf(s.Browser().Open(t, "/oauth2/authorize?client_id="+client.ID+"&request_uri="+pushed.Text("request_uri"))))
}

func (s suite) logout(t *testing.T) {
	browser := s.Browser()
	browser.Open(t, "/login").SignIn(t, s.AddUser(t))
	endpoint := s.Do(t, harness.Request{URL: "/.well-known/openid-configuration"}).JSON(t, http.StatusOK).Text("end_session_endpoint")
	assert.Contains(t, press(t, browser.Open(t, endpoint+"?ui_locales=nl"), "Sign out").Text(), "⟦You are signed out⟧")
}

func (s suite) setting(t *testing.T) {
	user, browser := s.AddUser(t), s.Browser()
	signIn(t, browser.Open(t, "/login?ui_locales=de"), user)
	saved := press(t, browser.Open(t, "/account"), "Save", "locale", "nl")
	assert.Contains(t, saved.Text(), "⟦Your profile has been saved.⟧")

	tokens := browser.Tokens(t, harness.Dashboard(), user, "scope", "openid profile")
	assert.Equal(t, "nl", harness.Claims(t, tokens.ID)["locale"])
	assert.Equal(t, "nl", s.Do(t, harness.Request{URL: "/oauth2/userinfo", Bearer: tokens.Access}).JSON(t, http.StatusOK)["locale"])
	assert.NotContains(t, harness.Claims(t, browser.Tokens(t, harness.Dashboard(), user, "scope", "openid").ID), "locale")

	patch := func(status int, path, token string, fields harness.Object) harness.Object {
		return s.Call(t, harness.Request{Method: http.MethodPatch, URL: path, Bearer: token, JSON: fields, Header: http.Header{"Accept-Language": {"nl"}}}).JSON(t, status)
	}
	refusal := patch(http.StatusBadRequest, "/api/account", tokens.Access, harness.Object{"name": "Lost", "locale": "ko"})
	assert.Subset(t, refusal, harness.Object{"field": "locale", "message": "The language must be one of en, de, es, fr, pt, ja, nl, or empty."})
	changed := patch(http.StatusOK, "/api/account", tokens.Access, harness.Object{"locale": "pt-BR"}).Child("user")
	assert.Equal(t, "pt", changed["locale"])
	assert.NotEqual(t, "Lost", changed["name"])
	assert.Equal(t, "ja", patch(http.StatusOK, "/admin/api/users/"+user.ID, s.ClientToken(t, harness.Operator()), harness.Object{"locale": "ja"}).Child("user")["locale"])
	assert.Equal(t, "ja", s.Call(t, harness.Request{URL: "/api/account/export", Bearer: tokens.Access}).JSON(t, http.StatusOK).Child("data").Child("profile")["locale"])

	moved := harness.New(t, harness.Options{})
	moved.Run(t, s.Run(t, "", "user", "export", "--json"), "user", "import", "-")
	assert.Contains(t, moved.Run(t, "", "user", "show", user.Email, "--json"), `"locale": "ja"`)

	s.Run(t, "", "user", "set-locale", user.Email, "")
	assert.Equal(t, "en", languageOf(browser.Open(t, "/account")))
}

func (s suite) mails(t *testing.T) {
	unset, english := s.AddUser(t), s.AddUser(t, "--locale", "en")
	for user, subject := range map[harness.User]string{unset: "⟦Reset your password⟧", english: "Reset your password"} {
		s.Call(t, harness.Request{URL: "/api/auth/reset/init", JSON: harness.Object{"email": user.Email}, Header: http.Header{"Accept-Language": {"nl"}}}).JSON(t, http.StatusOK)
		assert.Equal(t, subject, s.box.Await(t, user.Email, "Reset your password").Subject)

		browser := s.Browser()
		signIn(t, browser.Open(t, "/login?ui_locales=nl"), user)
		press(t, browser.Open(t, "/account/security/password"), "Save password", "currentPassword", user.Password, "password", password)
		warning := s.box.Await(t, user.Email, "Your password was changed")
		assert.Equal(t, user == unset, strings.Contains(warning.Text, "⟦"), "a request cannot take a warning out of the user's own language")
	}
}

func TestABrokenFileStopsTheStart(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	server := harness.New(t, harness.Options{Env: []string{"TOLLGATE_BRANDING_MESSAGES_DIR=" + folder}})
	list := server.Run(t, "", "messages")
	require.NoError(t, os.WriteFile(filepath.Join(folder, "en.yaml"), []byte(list+`"Sing in": "Log in"`), 0o600))
	_, err := server.Try(t, "", "serve")
	assert.ErrorContains(t, err, fmt.Sprintf(`en.yaml:%d: there is no message "Sing in"`, strings.Count(list, "\n")+1))
}
