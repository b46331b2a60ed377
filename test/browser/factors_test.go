package browser

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/webauthn"
	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
)

type factorsSuite struct {
	server  *harness.Server
	mailbox *harness.Mailbox
}

func TestFactors(t *testing.T) {
	t.Parallel()
	s := factorsSuite{mailbox: harness.NewMailbox(t)}
	s.server = harness.Start(t, harness.Options{Host: "localhost", Config: s.mailbox.Config()})
	for name, test := range map[string]func(*testing.T, *chrome.Tab, harness.User){
		"an authenticator app, without scripts": s.authenticatorApp,
		"a passkey on the hosted pages":         s.hostedPasskey,
		"a passkey through the JSON API":        s.apiPasskey,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, chrome.New(t), s.server.AddUser(t))
		})
	}
}

func (s factorsSuite) codeIn(t *testing.T, secret string, wait time.Duration) string {
	code, err := totp.GenerateCode(secret, time.Now().Add(wait))
	require.NoError(t, err)
	return code
}

func (s factorsSuite) plugInAuthenticator(tab *chrome.Tab) {
	chrome.Call(tab, webauthn.Enable, webauthn.EnableParams{})
	var authenticator webauthn.AddVirtualAuthenticatorParams
	_ = json.Unmarshal([]byte(`{"options": {"protocol": "ctap2", "transport": "internal", "hasResidentKey": true,
		"hasUserVerification": true, "isUserVerified": true, "automaticPresenceSimulation": true}}`), &authenticator)
	chrome.Call(tab, webauthn.AddVirtualAuthenticator, authenticator)
}

func (s factorsSuite) signOutAndReturn(tab *chrome.Tab) {
	tab.Click("Sign out")
	tab.Open(s.server.URL + "/account/security")
}

func (s factorsSuite) authenticatorApp(t *testing.T, tab *chrome.Tab, user harness.User) {
	tab.DisableScripts()
	tab.Open(s.server.URL + "/account/security")
	assert.NotContains(t, tab.Text(), "passkey")
	tab.SignIn(user)
	tab.Click("Set up an authenticator app")
	secret := strings.ReplaceAll(chrome.Eval[string](tab, `document.querySelector("#key").textContent`), " ", "")
	tab.Fill("Code", "12345")
	tab.Click("Turn on")
	assert.Contains(t, tab.Text(), "That code is not right")
	assert.Positive(t, chrome.Eval[int](tab, `document.querySelector(".qr-code").naturalWidth`))
	tab.Inspect("totp-setup")
	tab.Fill("Code", s.codeIn(t, secret, 0))
	tab.Click("Turn on")
	tab.Inspect("recovery-codes")
	recovery := strings.Fields(chrome.Eval[string](tab, `document.querySelector(".recovery-codes").innerText`))
	require.Len(t, recovery, 10)

	s.signOutAndReturn(tab)
	tab.SignIn(user)
	tab.Fill("Code", "12345")
	tab.Click("Verify")
	assert.Equal(t, http.StatusUnauthorized, tab.Status())
	tab.Inspect("second-factor")
	code := s.codeIn(t, secret, 30*time.Second)
	tab.Fill("Code", code[:3]+" "+code[3:])
	tab.Click("Verify")
	require.Equal(t, "/account/security", tab.URL().Path)

	s.signOutAndReturn(tab)
	tab.SignIn(user)
	tab.Click("Use a recovery code")
	tab.Fill("Recovery code", recovery[0])
	tab.Click("Verify")
	assert.Contains(t, tab.Text(), "9 recovery codes left")
	tab.Confirm("Make new codes")
	tab.Click("I have saved them")
	assert.Contains(t, tab.Text(), "10 recovery codes left")
	tab.Press("Turn off")
	tab.Inspect("security-totp")
	tab.Click("Turn off")
	assert.Contains(t, tab.Text(), "Two-factor authentication is off.")
}

func (s factorsSuite) hostedPasskey(t *testing.T, tab *chrome.Tab, user harness.User) {
	const name = "<b>仕事</b> laptop"
	s.plugInAuthenticator(tab)
	tab.Open(s.server.URL + "/account/security")
	tab.SignIn(user)
	tab.Fill("name", name)
	tab.Press("Add a passkey")
	tab.Await("Passkey added.")
	assert.Contains(t, s.mailbox.Await(t, user.Email, "passkey was added").Text, name)
	tab.Press("Add a passkey")
	tab.Await("This device already has a passkey")
	tab.Inspect("security-passkey")

	s.signOutAndReturn(tab)
	tab.Inspect("login-passkey")
	tab.Press("Use a passkey")
	tab.Await("Last used")
	tab.Confirm("Remove")
	s.mailbox.Await(t, user.Email, "passkey was removed")

	s.signOutAndReturn(tab)
	tab.Press("Use a passkey")
	tab.Await("This passkey does not sign in here")
}

// apiPasskey uses the browser's own JSON conversions, as a front end would.
func (s factorsSuite) apiPasskey(t *testing.T, tab *chrome.Tab, user harness.User) {
	s.plugInAuthenticator(tab)
	tab.Open(s.server.URL + "/login")
	bearer := s.server.Login(t, user).Access
	post := func(path, bearer string, body harness.Object) harness.Object {
		return s.server.Call(t, harness.Request{URL: "/api/auth/" + path, Bearer: bearer, JSON: body}).JSON(t, http.StatusOK)
	}
	answer := func(begun harness.Object, method, kind string) harness.Object {
		options, err := json.Marshal(begun["options"])
		require.NoError(t, err)
		script := fmt.Sprintf(`navigator.credentials.%s({publicKey: PublicKeyCredential.parse%sOptionsFromJSON(%s)}).then(JSON.stringify)`, method, kind, options)
		return harness.Object{"state": begun["state"], "credential": json.RawMessage(chrome.Eval[string](tab, script))}
	}
	passkey := post("passkeys/register/confirm", bearer, answer(post("passkeys/register/init", bearer, nil), "create", "Creation")).Child("passkey")
	post("2fa/confirm", bearer, harness.Object{"code": s.codeIn(t, post("2fa/init", bearer, nil).Text("secret"), 0)})

	claims := harness.Claims(t, post("passkeys/login/confirm", "", answer(post("passkeys/login/init", "", nil), "get", "Request")).Text("accessToken"))
	assert.Equal(t, user.ID, claims.Text("sub"))
	assert.Equal(t, []any{"pop", "user", "mfa"}, claims["amr"])

	// The page that asks for a code takes the passkey too.
	tab.SignIn(user)
	require.Equal(t, "/login/2fa", tab.URL().Path)
	tab.Press("Use a passkey")
	tab.Await("Sign out")

	post("passkeys/remove", bearer, harness.Object{"id": passkey["id"]})
	assert.Empty(t, s.server.Call(t, harness.Request{URL: "/api/auth/2fa", Bearer: bearer}).JSON(t, http.StatusOK)["passkeys"])
}
