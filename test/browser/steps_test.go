package browser

import (
	"crypto/rand"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/browser/oidcapp"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/apple"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

// The table of TestEveryStepBearsARepeat: every form and redirect that a customer meets.

const (
	atApp       = "Signed in as"
	newPassword = "a few unrelated words"
)

func signInSteps() []step {
	withCode := func(s *scene) { s.enrol(); s.signOut(); s.startApp(); s.tab.SignIn(s.user) }
	device := func(s *scene) {
		started := s.server.Post(s.t, &harness.Client{ID: "television"}, "/oauth2/device", nil).JSON(s.t, http.StatusOK)
		s.visit("/device")
		s.tab.Fill("Code", started.Text("user_code"))
		s.tab.Click("Continue")
	}
	return []step{
		{
			route: "/login", arrange: (*scene).startApp, button: "Sign in", done: atApp, made: counting("/account/devices", "main li"),
			fill: func(s *scene, tab *chrome.Tab) {
				tab.Fill("email", s.user.Email)
				tab.Fill("password", s.user.Password)
			},
		},
		{route: "/login/2fa", arrange: withCode, fill: typeCode, button: "Verify", done: atApp, oneUse: true},
		{
			route: "/login/passkey", arrange: func(s *scene) { s.addPasskey(); s.signOut(); s.startApp() },
			button: "Use a passkey", done: atApp, oneUse: true, scripts: true,
		},
		{
			route: "/consent", button: "Allow", done: atApp,
			arrange: func(s *scene) {
				s.tab.Open(oidcapp.Start(s.t, s.server, harness.Partner()).SignInURL())
				s.tab.SignIn(s.user)
			},
		},
		{route: "/device", variant: "allow", arrange: device, button: "Allow", done: "The device is connected"},
		{route: "/device", variant: "deny", arrange: device, button: "Deny", done: "was not connected"},
		{route: "/logout", arrange: visiting("/account"), button: "Sign out", done: "You are signed out"},
	}
}

func mailedSteps() []step {
	applying := func(s *scene) {
		s.user.Email = providers.Address("example.com")
		s.startApp()
		s.tab.Click("Create an account")
	}
	apply := func(s *scene, tab *chrome.Tab) { tab.Fill("email", s.user.Email); tab.Fill("Password", newPassword) }
	applied := func(s *scene) { applying(s); apply(s, s.tab); s.tab.Click("Create account") }
	forgetting := func(s *scene) { s.startApp(); s.tab.Click("Forgot your password?") }
	address := func(s *scene, tab *chrome.Tab) { tab.Fill("email", s.user.Email) }
	forgot := func(s *scene) { forgetting(s); address(s, s.tab); s.tab.Click("Send the link") }
	moving := func(s *scene) { s.visit("/account/email"); s.user.Email = providers.Address("example.com") }
	moved := func(s *scene) { moving(s); address(s, s.tab); s.tab.Click("Send the link") }
	opening := func(ask func(*scene), path string) func(*scene) {
		return func(s *scene) { ask(s); s.tab.Open(s.box.Await(s.t, s.user.Email, "").Link(s.t, path)) }
	}
	return []step{
		{route: "/signup", arrange: applying, fill: apply, button: "Create account", done: "Check your mail"},
		{route: "/signup/sent", arrange: applied, button: "Send it again", done: "Another mail"},
		{route: "/signup/confirm", arrange: opening(applied, "/signup/confirm"), button: "Confirm and sign in", done: atApp, oneUse: true},
		{route: "/signup/reject", arrange: opening(applied, "/signup/reject"), button: "Cancel the sign-up", done: "Sign-up cancelled", oneUse: true},
		{route: "/forgot", arrange: forgetting, fill: address, button: "Send the link", done: "Check your mail"},
		{route: "/reset", arrange: opening(forgot, "/reset?"), fill: typing("New password", newPassword), button: "Save and sign in", done: atApp, oneUse: true},
		{route: "/reset/reject", arrange: opening(forgot, "/reset/reject"), button: "Cancel the reset", done: "Reset cancelled", oneUse: true},
		{route: "/account/email", arrange: moving, fill: address, button: "Send the link", done: "Check your mail"},
		{route: "/account/email/code", arrange: func(s *scene) { moved(s); s.readCode() }, fill: typeCode, button: "Confirm", done: "now uses"},
		{route: "/email/confirm", arrange: opening(moved, "/email/confirm"), button: "Confirm this address", done: "Address confirmed", oneUse: true},
	}
}

func federationSteps() []step {
	// The stand-ins' pages list every account, and a step names its button beforehand.
	const atGoogle, atApple, toLink = "callback@example.com", "posted@example.com", "link@example.com"
	withoutAddress := func(s *scene) {
		person := s.standIns.AtApple(apple.Person{FirstName: "Test", LastName: rand.Text()}) // its button must be no other row's
		s.user.Email = providers.Address("example.com")
		s.startApp()
		s.tab.Click("Continue with Apple")
		s.tab.Click(person.Choice().Label)
		s.tab.Click("Continue") // without scripts, Apple's page waits for it
	}
	address := func(s *scene, tab *chrome.Tab) { tab.Fill("email", s.user.Email) }
	return []step{
		{
			route: "/federation/{provider}/callback", variant: "redirected", button: atGoogle, done: atApp, oneUse: true,
			arrange: func(s *scene) { s.linkGoogle(atGoogle); s.signOut(); s.startApp(); s.tab.Click("Continue with Google") },
		},
		{
			route: "/federation/{provider}/callback", variant: "posted", button: atApple, done: atApp, oneUse: true, scripts: true,
			arrange: func(s *scene) {
				s.standIns.AtApple(apple.Person{Email: atApple})
				s.visit("/account/identities")
				s.choose("Link Apple", atApple, "The account is linked.")
				s.signOut()
				s.startApp()
				s.tab.Click("Continue with Apple")
			},
		},
		{route: "/federation/signup", arrange: withoutAddress, fill: address, button: "Create account", done: "Check your mail", oneUse: true},
		{
			route: "/federation/code", fill: typeCode, button: "Confirm", done: atApp, oneUse: true,
			arrange: func(s *scene) { withoutAddress(s); address(s, s.tab); s.tab.Click("Create account"); s.readCode() },
		},
		{
			route: "/federation/link", button: "Link and continue", done: atApp, oneUse: true,
			arrange: func(s *scene) {
				s.standIns.AtGoogle(google.Person{Email: s.user.Email, HostedDomain: "example.com"})
				s.startApp()
				s.choose("Continue with Google", s.user.Email, "You already have an account")
				s.tab.Fill("password", s.user.Password)
				s.tab.Click("Sign in")
			},
		},
		{
			route: "/account/identities/link", button: "Link Google", done: toLink,
			arrange: func(s *scene) { s.standIns.AtGoogle(google.Person{Email: toLink}); s.visit("/account/identities") },
		},
		{route: "/account/identities/unlink", arrange: func(s *scene) { s.linkGoogle(providers.Address("example.com")) }, fill: unfolding("Unlink Google"), button: "Unlink Google", done: "is unlinked"},
	}
}

func accountSteps() []step {
	const keys, apps, security = "/account/api-keys", "/account/apps", "/account/security"
	having := func(path, button string) func(*scene) {
		return func(s *scene) {
			s.visit(path)
			s.tab.Fill("Name", "First")
			s.tab.Click(button)
			s.tab.Click("I have copied it")
		}
	}
	elsewhere := func(client *harness.Client, path string) func(*scene) {
		return func(s *scene) { s.server.Browser().Tokens(s.t, client, s.user); s.visit(path) }
	}
	devices := elsewhere(harness.Dashboard(), "/account/devices")
	return []step{
		{route: "/account", arrange: visiting("/account"), fill: typing("Name", "Test User"), button: "Save", done: "has been saved"},
		{route: "/account/delete", arrange: visiting("/account/delete"), fill: typing("confirm", "delete"), button: "Delete my account", done: "has been deleted"},
		{
			route: security + "/password", arrange: visiting(security + "/password"), button: "Save password", done: "password is saved",
			fill: func(s *scene, tab *chrome.Tab) {
				tab.Fill("Current password", s.user.Password)
				tab.Fill("New password", newPassword)
			},
		},
		{
			route: "/account/access", button: "End all of it", done: "It has all ended",
			arrange: func(s *scene) { having(keys, "Create key")(s); s.tab.Open(s.server.URL + "/account/access") },
		},
		{route: keys, arrange: visiting(keys), fill: typing("Name", "First"), button: "Create key", done: "I have copied it", made: counting(keys, "[action$=revoke]")},
		{route: keys + "/{keyId}/roll", arrange: having(keys, "Create key"), button: "New secret", done: "I have copied it"},
		{route: keys + "/{keyId}/revoke", arrange: having(keys, "Create key"), fill: unfolding("Revoke key"), button: "Revoke key", done: "has been revoked"},
		{route: apps, arrange: visiting(apps), fill: typing("Name", "First"), button: "Create app", done: "I have copied it", made: counting(apps, "[action$=delete]")},
		{route: apps + "/{id}/secret", arrange: having(apps, "Create app"), button: "New secret", done: "I have copied it"},
		{route: apps + "/{id}/delete", arrange: having(apps, "Create app"), fill: unfolding("Delete app"), button: "Delete app", done: "has been deleted"},
		{route: "/account/connections/withdraw", arrange: elsewhere(harness.Partner(), "/account/connections"), fill: unfolding("Withdraw access"), button: "Withdraw access", done: "no longer has access"},
		{route: "/account/devices/end", arrange: devices, button: "Sign out device", done: "has been signed out"},
		{route: "/account/devices/end-all", variant: "others", arrange: devices, button: "Sign out other devices", done: "signed out: 1"},
		{route: "/account/devices/end-all", variant: "all", arrange: devices, fill: unfolding("Sign out everywhere"), button: "Sign out everywhere", done: "You are signed out everywhere"},
		{route: security + "/totp", arrange: visiting(security), button: "Set up an authenticator app", done: "Turn on"},
		{route: security + "/totp/confirm", arrange: visiting(security), fill: (*scene).beginEnrolment, button: "Turn on", done: "I have saved them"},
		{route: security + "/totp/disable", arrange: (*scene).enrol, fill: unfolding("Turn off"), button: "Turn off", done: "authentication is off."},
		{route: security + "/recovery-codes", arrange: (*scene).enrol, fill: unfolding("Make new codes"), button: "Make new codes", done: "I have saved them"},
		{
			route: security + "/passkeys", fill: typing("name", "Laptop"), button: "Add a passkey", done: "Passkey added.", scripts: true,
			arrange: func(s *scene) { factorsSuite{}.plugInAuthenticator(s.tab); s.visit(security) },
		},
		{route: security + "/passkeys/remove", arrange: (*scene).addPasskey, fill: unfolding("Remove"), button: "Remove", done: "Passkey removed.", scripts: true},
	}
}

func billingSteps() []step {
	choosing := func(s *scene) { s.visit("/account"); s.tab.Open(s.server.URL + "/pricing") }
	subscribed := func(s *scene) { choosing(s); s.tab.Click("Choose Pro"); s.tab.Click("Pay and subscribe") }
	return []step{
		{route: "/account/billing/checkout", arrange: choosing, button: "Choose Pro", done: "Pay and subscribe"},
		{route: "/billing/return", arrange: func(s *scene) { choosing(s); s.tab.Click("Choose Pro") }, button: "Pay and subscribe", done: "Renews on", scripts: true},
		{route: "/account/billing/portal", arrange: subscribed, button: "Manage billing", done: "Go back"},
		{route: "/account/billing/cap", arrange: subscribed, fill: typing("cap", "2000"), button: "Save cap", done: "saved"},
		{
			route: "/account/billing/change", button: "Confirm and pay", done: "Your plan is now Scale",
			arrange: func(s *scene) { subscribed(s); s.tab.Click("See plans"); s.tab.Click("Switch to Scale") },
		},
	}
}

func visiting(path string) func(*scene) { return func(s *scene) { s.visit(path) } }

func typing(field, text string) func(*scene, *chrome.Tab) {
	return func(_ *scene, tab *chrome.Tab) { tab.Fill(field, text) }
}

func typeCode(s *scene, tab *chrome.Tab) { tab.Fill("Code", s.code) }

func unfolding(summary string) func(*scene, *chrome.Tab) {
	return func(_ *scene, tab *chrome.Tab) { tab.Press(summary) }
}

func counting(path, selector string) func(*scene) int {
	return func(s *scene) int {
		s.tab.Open(s.server.URL + path)
		return chrome.Eval[int](s.tab, `document.querySelectorAll("`+selector+`").length`)
	}
}

// visit signs in on the way to a page.
func (s *scene) visit(path string) {
	s.tab.Open(s.server.URL + path)
	s.tab.SignIn(s.user)
}

func (s *scene) signOut() { s.tab.Click("Sign out") }

func (s *scene) startApp() { s.tab.Open(oidcapp.Start(s.t, s.server, harness.Dashboard()).SignInURL()) }

func (s *scene) readCode() {
	s.code = regexp.MustCompile(`\b\d{8}\b`).FindString(s.box.Await(s.t, s.user.Email, "").Text)
}

func (s *scene) choose(button, account, arrival string) {
	s.tab.Click(button)
	s.tab.Press(account)
	s.tab.Await(arrival)
}

func (s *scene) linkGoogle(email string) {
	s.standIns.AtGoogle(google.Person{Email: email, HostedDomain: "example.com"})
	s.visit("/account/identities")
	s.choose("Link Google", email, "The account is linked.")
}

// beginEnrolment also leaves the code of the next period, for a sign-in.
func (s *scene) beginEnrolment(tab *chrome.Tab) {
	tab.Click("Set up an authenticator app")
	secret := strings.ReplaceAll(chrome.Eval[string](tab, `document.querySelector("#key").textContent`), " ", "")
	tab.Fill("Code", factorsSuite{}.codeIn(s.t, secret, 0))
	s.code = factorsSuite{}.codeIn(s.t, secret, 30*time.Second)
}

func (s *scene) enrol() {
	s.visit("/account/security")
	s.beginEnrolment(s.tab)
	s.tab.Click("Turn on")
	s.tab.Click("I have saved them")
}

func (s *scene) addPasskey() {
	factorsSuite{}.plugInAuthenticator(s.tab)
	s.visit("/account/security")
	s.tab.Fill("name", "Laptop")
	s.tab.Press("Add a passkey")
	s.tab.Await("Passkey added.")
}
