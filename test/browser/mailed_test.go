package browser

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/browser/oidcapp"
	"github.com/tollgate-id/tollgate/test/harness"
)

type mailedSuite struct {
	server *harness.Server
	box    *harness.Mailbox
}

func TestMailedLinks(t *testing.T) {
	t.Parallel()
	box := harness.NewMailbox(t)
	s := mailedSuite{box: box, server: harness.Start(t, harness.Options{Host: "localhost", Path: "/auth", Config: box.Config()})}
	for name, test := range map[string]func(*testing.T, *chrome.Tab){"sign-up": s.signUp, "reset": s.reset, "changes": s.changes} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tab := chrome.New(t)
			tab.DisableScripts()
			test(t, tab)
		})
	}
}

func (s mailedSuite) signUp(t *testing.T, tab *chrome.Tab) {
	const email = "user@example.com"
	tab.Open(oidcapp.Start(t, s.server, harness.Dashboard()).SignInURL())
	tab.Click("Create an account")
	tab.Inspect("signup")
	tab.Fill("E-mail address", " User@Example.com ")
	tab.Fill("Password", "a few unrelated words")
	tab.Click("Create account")
	tab.Inspect("signup-sent")
	mail := s.box.Await(t, email, "Confirm")

	elsewhere := chrome.New(t)
	elsewhere.Open(mail.Link(t, "/signup/reject"))
	elsewhere.Inspect("signup-reject")
	elsewhere.Open(mail.Link(t, "/signup/confirm"))
	elsewhere.Inspect("signup-confirm-elsewhere")

	tab.Open(mail.Link(t, "/signup/confirm"))
	tab.Click("Confirm and sign in")
	assert.Contains(t, tab.Text(), "Signed in as "+email)
	elsewhere.Fill("Password", "comes a moment too late")
	elsewhere.Click("Confirm and sign in")
	assert.Contains(t, elsewhere.Text(), "no longer works")
	elsewhere.Inspect("dead-link")
}

func (s mailedSuite) reset(t *testing.T, tab *chrome.Tab) {
	user := s.server.AddUser(t)
	tab.Open(oidcapp.Start(t, s.server, harness.Dashboard()).SignInURL())
	tab.Click("Forgot your password?")
	tab.Inspect("forgot")
	tab.Fill("E-mail address", user.Email)
	tab.Click("Send the link")
	tab.Inspect("forgot-sent")
	tab.Open(s.box.Await(t, user.Email, "Reset").Link(t, "/reset/reject"))
	tab.Inspect("reset-reject")
	rejectLink := tab.URL().String()

	tab.Open(s.server.URL + "/reset?" + tab.URL().RawQuery)
	tab.Fill("New password", "password123")
	tab.Click("Save and sign in")
	assert.Contains(t, tab.Text(), "most common")
	tab.Inspect("reset")
	tab.Fill("New password", "a few unrelated words")
	tab.Click("Save and sign in")
	assert.Contains(t, tab.Text(), "Signed in as "+user.Email)
	tab.Open(rejectLink)
	assert.Contains(t, tab.Text(), "no longer works")
}

func (s mailedSuite) changes(t *testing.T, tab *chrome.Tab) {
	const email = "moved@example.com"
	user := s.server.AddUser(t)
	tab.Open(s.server.URL + "/account/security/password")
	tab.SignIn(user)
	tab.Fill("Current password", user.Password)
	tab.Fill("New password", "a few unrelated words")
	tab.Click("Save password")
	assert.Contains(t, tab.Text(), "Your password is saved")
	tab.Inspect("change-password")

	tab.Open(s.server.URL + "/account/email")
	tab.Inspect("change-email")
	tab.Fill("New e-mail address", email)
	tab.Click("Send the link")
	tab.Open(s.box.Await(t, email, "Confirm").Link(t, "/email/confirm"))
	tab.Inspect("confirm-email")
	tab.Click("Confirm this address")
	tab.Click("Go to your account")
	assert.Contains(t, tab.Text(), email)
	s.server.Login(t, harness.User{Email: email, Password: "a few unrelated words"})
}
