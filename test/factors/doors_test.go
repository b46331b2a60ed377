package factors_test

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

const password = "a password for every test user"

// doors is a running server, with its store open for making users and reading the audit log.
type doors struct {
	*harness.Server
	app          *app.App
	mailbox      *harness.Mailbox
	passwordHash string
}

// enrolled is a user with an authenticator app.
type enrolled struct {
	harness.User
	bearer, secret string
	recovery       []string
}

func startDoors(t *testing.T, options harness.Options) doors {
	d := doors{mailbox: harness.NewMailbox(t)}
	options.Config = d.mailbox.Config()
	d.Server = harness.Start(t, options)
	d.app = openApp(t, d.Server, clock.System)
	d.passwordHash = must(d.app.Identity.Users.Hasher.Hash(t.Context(), password))
	return d
}

func (d doors) post(t *testing.T, path, bearer string, body harness.Object) harness.Reply {
	t.Helper()
	return d.Call(t, harness.Request{URL: "/api/auth/" + path, Bearer: bearer, JSON: body})
}

func (d doors) newUser(t *testing.T) harness.User {
	user := insertUser(t, d.app, d.passwordHash)
	return harness.User{ID: user.ID, Email: user.Email, Password: password}
}

func (d doors) enrol(t *testing.T, confirmPath string) enrolled {
	t.Helper()
	user := enrolled{User: d.newUser(t)}
	user.bearer = d.Login(t, user.User).Access
	user.secret = d.post(t, "2fa/init", user.bearer, nil).JSON(t, http.StatusOK).Text("secret")
	confirmed := d.post(t, confirmPath, user.bearer, harness.Object{"code": codeAt(t, user.secret, time.Now())}).JSON(t, http.StatusOK)
	for _, code := range confirmed["recoveryCodes"].([]any) {
		user.recovery = append(user.recovery, code.(string))
	}
	return user
}

// nextCode is good now, and is later than the one that confirmed the enrolment.
func (e enrolled) nextCode(t *testing.T) string { return codeAt(t, e.secret, time.Now().Add(step)) }

func (d doors) challenge(t *testing.T, user enrolled, client *harness.Client) string {
	t.Helper()
	reply := d.post(t, "login", "", harness.Object{"email": user.Email, "password": password, "appId": client.ID, "appSecret": client.Secret}).JSON(t, http.StatusUnauthorized)
	require.Equal(t, "MFA_REQUIRED", reply.Text("code"))
	require.NotContains(t, reply, "accessToken")
	return reply.Text("challenge")
}

func (d doors) answer(t *testing.T, challenge, code string) harness.Reply {
	t.Helper()
	return d.post(t, "2fa/login", "", harness.Object{"challenge": challenge, "code": code})
}

func refused(t *testing.T, reply harness.Reply, status int, code string) {
	t.Helper()
	require.Equal(t, code, reply.JSON(t, status).Text("code"))
}

func TestDoors(t *testing.T) {
	t.Parallel()
	d := startDoors(t, harness.Options{})
	for name, test := range map[string]func(*testing.T){
		"the JSON API from enrolment to removal":   d.lifeOfAFactor,
		"bad callers and bad input":                d.badCalls,
		"a challenge stays with its door and app":  d.binding,
		"two tabs each end where they were going":  d.twoTabs,
		"a password reset does not skip the code":  d.reset,
		"an issuer with an IP address has no keys": d.noPasskeys,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

func (d doors) lifeOfAFactor(t *testing.T) {
	user := d.enrol(t, "2fa/init")
	require.Len(t, user.recovery, 10)
	d.mailbox.Await(t, user.Email, "authentication is on")

	challenge := d.challenge(t, user, harness.Dashboard())
	refused(t, d.answer(t, challenge, wrongCode(t, user.secret, time.Now())), http.StatusUnauthorized, "INVALID_CODE")
	claims := harness.Claims(t, d.answer(t, challenge, user.nextCode(t)).JSON(t, http.StatusOK).Text("accessToken"))
	assert.Equal(t, []any{"pwd", "otp", "mfa"}, claims["amr"])
	assert.Equal(t, "dashboard", claims.Text("client_id"))

	fresh := d.post(t, "2fa/recovery-codes", user.bearer, nil).JSON(t, http.StatusOK)["recoveryCodes"].([]any)
	d.mailbox.Await(t, user.Email, "new recovery codes")
	challenge = d.challenge(t, user, harness.SPA())
	refused(t, d.answer(t, challenge, user.recovery[0]), http.StatusUnauthorized, "INVALID_CODE")
	d.answer(t, challenge, fresh[0].(string)).JSON(t, http.StatusOK)
	assert.Contains(t, d.mailbox.Await(t, user.Email, "recovery code was used").Text, "9 left")
	assert.EqualValues(t, 9, d.Call(t, harness.Request{URL: "/api/auth/2fa", Bearer: user.bearer}).JSON(t, http.StatusOK)["recoveryCodesLeft"])

	d.post(t, "2fa/disable", user.bearer, nil).JSON(t, http.StatusOK)
	d.mailbox.Await(t, user.Email, "authentication is off")
	assert.Equal(t, []any{"pwd"}, harness.Claims(t, d.Login(t, user.User).Access)["amr"])
	assert.Subset(t, auditTrail(t, d.app, user.ID), []string{"totp.enabled", "sign_in.failed INVALID_CODE", "recovery_codes.replaced", "recovery_code.used", "totp.disabled"})
	for _, secret := range []string{user.secret, user.recovery[0], challenge} {
		assert.NotContains(t, d.Logs(), secret)
	}
}

func (d doors) badCalls(t *testing.T) {
	user := d.newUser(t)
	partner, bearer := d.Browser().Tokens(t, harness.Partner(), user).Access, d.Login(t, user).Access
	for _, path := range []string{"2fa/init", "2fa/confirm", "2fa/disable", "2fa/recovery-codes", "passkeys/register/init", "passkeys/register/confirm", "passkeys/remove"} {
		refused(t, d.post(t, path, "", nil), http.StatusUnauthorized, "TOKEN_MISSING")
		refused(t, d.post(t, path, partner, nil), http.StatusForbidden, "FORBIDDEN")
	}
	refused(t, d.post(t, "2fa/confirm", bearer, harness.Object{"code": "123456"}), http.StatusConflict, "MFA_NOT_STARTED")
	begun := d.post(t, "2fa/init", bearer, nil).JSON(t, http.StatusOK)
	assert.True(t, strings.HasPrefix(begun.Text("qrCode"), "data:image/png;base64,"))
	assert.Equal(t, begun.Text("secret"), must(url.Parse(begun.Text("otpauthUrl"))).Query().Get("secret"))
	refused(t, d.post(t, "2fa/confirm", bearer, harness.Object{"code": wrongCode(t, begun.Text("secret"), time.Now())}), http.StatusBadRequest, "INVALID_CODE")
	refused(t, d.post(t, "2fa/disable", bearer, nil), http.StatusConflict, "MFA_NOT_ENABLED")
	refused(t, d.post(t, "2fa/recovery-codes", bearer, nil), http.StatusConflict, "MFA_NOT_ENABLED")
	refused(t, d.answer(t, "made up", "123456"), http.StatusUnauthorized, "INVALID_CHALLENGE")
	assert.Equal(t, "code", d.post(t, "2fa/login", "", harness.Object{"challenge": "x", "code": harness.Object{}}).JSON(t, http.StatusBadRequest).Text("field"))
	assert.Equal(t, "credential", d.post(t, "passkeys/login/confirm", "", harness.Object{"state": "x"}).JSON(t, http.StatusBadRequest).Text("field"))
}

func (d doors) binding(t *testing.T) {
	user, site := d.enrol(t, "2fa/confirm"), must(url.Parse(d.URL))
	forAPI := d.challenge(t, user, harness.SPA())
	refused(t, d.post(t, "2fa/login", "", harness.Object{"challenge": forAPI, "code": user.recovery[0], "appId": "dashboard"}), http.StatusUnauthorized, "INVALID_CHALLENGE")

	browser := d.Browser()
	page := browser.Open(t, "/login").SignIn(t, user.User)
	cookies := slices.DeleteFunc(browser.Jar.Cookies(site), func(cookie *http.Cookie) bool { return cookie.Name == "tollgate_browser" })
	require.Len(t, cookies, 1, "there is no session before the code")
	refused(t, d.answer(t, cookies[0].Value, user.recovery[0]), http.StatusUnauthorized, "INVALID_CHALLENGE")

	cookies[0].Value = forAPI //nolint:gosec // sent, not set
	browser.Jar.SetCookies(site, cookies)
	assert.Contains(t, page.Submit(t, "Verify", "code", user.recovery[0]).Text(), "Sign in again")
	d.answer(t, forAPI, user.recovery[0]).JSON(t, http.StatusOK)
	assert.Contains(t, d.Browser().Open(t, "/login/2fa").Text(), "Sign in again")
}

func (d doors) twoTabs(t *testing.T) {
	user, browser := d.enrol(t, "2fa/confirm"), d.Browser()
	authorization := harness.NewAuthorization(harness.Dashboard())
	first := browser.Open(t, authorization.Path()).SignIn(t, user.User)
	second := browser.Open(t, "/account/security").SignIn(t, user.User)

	code := first.Follow(t, "Use a recovery code").Submit(t, "Verify", "code", user.recovery[0]).Callback(t).Get("code")
	tokens := d.Post(t, harness.Dashboard(), "/oauth2/token", authorization.Redemption(code)).JSON(t, http.StatusOK)
	assert.Equal(t, []any{"pwd", "otp", "mfa"}, harness.Claims(t, tokens.Text("id_token"))["amr"])
	assert.Equal(t, "/account/security", second.Submit(t, "Verify", "code", user.nextCode(t)).URL.Path)
}

func (d doors) reset(t *testing.T) {
	user := d.enrol(t, "2fa/confirm")
	withOldPassword := d.challenge(t, user, harness.SPA())
	d.post(t, "reset/init", "", harness.Object{"email": user.Email})
	token := must(url.Parse(d.mailbox.Await(t, user.Email, "Reset").Link(t, "token="))).Query().Get("token")
	reply := d.post(t, "reset/finalize", "", harness.Object{"resetToken": token, "password": "another " + password})
	refused(t, reply, http.StatusUnauthorized, "MFA_REQUIRED")

	refused(t, d.answer(t, withOldPassword, user.recovery[0]), http.StatusUnauthorized, "INVALID_CHALLENGE")
	signedIn := d.answer(t, reply.JSON(t, http.StatusUnauthorized).Text("challenge"), user.recovery[0]).JSON(t, http.StatusOK)
	assert.Equal(t, []any{"email", "otp", "mfa"}, harness.Claims(t, signedIn.Text("accessToken"))["amr"])
}

func (d doors) noPasskeys(t *testing.T) {
	login := d.Browser().Open(t, "/account/security")
	assert.NotContains(t, login.Body, "passkey")
	security := login.SignIn(t, d.newUser(t))
	assert.Contains(t, security.Text(), "tie them to a domain name")
	assert.NotContains(t, security.Text(), "Add a passkey")
	refused(t, d.post(t, "passkeys/login/init", "", nil), http.StatusConflict, "PASSKEYS_UNAVAILABLE")
}

func TestTwoNodes(t *testing.T) {
	t.Parallel()
	redis := services.Redis(t)
	d := startDoors(t, harness.Options{StoreURL: services.Store(t), RedisURL: redis.URL})
	other := d.Node(t)
	other.Start(t)
	// race sends each challenge and code at once, to the two nodes in turn, and counts the statuses.
	race := func(challenges, codes []string) map[int]int {
		statuses, counts := make([]int, max(len(challenges), len(codes))), map[int]int{}
		var racing sync.WaitGroup
		for i := range statuses {
			racing.Go(func() {
				body := harness.Object{"challenge": challenges[i%len(challenges)], "code": codes[i%len(codes)]}
				reply, err := harness.Send(t.Context(), harness.Request{URL: []string{d.URL, other.URL}[i%2] + "/api/auth/2fa/login", Header: harness.ForwardedFor(), JSON: body})
				assert.NoError(t, err)
				statuses[i] = reply.Status
			})
		}
		racing.Wait()
		for _, status := range statuses {
			counts[status]++
		}
		return counts
	}
	user := d.enrol(t, "2fa/confirm")
	challenges := func(count int) (made []string) {
		for range count {
			made = append(made, d.challenge(t, user, harness.SPA()))
		}
		return made
	}
	oneWinner := map[int]int{http.StatusOK: 1, http.StatusUnauthorized: 3}
	assert.Equal(t, oneWinner, race(challenges(4), []string{user.nextCode(t)}), "one TOTP code")
	assert.Equal(t, oneWinner, race(challenges(4), user.recovery[:1]), "one recovery code")
	assert.Equal(t, oneWinner, race(challenges(1), user.recovery[1:5]), "one challenge")
	assert.Equal(t, 8, must(d.app.Identity.Factors.Summarize(t.Context(), user.ID)).RecoveryCodesLeft)

	waiting := challenges(8)
	redis.Stop()
	assert.Equal(t, map[int]int{http.StatusUnauthorized: 5, http.StatusTooManyRequests: 3}, race(waiting, []string{wrongCode(t, user.secret, time.Now())}))
	d.mailbox.Await(t, user.Email, "Wrong codes")
}
