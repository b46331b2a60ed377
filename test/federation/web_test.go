package federation

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/apple"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/idp"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

func TestInBrowser(t *testing.T) {
	t.Parallel()
	w := start(t, harness.Options{})
	runAll(t, map[string]func(*testing.T){
		"Google resumes the app's request":        w.resumesRequest,
		"Apple sends the name once":               w.appleName,
		"Apple's name outlives a failed trip":     w.appleNameAfterFailure,
		"Apple's unsigned field gives no address": w.appleUserField,
		"Apple without an address":                w.appleWithoutEmail,
		"cancelling":                              w.cancelling,
		"bad ID tokens":                           w.badTokensInBrowser,
		"a callback is for one browser, once":     w.callbackBinding,
		"a callback from another issuer":          w.mixUp,
		"two tabs":                                w.twoTabs,
		"next cannot leave the site":              w.foreignNext,
		"signing in again":                        w.signingInAgain,
		"an address that nobody vouches for":      w.unvouchedAddress,
		"a stranger's claim to an address":        w.strangersClaim,
		"an address with an account":              w.addressWithAccount,
		"an account without a password":           w.linkWithoutPassword,
		"the account page":                        w.accountPage,
		"a link needs the session that began it":  w.linkAfterSignOut,
	})
}

func (w world) atBoth(tamper func(*idp.Claims)) map[string]string {
	return map[string]string{
		"google": w.AtGoogle(google.Person{Tamper: tamper}).Subject,
		"apple":  w.AtApple(apple.Person{Email: providers.Address("example.com"), Tamper: tamper}).Subject,
	}
}

func (w world) resumesRequest(t *testing.T) {
	person, browser := w.AtGoogle(google.Person{Name: "Test User"}), w.Browser()
	authorization := harness.NewAuthorization(harness.Dashboard())
	left := browser.Open(t, authorization.Path()).Follow(t, "Continue with Google")
	assert.Equal(t, "S256", left.URL.Query().Get("code_challenge_method"))
	answer := browser.Do(t, choose(t, left, person.Subject)).Callback(t)
	assert.Equal(t, authorization.Query.Get("state"), answer.Get("state"))

	claims := harness.Claims(t, w.Post(t, harness.Dashboard(), "/oauth2/token", authorization.Redemption(answer.Get("code"))).Tokens(t).ID)
	assert.Subset(t, claims, harness.Object{"email": person.Email, "email_verified": true, "name": "Test User", "amr": []any{"fed"}})
	assert.Empty(t, w.mailbox.Unread(person.Email))

	person.Email = providers.Address("example.com")
	w.Google.Add(person)
	later := w.Browser()
	via(t, later, "google", person.Subject)
	assert.Subset(t, w.who(t, later), harness.Object{"sub": claims["sub"], "email": claims["email"]}, "the subject counts, not the address")
}

func (w world) appleName(t *testing.T) {
	person := w.AtApple(apple.Person{FirstName: "Test\r\n", LastName: "\u202eÜser", Email: providers.Address("relay.example.com"), Private: true})
	for range 2 {
		browser := w.Browser()
		left := browser.Open(t, "/federation/apple/start")
		assert.Contains(t, left.URL.RawQuery, "scope=name%20email")
		browser.Do(t, choose(t, left, person.Subject))
		assert.Subset(t, w.who(t, browser), harness.Object{"name": "Test Üser", "email": person.Email, "email_verified": true})
		assert.Contains(t, browser.Open(t, "/account/identities").Text(), "Hidden address")
	}
	assert.Zero(t, w.Apple.Requests(apple.DiscoveryPath), "Apple's discovery names the wrong issuer")
}

func (w world) appleNameAfterFailure(t *testing.T) {
	person, browser := w.AtApple(apple.Person{FirstName: "Test", LastName: "User", Email: providers.Address("example.com")}), w.Browser()
	callback := choose(t, browser.Open(t, "/federation/apple/start"), person.Subject)
	callback.Form.Set("code", "expired")
	require.Equal(t, http.StatusUnauthorized, browser.Do(t, callback).Status)
	between := w.AtApple(apple.Person{Email: providers.Address("example.com")})
	w.Apple.SignInApp(between, providers.AppleApp, "")
	via(t, browser, "apple", between.Subject)
	assert.Subset(t, w.who(t, browser), harness.Object{"email": between.Email})
	assert.Empty(t, w.who(t, browser)["name"], "the name waits for its owner")

	via(t, browser, "apple", person.Subject).Submit(t, "Create account")
	assert.Equal(t, "Test User", w.who(t, browser)["name"])

	next := w.AtApple(apple.Person{Email: providers.Address("example.com")})
	w.Apple.SignInApp(next, providers.AppleApp, "")
	via(t, browser, "apple", next.Subject).Submit(t, "Create account")
	assert.Empty(t, w.who(t, browser)["name"], "the name is not handed to the browser's next user")
}

func (w world) appleUserField(t *testing.T) {
	browser := w.Browser()
	callback := choose(t, browser.Open(t, "/federation/apple/start"), w.AtApple(apple.Person{}).Subject)
	callback.Form.Set("user", `{"name":{"firstName":"Test"},"email":"someone-else@example.com"}`)
	page := browser.Do(t, callback)
	assert.Equal(t, "/federation/signup", page.URL.Path)
	assert.NotContains(t, page.Body, "someone-else")
}

func (w world) appleWithoutEmail(t *testing.T) {
	person := w.AtApple(apple.Person{FirstName: "Test", LastName: "User"})
	require.Contains(t, via(t, w.Browser(), "apple", person.Subject).Text(), "Finish signing up")

	// The person broke off, and comes back on another device.
	browser := w.Browser()
	via(t, browser, "apple", person.Subject).Submit(t, "Create account")
	first := w.who(t, browser)
	assert.Equal(t, "Test User", first["name"])
	assert.Empty(t, first["email"])

	later := w.Browser()
	via(t, later, "apple", person.Subject)
	assert.Equal(t, first["sub"], w.who(t, later)["sub"])
}

func (w world) cancelling(t *testing.T) {
	for _, name := range []string{"Google", "Apple"} {
		browser := w.Browser()
		left := browser.Open(t, harness.NewAuthorization(harness.Dashboard()).Path()).Follow(t, "Continue with "+name)
		page := browser.Do(t, choose(t, left, ""))
		assert.Equal(t, http.StatusOK, page.Status)
		assert.Contains(t, page.Text(), "Signing in with "+name+" was cancelled.")
		again := choose(t, page.Follow(t, "Continue with Google"), w.AtGoogle(google.Person{}).Subject)
		assert.NotEmpty(t, browser.Do(t, again).Callback(t).Get("code"), "the app's request is still there")
	}
}

func (w world) badTokensInBrowser(t *testing.T) {
	refuses := func(name string, tamper func(*idp.Claims)) {
		for provider, subject := range w.atBoth(tamper) {
			browser := w.Browser()
			page := via(t, browser, provider, subject)
			assert.Equal(t, http.StatusUnauthorized, page.Status, "%s at %s", name, provider)
			assert.Contains(t, page.Text(), "did not confirm who you are")
			assert.Nil(t, w.who(t, browser), "%s at %s", name, provider)
		}
	}
	for name, spoiler := range spoilers {
		refuses(name, spoiler.tamper)
	}
	refuses("an app's audience", func(c *idp.Claims) {
		c.Audience, c.AuthorizedParty = []string{providers.GoogleIOS, providers.AppleApp}, ""
	})
}

func (w world) callbackBinding(t *testing.T) {
	for provider, subject := range w.atBoth(nil) {
		browser, blank, busy := w.Browser(), w.Browser(), w.Browser()
		busy.Open(t, "/federation/"+provider+"/start")
		callback := choose(t, browser.Open(t, "/federation/"+provider+"/start"), subject)
		for _, other := range []*harness.Browser{blank, busy} {
			assert.Contains(t, other.Do(t, callback).Text(), "started in another browser")
			assert.Nil(t, w.who(t, other))
		}
		assert.Equal(t, "/account", browser.Do(t, callback).URL.Path, provider)
		assert.Contains(t, browser.Do(t, callback).Text(), "is already done", provider)
	}
}

func (w world) mixUp(t *testing.T) {
	browser, subject := w.Browser(), w.AtGoogle(google.Person{}).Subject
	callback, err := url.Parse(choose(t, browser.Open(t, "/federation/google/start"), subject).URL)
	require.NoError(t, err)
	atApple := harness.Request{URL: "/federation/apple/callback", Form: callback.Query()}
	assert.Equal(t, http.StatusBadRequest, browser.Do(t, atApple).Status, "a state is for one provider")
	callback.RawQuery = harness.With(callback.Query(), "iss", "https://issuer.example.com").Encode()
	assert.Equal(t, http.StatusUnauthorized, browser.Open(t, callback.String()).Status)
	assert.Nil(t, w.who(t, browser))
	assert.Equal(t, http.StatusNotFound, browser.Open(t, "/federation/nobody/start").Status)
}

func (w world) twoTabs(t *testing.T) {
	browser := w.Browser()
	first := browser.Open(t, "/federation/google/start")
	browser.Open(t, "/federation/apple/start")
	assert.Equal(t, "/account", browser.Do(t, choose(t, first, w.AtGoogle(google.Person{}).Subject)).URL.Path)

	browser = w.Browser()
	stale := via(t, browser, "apple", w.AtApple(apple.Person{}).Subject)
	via(t, browser, "apple", w.AtApple(apple.Person{}).Subject)
	assert.Contains(t, stale.Submit(t, "Create account").Text(), "Another sign-in was started")
}

func (w world) foreignNext(t *testing.T) {
	browser := w.Browser()
	page := browser.Do(t, choose(t, browser.Open(t, "/federation/google/start?next=//example.com"), w.AtGoogle(google.Person{}).Subject))
	assert.Equal(t, w.Issuer+"/account", page.URL.String())
}

func (w world) signingInAgain(t *testing.T) {
	for provider, subject := range w.atBoth(nil) {
		browser, button := w.Browser(), "Continue with "+strings.ToUpper(provider[:1])+provider[1:]
		via(t, browser, provider, subject)
		before := w.who(t, browser)
		again := harness.NewAuthorization(harness.Dashboard(), "prompt", "login")

		page := browser.Do(t, choose(t, browser.Open(t, again.Path()).Follow(t, button), w.atBoth(nil)[provider]))
		assert.Contains(t, page.Text(), "You are signed in as "+before.Text("email"), "the wrong identity is neither linked nor signed up")

		page = browser.Do(t, choose(t, browser.Open(t, again.Path()).Follow(t, button), subject))
		assert.NotEmpty(t, page.Callback(t).Get("code"))
		assert.Subset(t, w.who(t, browser), harness.Object{"sub": before["sub"], "sid": before["sid"]})
	}
}
