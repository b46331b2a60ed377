package federation

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/apple"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/idp"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

func TestOperatorsRules(t *testing.T) {
	t.Parallel()
	w := start(t, harness.Options{Config: "federation: {require_password: true, require_nonce: true}\n"})
	person, browser := w.AtGoogle(google.Person{}), w.Browser()
	page := via(t, browser, "google", person.Subject).Submit(t, "Create account")
	assert.Contains(t, page.Text(), "Choose a password")
	page.Submit(t, "Create account", "password", "a long and rare password")
	w.Login(t, harness.User{Email: person.Email, Password: "a long and rare password"})
	assert.Empty(t, w.mailbox.Unread(person.Email))

	w.post(t, googleLogin, http.StatusUnauthorized, harness.Object{"token": w.googleToken(person)})
	nonce := w.nonce(t, "apple")
	token, _ := w.Apple.SignInApp(w.AtApple(apple.Person{}), providers.AppleApp, nonce)
	reply := w.post(t, appleLogin, http.StatusConflict, harness.Object{"token": token, "nonce": nonce})
	assert.Equal(t, []any{"email", "password"}, reply["missing"])
	assert.Equal(t, "email", w.post(t, signUpPath, http.StatusBadRequest, harness.Object{"ticket": reply["ticket"]})["field"])

	w.Stop(t)
	w.Env = append(w.Env, "TOLLGATE_SIGNUP_ENABLED=false", "TOLLGATE_SESSIONS_RECENT_SIGN_IN=1s")
	w.Start(t)
	assert.Equal(t, "SIGNUP_CLOSED", w.post(t, signUpPath, http.StatusForbidden, harness.Object{"ticket": reply["ticket"]})["code"])
	assert.Contains(t, via(t, w.Browser(), "google", w.AtGoogle(google.Person{}).Subject).Text(), "sign-up is closed")
	assert.Contains(t, via(t, w.Browser(), "apple", w.AtApple(apple.Person{Email: person.Email}).Subject).Text(), "You already have an account")
	assert.Equal(t, "/account", via(t, browser, "google", person.Subject).URL.Path)

	time.Sleep(1100 * time.Millisecond)
	for _, button := range []string{"Link Apple", "Unlink Google"} {
		assert.Equal(t, "/login", browser.Open(t, "/account/identities").Submit(t, button).URL.Path, "%s needs a recent sign-in", button)
	}
}

func TestProviderOutage(t *testing.T) {
	t.Parallel()
	w := newWorld(t, harness.Options{})
	w.Google.SetFault(idp.Down)
	w.Start(t)
	person := w.AtGoogle(google.Person{})
	body := harness.Object{"token": w.googleToken(person)}
	reply := w.Call(t, harness.Request{URL: googleLogin, JSON: body})
	assert.Equal(t, "PROVIDER_UNAVAILABLE", reply.JSON(t, http.StatusServiceUnavailable)["code"])
	assert.NotEmpty(t, reply.Header.Get("Retry-After"))
	page := w.Browser().Open(t, "/federation/google/start")
	assert.Contains(t, page.Text(), "Signing in with Google is not possible right now")
	assert.Contains(t, page.Text(), "Continue with Apple")

	w.Google.SetFault(idp.Healthy)
	require.Eventually(t, func() bool {
		reply, _ := harness.Send(t.Context(), harness.Request{URL: w.URL + googleLogin, JSON: body})
		return reply.Status == http.StatusOK
	}, time.Minute, 200*time.Millisecond, "the outage has not spent the token")

	browser := w.Browser()
	callback := choose(t, browser.Open(t, "/federation/google/start"), person.Subject)
	w.Google.SetFault(idp.Hanging)
	stuck := make(chan *harness.Page, 1)
	go func() { stuck <- browser.Do(t, callback) }()
	w.appleApp(t, w.AtApple(apple.Person{}))
	w.appLogin(t, "google", w.googleToken(person))
	assert.Contains(t, (<-stuck).Text(), "not possible right now")
	assert.Equal(t, 1, w.Google.Requests(google.TokenPath), "a code is sent once")
}
