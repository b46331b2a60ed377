package federation

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/apple"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

func (w world) unvouchedAddress(t *testing.T) {
	person, browser := w.AtGoogle(google.Person{Email: providers.Address("example.com")}), w.Browser()
	left := browser.Open(t, harness.NewAuthorization(harness.Dashboard()).Path()).Follow(t, "Continue with Google")
	page := browser.Do(t, choose(t, left, person.Subject)).Submit(t, "Create account", "email", "not an address")
	assert.Contains(t, page.Text(), "Enter an e-mail address like")

	page = page.Submit(t, "Create account", "email", person.Email, "name", "Test User").Submit(t, "Confirm", "code", "wrong")
	assert.Contains(t, page.Text(), "not the code")
	assert.Nil(t, w.who(t, browser))
	assert.NotEmpty(t, page.Submit(t, "Confirm", "code", w.mailedCode(t, person.Email)).Callback(t).Get("code"))
	assert.Subset(t, w.who(t, browser), harness.Object{"email": person.Email, "email_verified": true, "name": "Test User"})
}

func (w world) strangersClaim(t *testing.T) {
	owner := w.AtGoogle(google.Person{})
	stranger := w.AtApple(apple.Person{Email: owner.Email, Unverified: true})
	early := w.Browser()
	via(t, early, "apple", stranger.Subject).Submit(t, "Create account")

	owners := w.Browser()
	assert.Equal(t, "/account", via(t, owners, "google", owner.Subject).URL.Path, "the claim has reserved nothing")
	assert.Nil(t, w.who(t, early))

	late := w.Browser()
	page := via(t, late, "apple", stranger.Subject).Submit(t, "Create account")
	assert.Equal(t, "/federation/code", page.URL.Path, "nothing shows that the address has an account now")
	// The two mails may arrive in either order.
	first, second := w.mailedCode(t, owner.Email), w.mailedCode(t, owner.Email)
	if page = page.Submit(t, "Confirm", "code", first); page.Status != http.StatusOK {
		page = page.Submit(t, "Confirm", "code", second)
	}
	assert.Contains(t, page.Text(), "You already have an account", "even the code does not open the account")
	assert.Nil(t, w.who(t, late))
}

func (w world) addressWithAccount(t *testing.T) {
	user, browser := w.AddUser(t), w.Browser()
	person := w.AtGoogle(google.Person{Email: user.Email, HostedDomain: "example.com"})
	browser.Open(t, "/login").SignIn(t, user)
	page := via(t, browser, "google", person.Subject)
	require.Contains(t, page.Text(), "You already have an account", "an older session proves nothing")
	declined := page.Submit(t, "Sign in", "password", user.Password)
	assert.Contains(t, declined.Submit(t, "Continue without linking").Text(), "None is linked yet")

	browser = w.Browser()
	left := browser.Open(t, harness.NewAuthorization(harness.Dashboard()).Path()).Follow(t, "Continue with Google")
	page = browser.Do(t, choose(t, left, person.Subject))
	assert.Nil(t, w.who(t, browser))
	assert.Contains(t, browser.Do(t, declined.FormRequest(t, "Link and continue")).Text(), "You already have an account", "the form alone links nothing")
	assert.Equal(t, http.StatusUnauthorized, page.Submit(t, "Sign in", "password", "not the password").Status)

	assert.NotEmpty(t, page.Submit(t, "Sign in", "password", user.Password).Submit(t, "Link and continue").Callback(t).Get("code"))
	w.mailbox.Await(t, user.Email, "Google was linked")

	later := w.Browser()
	via(t, later, "google", person.Subject)
	assert.Equal(t, user.ID, w.who(t, later)["sub"])
}

func (w world) linkWithoutPassword(t *testing.T) {
	first := w.AtGoogle(google.Person{})
	id := harness.Claims(t, w.appLogin(t, "google", w.googleToken(first)))["sub"]
	second, browser := w.AtApple(apple.Person{Email: first.Email}), w.Browser()
	login := via(t, browser, "apple", second.Subject).Follow(t, "Sign in another way")

	page := browser.Do(t, choose(t, login.Follow(t, "Continue with Apple"), second.Subject))
	assert.Contains(t, page.Text(), "You already have an account", "an identity cannot prove its own link")

	outsider := w.AtGoogle(google.Person{})
	w.appLogin(t, "google", w.googleToken(outsider))
	page = browser.Do(t, choose(t, login.Follow(t, "Continue with Google"), outsider.Subject))
	assert.Contains(t, page.Text(), "You already have an account", "another account proves nothing")

	page = browser.Do(t, choose(t, login.Follow(t, "Continue with Google"), first.Subject)).Submit(t, "Link and continue")
	assert.Contains(t, page.Text(), "Unlink Apple")
	later := w.Browser()
	via(t, later, "apple", second.Subject)
	assert.Equal(t, id, w.who(t, later)["sub"])
}

func (w world) accountPage(t *testing.T) {
	first, second, browser := w.AtGoogle(google.Person{}), w.AtApple(apple.Person{Email: providers.Address("example.com")}), w.Browser()
	via(t, browser, "google", first.Subject)
	page := browser.Open(t, "/account/identities")
	assert.Contains(t, page.Submit(t, "Unlink Google").Text(), "your only way to sign in")
	assert.Contains(t, browser.Do(t, choose(t, page.Submit(t, "Link Apple"), "")).Text(), "You cancelled")

	taken := w.AtGoogle(google.Person{})
	w.appLogin(t, "google", w.googleToken(taken))
	assert.Contains(t, browser.Do(t, choose(t, page.Submit(t, "Link Google"), taken.Subject)).Text(), "belongs to another account")

	page = browser.Do(t, choose(t, page.Submit(t, "Link Apple"), second.Subject))
	assert.Contains(t, page.Text(), "The account is linked.")
	page = page.Submit(t, "Unlink Google")
	assert.NotContains(t, page.Text(), "Unlink Google")
	w.mailbox.Await(t, first.Email, "Google was unlinked")
	assert.Contains(t, page.Submit(t, "Unlink Apple").Text(), "your only way to sign in")
	assert.Contains(t, via(t, w.Browser(), "google", first.Subject).Text(), "You already have an account")
}

func (w world) linkAfterSignOut(t *testing.T) {
	browser, other := w.Browser(), w.AtGoogle(google.Person{})
	othersToken := w.appLogin(t, "google", w.googleToken(other))
	via(t, browser, "google", w.AtGoogle(google.Person{}).Subject)
	left := browser.Open(t, "/account/identities").Submit(t, "Link Apple")
	via(t, browser, "google", other.Subject)
	assert.Contains(t, browser.Do(t, choose(t, left, w.AtApple(apple.Person{}).Subject)).Text(), "nothing was linked")
	assert.Len(t, w.linked(t, othersToken), 1)
}
