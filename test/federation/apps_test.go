package federation

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/apple"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/idp"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

const (
	googleLogin = "/api/auth/google/login"
	appleLogin  = "/api/auth/apple/login"
	signUpPath  = "/api/federation/signup"
)

func TestFromApps(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		w := start(t, options)
		runAll(t, map[string]func(*testing.T){
			"every kind of Google token":     w.googleTokens,
			"bad tokens":                     w.badTokensFromApps,
			"nonces":                         w.nonces,
			"races":                          w.races,
			"Apple without an address":       w.appleAppWithoutEmail,
			"a sign-up with a mailed code":   w.appSignUp,
			"linking takes a second factor":  w.linkWithSecondFactor,
			"consent is revoked":             w.consentRevoked,
			"the Apple account is deleted":   w.appleAccountDeleted,
			"forwarding is switched":         w.forwarding,
			"deletion revokes Apple's grant": w.deletionRevokes,
		})
	})
}

func (w world) googleTokens(t *testing.T) {
	person := w.AtGoogle(google.Person{Email: providers.Address("gmail.com")})
	id := harness.Claims(t, w.appLogin(t, "google", w.googleToken(person)))["sub"]
	android := w.Google.IDToken(person, providers.GoogleWeb, providers.GoogleAndroid, "an SDK's own nonce")
	assert.Equal(t, id, harness.Claims(t, w.appLogin(t, "google", android))["sub"])

	person.Tamper = func(c *idp.Claims) { c.Issuer = strings.TrimPrefix(c.Issuer, "http://") }
	reply := w.post(t, "/api/register/google/confirm", http.StatusOK, harness.Object{"token": w.googleToken(person)})
	assert.Equal(t, id, harness.Claims(t, reply.Text("accessToken"))["sub"], "the bare issuer is the same person")

	for verified, status := range map[any]int{"true": http.StatusOK, "false": http.StatusConflict, false: http.StatusConflict, 1: http.StatusConflict} {
		person := w.AtGoogle(google.Person{Tamper: func(c *idp.Claims) { c.EmailVerified = verified }})
		w.post(t, googleLogin, status, harness.Object{"token": w.googleToken(person)})
	}
}

func (w world) nonce(t *testing.T, provider string) string {
	t.Helper()
	return w.post(t, "/api/auth/"+provider+"/nonce", http.StatusOK, harness.Object{}).Text("nonce")
}

func (w world) badTokensFromApps(t *testing.T) {
	atGoogle, atApple := w.nonce(t, "google"), w.nonce(t, "apple")
	for name, spoiler := range spoilers {
		appleToken, _ := w.Apple.SignInApp(apple.Person{Subject: "someone", Tamper: spoiler.tamper}, providers.AppleApp, atApple)
		googleToken := w.Google.IDToken(google.Person{Subject: "someone", Tamper: spoiler.tamper}, providers.GoogleIOS, providers.GoogleIOS, atGoogle)
		for path, body := range map[string]harness.Object{appleLogin: {"token": appleToken, "nonce": atApple}, googleLogin: {"token": googleToken, "nonce": atGoogle}} {
			reply := w.post(t, path, http.StatusUnauthorized, body)
			assert.Equal(t, "INVALID_PROVIDER_TOKEN", reply["code"], name)
			assert.Contains(t, reply["message"], spoiler.cause, name)
		}
	}
	old := w.googleToken(w.AtGoogle(google.Person{Tamper: func(c *idp.Claims) { c.IssuedAt -= 660 }}))
	assert.Contains(t, w.post(t, googleLogin, http.StatusUnauthorized, harness.Object{"token": old})["message"], "10 minutes")

	good := harness.Object{"token": w.googleToken(w.AtGoogle(google.Person{}))}
	w.post(t, appleLogin, http.StatusUnauthorized, good)
	w.post(t, "/api/auth/nobody/login", http.StatusNotFound, good)
	w.post(t, googleLogin, http.StatusBadRequest, harness.Object{})
	assert.Equal(t, "INVALID_APP", w.post(t, googleLogin, http.StatusUnauthorized, harness.Object{"token": good["token"], "appId": "dashboard"})["code"])
	w.post(t, googleLogin, http.StatusOK, good)
	// The last character of an RSA signature has four bits that decoding ignores.
	token := good.Text("token")
	for _, again := range []string{token, token[:len(token)-1] + string(token[len(token)-1]+1)} {
		w.post(t, googleLogin, http.StatusUnauthorized, harness.Object{"token": again})
	}
}

func (w world) nonces(t *testing.T) {
	person := w.AtApple(apple.Person{Email: providers.Address("example.com")})
	send := func(status int, inToken, inRequest string) {
		t.Helper()
		token, _ := w.Apple.SignInApp(person, providers.AppleApp, inToken)
		w.post(t, appleLogin, status, harness.Object{"token": token, "nonce": inRequest})
	}
	nonce := w.nonce(t, "apple")
	digest := fmt.Sprintf("%x", sha256.Sum256([]byte(nonce)))
	send(http.StatusUnauthorized, digest, digest)
	send(http.StatusUnauthorized, digest, "")
	send(http.StatusOK, digest, nonce)
	send(http.StatusUnauthorized, digest, nonce)
	send(http.StatusUnauthorized, "made up", "made up")
	foreign, plain := w.nonce(t, "google"), w.nonce(t, "apple")
	send(http.StatusUnauthorized, foreign, foreign)
	send(http.StatusOK, plain, plain)
}

func (w world) races(t *testing.T) {
	race := func(token func() string) (users map[any]int) {
		replies := make([]harness.Reply, 6)
		var racing sync.WaitGroup
		for i := range replies {
			request := harness.Request{URL: w.URL + googleLogin, Header: harness.ForwardedFor(), JSON: harness.Object{"token": token()}}
			racing.Go(func() { replies[i], _ = harness.Send(t.Context(), request) })
		}
		racing.Wait()
		users = map[any]int{}
		for _, reply := range replies {
			if reply.Status == http.StatusOK {
				users[harness.Claims(t, reply.JSON(t, http.StatusOK).Text("accessToken"))["sub"]]++
			}
		}
		return users
	}
	person := w.AtGoogle(google.Person{})
	firsts := race(func() string { return w.googleToken(person) })
	token := w.googleToken(person)
	id := harness.Claims(t, w.appLogin(t, "google", w.googleToken(person)))["sub"]
	assert.Equal(t, map[any]int{id: 6}, firsts, "first sign-ins at once make one account")
	assert.Equal(t, map[any]int{id: 1}, race(func() string { return token }), "a token works once")
}

func (w world) appleAppWithoutEmail(t *testing.T) {
	token, _ := w.Apple.SignInApp(w.AtApple(apple.Person{}), providers.AppleApp, "")
	reply := w.post(t, appleLogin, http.StatusOK, harness.Object{"token": token, "name": "Test User"})
	assert.Equal(t, false, reply["isVerified"])
	assert.Equal(t, "Test User", harness.Claims(t, reply.Text("accessToken"))["name"])
}

func (w world) appSignUp(t *testing.T) {
	person := w.AtGoogle(google.Person{Email: providers.Address("example.com")})
	reply := w.post(t, googleLogin, http.StatusConflict, harness.Object{"token": w.googleToken(person)})
	require.Equal(t, "SIGNUP_INCOMPLETE", reply["code"])
	ask := func() harness.Object {
		assert.Equal(t, "EMAIL_CODE_REQUIRED", w.post(t, signUpPath, http.StatusConflict, harness.Object{"ticket": reply["ticket"], "email": reply["email"]})["code"])
		return harness.Object{"ticket": reply["ticket"], "code": w.mailedCode(t, person.Email)}
	}
	right := ask()
	for range 5 {
		assert.Equal(t, "INVALID_CODE", w.post(t, signUpPath, http.StatusBadRequest, harness.Object{"ticket": reply["ticket"], "code": "0"})["code"])
	}
	assert.Equal(t, "TOO_MANY_GUESSES", w.post(t, signUpPath, http.StatusBadRequest, right)["code"])
	right = ask()
	assert.Equal(t, true, w.post(t, signUpPath, http.StatusOK, right)["isVerified"])
	assert.Equal(t, "SIGN_IN_EXPIRED", w.post(t, signUpPath, http.StatusBadRequest, right)["code"])
	w.appLogin(t, "google", w.googleToken(person))
}

func (w world) linkWithSecondFactor(t *testing.T) {
	first := w.AtGoogle(google.Person{})
	older := w.appLogin(t, "google", w.googleToken(first))
	as := func(bearer, path string, status int, body harness.Object) harness.Object {
		t.Helper()
		return w.Call(t, harness.Request{URL: path, Bearer: bearer, JSON: body}).JSON(t, status)
	}
	code, err := totp.GenerateCode(as(older, "/api/auth/2fa/init", http.StatusOK, harness.Object{}).Text("secret"), time.Now())
	require.NoError(t, err)
	recovery := as(older, "/api/auth/2fa/confirm", http.StatusOK, harness.Object{"code": code})["recoveryCodes"].([]any)

	second := w.AtApple(apple.Person{Email: first.Email})
	token, _ := w.Apple.SignInApp(second, providers.AppleApp, "")
	reply := w.post(t, appleLogin, http.StatusConflict, harness.Object{"token": token})
	require.Equal(t, "ACCOUNT_EXISTS", reply["code"])
	ticket := harness.Object{"ticket": reply["ticket"]}
	w.post(t, signUpPath, http.StatusBadRequest, ticket)
	assert.Equal(t, "REAUTH_REQUIRED", as(older, "/api/federation/link", http.StatusForbidden, ticket)["code"])
	as(w.appLogin(t, "google", w.googleToken(w.AtGoogle(google.Person{}))), "/api/federation/link", http.StatusForbidden, ticket)

	browser := w.Browser()
	via(t, browser, "apple", second.Subject)
	page := browser.Do(t, choose(t, browser.Open(t, "/federation/google/start?next=/federation/link"), first.Subject))
	assert.Equal(t, "/login/2fa", page.URL.Path)
	assert.Contains(t, browser.Open(t, "/federation/link").Text(), "You already have an account", "one factor is not enough")

	challenge := w.post(t, googleLogin, http.StatusUnauthorized, harness.Object{"token": w.googleToken(first)})["challenge"]
	fresh := w.post(t, "/api/auth/2fa/login", http.StatusOK, harness.Object{"challenge": challenge, "code": recovery[0]}).Text("accessToken")
	as(fresh, "/api/federation/link", http.StatusOK, ticket)
	as(fresh, "/api/federation/link", http.StatusBadRequest, ticket)
	token, _ = w.Apple.SignInApp(second, providers.AppleApp, "")
	assert.Equal(t, "MFA_REQUIRED", w.post(t, appleLogin, http.StatusUnauthorized, harness.Object{"token": token})["code"])
}
