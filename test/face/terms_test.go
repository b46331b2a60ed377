package face

import (
	"net/http"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

// acceptedBy returns what the admin API has of a user's acceptance.
func (s shop) acceptedBy(t *testing.T, email string) object {
	t.Helper()
	return s.admin(t, http.MethodGet, "/users/"+email, nil).JSON(t, http.StatusOK).Child("user").Child("terms")
}

func (s shop) assertAccepted(t *testing.T, email string) {
	t.Helper()
	accepted := s.acceptedBy(t, email)
	assert.Subset(t, accepted, object{"url": terms, "privacyUrl": privacy})
	at, err := time.Parse(time.RFC3339, accepted.Text("acceptedAt"))
	require.NoError(t, err)
	assert.WithinDuration(t, time.Now(), at, time.Hour)
}

func showingTerms(t *testing.T, page *harness.Page) *harness.Page {
	t.Helper()
	assert.Equal(t, 1, page.DOM.Find(`form a[href="`+terms+`"]`).Length(), "%s: %s", page.URL, page.Text())
	return page
}

func (s shop) termsOnPages(t *testing.T) {
	var user harness.User
	for _, elsewhere := range []bool{false, true} {
		user = harness.User{Email: providers.Address("example.com"), Password: password}
		browser, typed := s.Browser(), []string(nil)
		showingTerms(t, browser.Open(t, "/signup")).Submit(t, "Create account", "email", user.Email, "password", password)
		if elsewhere {
			browser, typed = s.Browser(), []string{"password", password}
		}
		confirm := showingTerms(t, browser.Open(t, s.mailbox.Await(t, user.Email, "Confirm").Link(t, "/signup/confirm")))
		confirm.Submit(t, confirm.DOM.Find("form [type=submit]").Text(), typed...)
		s.assertAccepted(t, user.Email)
	}

	token := s.Login(t, user).Access
	assert.Contains(t, s.Do(t, request{URL: "/api/account/export", Bearer: token}).Body, terms)
	assert.Contains(t, s.Run(t, "", "user", "show", user.Email), terms)
	admin := s.AddUser(t, "--admin")
	assert.Empty(t, s.acceptedBy(t, admin.Email), "an operator cannot accept for someone")
	console := s.signIn(t, admin).Open(t, "/admin/users/"+harness.Claims(t, token).Text("sub"))
	assert.Contains(t, console.Text(), "Accepted the terms")

	next := harness.New(t, harness.Options{})
	write(t, next.Dir, "users.json", s.Run(t, "", "user", "export", "--json", "--with-secrets"))
	next.Run(t, "", "user", "import", filepath.Join(next.Dir, "users.json"))
	assert.Contains(t, next.Run(t, "", "user", "show", user.Email), terms)
}

func (s shop) termsInTheAPI(t *testing.T) {
	register := func(accept any) (email string, reply object) {
		email = providers.Address("example.com")
		reply = s.post(t, "/api/register/signup", http.StatusOK, object{"email": email, "password": password, "acceptTerms": accept})
		s.post(t, "/api/register/confirm", http.StatusOK, object{"token": s.mailbox.Await(t, email, "Confirm").Token(t, "/signup/confirm"), "password": password})
		return email, reply
	}
	email, _ := register(true)
	s.assertAccepted(t, email)
	email, reply := register(nil)
	assert.Empty(t, s.acceptedBy(t, email), "an older program goes on working, and nothing is claimed")
	assert.Len(t, reply["warnings"], 1)
	s.post(t, "/api/register/signup", http.StatusBadRequest, object{"email": email, "password": password, "acceptTerms": false})
}

func (s shop) googleToken(person google.Person) string {
	return s.Google.IDToken(person, providers.GoogleIOS, providers.GoogleIOS, "")
}

func (s shop) termsThroughAProvider(t *testing.T) {
	person := s.AtGoogle(google.Person{Email: providers.Address("gmail.com")})
	s.post(t, "/api/auth/google/login", http.StatusOK, object{"token": s.googleToken(person), "acceptTerms": true})
	s.assertAccepted(t, person.Email)

	person = s.AtGoogle(google.Person{Email: providers.Address("gmail.com")})
	arrive := func(browser *harness.Browser) *harness.Page {
		atGoogle := &harness.Browser{Server: &harness.Server{Issuer: "none:", URL: "none:"}, Header: http.Header{}}
		left := browser.Open(t, "/federation/google/start")
		return browser.Open(t, atGoogle.Do(t, request{URL: left.URL.String(), Form: harness.With(nil, "account", person.Subject)}).URL.String())
	}
	asked := showingTerms(t, arrive(s.Browser()))
	s.admin(t, http.MethodGet, "/users/"+person.Email, nil).JSON(t, http.StatusNotFound)
	asked.Submit(t, "Create account")
	s.assertAccepted(t, person.Email)
	assert.Equal(t, "/account", arrive(s.Browser()).URL.Path, "only a new person is asked")
}

func TestStrictModeNeedsAnAnswerToTheTerms(t *testing.T) {
	t.Parallel()
	s := openShop(t, harness.Options{Config: "api: {strict: true}\n"})
	refused := s.post(t, "/api/register/signup", http.StatusBadRequest, object{"email": "new@example.com", "password": password})
	assert.Contains(t, refused.Text("message"), "acceptTerms")

	person := s.AtGoogle(google.Person{Email: providers.Address("gmail.com")})
	waiting := s.post(t, "/api/auth/google/login", http.StatusConflict, object{"token": s.googleToken(person)})
	assert.Equal(t, []any{"acceptTerms"}, waiting["missing"])
	s.post(t, "/api/federation/signup", http.StatusBadRequest, object{"ticket": waiting["ticket"]})
	s.post(t, "/api/federation/signup", http.StatusOK, object{"ticket": waiting["ticket"], "acceptTerms": true})
	s.assertAccepted(t, person.Email)
}

func (s shop) consentIsAudited(t *testing.T) {
	user := s.AddUser(t)
	s.Browser().Tokens(t, harness.Partner(), user, "scope", "openid email")
	events := s.admin(t, http.MethodGet, "/audit?type=consent.given&userId="+user.ID, nil).JSON(t, http.StatusOK)["events"]
	require.Len(t, events, 1)
	assert.Subset(t, events.([]any)[0], object{"clientId": "partner", "actor": "user:" + user.ID, "detail": "openid email"})

	s.admin(t, http.MethodPost, "/clients", object{"id": "audited", "name": "Audited", "scopes": []string{"a", "b"}}).JSON(t, http.StatusCreated)
	console := s.signIn(t, s.AddUser(t, "--admin"))
	assert.Regexp(t, "Consent given openid email .*The user.* Signed in With a password", console.Open(t, "/admin/audit?userId="+user.ID).Text())
	created := console.Open(t, "/admin/audit?clientId=audited").Text()
	assert.Regexp(t, "Client created Audited .*Scopesa b", created)
	assert.NotContains(t, created, "{")
}
