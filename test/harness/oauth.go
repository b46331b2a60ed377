package harness

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"
)

// The standard clients' callbacks. They have no port, so they also match any
// loopback port that a test listens on. A Browser stops short of them.
const (
	Callback       = "http://127.0.0.1/callback"
	LogoutCallback = "http://127.0.0.1/signed-out"
)

// Client is a client's credentials. A public one has no secret.
type Client struct{ ID, Secret string }

func confidential(id string) *Client {
	return &Client{ID: id, Secret: "test-secret-of-" + id + "-0123456789"}
}

// Dashboard is the standard first-party client.
func Dashboard() *Client { return confidential("dashboard") }

// Partner is the standard third-party client, which needs consent.
func Partner() *Client { return confidential("partner") }

// SPA is the standard public first-party client.
func SPA() *Client { return &Client{ID: "spa"} }

// Machine is the standard client-credentials client, with the scopes read and write.
func Machine() *Client { return confidential("machine") }

// API is the standard service, which may introspect any token and report usage.
func API() *Client { return confidential("speech-api") }

// Operator is the standard client-credentials client with the admin scope.
func Operator() *Client { return confidential("operator") }

const standardClients = `
  - id: dashboard
    name: Dashboard
    secret: test-secret-of-dashboard-0123456789
    grants: [authorization_code, refresh_token]
    redirect_uris: [` + Callback + `]
    post_logout_redirect_uris: [` + LogoutCallback + `]
    scopes: [openid, profile, email, subscription, offline_access]
    first_party: true
  - id: partner
    name: Partner App
    secret: test-secret-of-partner-0123456789
    redirect_uris: [` + Callback + `]
    post_logout_redirect_uris: [` + LogoutCallback + `]
    scopes: [openid, profile, email, subscription, offline_access, transcribe]
    resources: [https://api.example.com/mcp]
  - id: spa
    redirect_uris: [` + Callback + `]
    post_logout_redirect_uris: [` + LogoutCallback + `]
    first_party: true
  - id: machine
    secret: test-secret-of-machine-0123456789
    grants: [client_credentials]
    scopes: [read, write]
  - id: speech-api
    secret: test-secret-of-speech-api-0123456789
    grants: [client_credentials]
    scopes: ["usage:write"]
    introspect: true
  - id: operator
    secret: test-secret-of-operator-0123456789
    scopes: [admin]
`

// User is someone who can sign in.
type User struct{ ID, Email, Password string }

// AddUser adds a user with a random address, through the command line. flags go to "user add".
func (s *Server) AddUser(t testing.TB, flags ...string) User {
	t.Helper()
	user := User{Email: strings.ToLower(rand.Text()[:12]) + "@example.com", Password: "pass " + rand.Text()}
	words := strings.Fields(s.Run(t, user.Password+"\n", append([]string{"user", "add", "--email", user.Email, "--password-stdin"}, flags...)...))
	user.ID = words[len(words)-1]
	return user
}

// Authorization is an authorization request with PKCE.
type Authorization struct {
	Client   *Client
	Query    url.Values
	Verifier string
}

// NewAuthorization asks for the standard scopes. pairs set parameters by name and value; an empty value removes one.
func NewAuthorization(client *Client, pairs ...string) Authorization {
	verifier := oauth2.GenerateVerifier()
	query := url.Values{
		"client_id": {client.ID}, "response_type": {"code"}, "redirect_uri": {Callback},
		"scope": {"openid profile email subscription"}, "state": {rand.Text()}, "nonce": {rand.Text()},
		"code_challenge": {oauth2.S256ChallengeFromVerifier(verifier)}, "code_challenge_method": {"S256"},
	}
	return Authorization{Client: client, Query: With(query, pairs...), Verifier: verifier}
}

// With returns a copy of form with parameters set by name and value. An empty value removes one.
func With(form url.Values, pairs ...string) url.Values {
	changed := url.Values{}
	maps.Copy(changed, form)
	for i := 0; i+1 < len(pairs); i += 2 {
		if changed.Set(pairs[i], pairs[i+1]); pairs[i+1] == "" {
			changed.Del(pairs[i])
		}
	}
	return changed
}

// Path returns the request as a path for Browser.Open.
func (a Authorization) Path() string { return "/oauth2/authorize?" + a.Query.Encode() }

// Redemption returns the token request for the code that this authorization got.
func (a Authorization) Redemption(code string) url.Values {
	form := With(nil, "grant_type", "authorization_code", "code", code, "redirect_uri", a.Query.Get("redirect_uri"))
	if a.Query.Has("code_challenge") {
		form.Set("code_verifier", a.Verifier)
	}
	return form
}

// Code takes an authorization to its callback, signing in and consenting if asked to.
func (b *Browser) Code(t testing.TB, authorization Authorization, user User) string {
	t.Helper()
	page := b.Open(t, authorization.Path())
	if !page.Left && strings.HasSuffix(page.URL.Path, "/login") {
		page = page.SignIn(t, user)
	}
	if !page.Left {
		page = page.Submit(t, "Allow")
	}
	code := page.Callback(t).Get("code")
	require.NotEmpty(t, code, page.URL.String())
	return code
}

// Tokens is a token reply.
type Tokens struct {
	Access  string `json:"access_token"`
	Refresh string `json:"refresh_token"`
	ID      string `json:"id_token"`
	Scope   string `json:"scope"`
}

// Tokens requires a successful token reply.
func (r Reply) Tokens(t testing.TB) Tokens {
	t.Helper()
	require.Equal(t, http.StatusOK, r.Status, r.Body)
	var tokens Tokens
	require.NoError(t, json.Unmarshal([]byte(r.Body), &tokens))
	require.NotEmpty(t, tokens.Access)
	return tokens
}

// Tokens runs the whole code flow. pairs are as for NewAuthorization.
func (b *Browser) Tokens(t testing.TB, client *Client, user User, pairs ...string) Tokens {
	t.Helper()
	authorization := NewAuthorization(client, pairs...)
	return b.Server.Post(t, client, "/oauth2/token", authorization.Redemption(b.Code(t, authorization, user))).Tokens(t)
}

// Post sends a form as a client: with HTTP Basic, or with client_id if it is public.
func (s *Server) Post(t testing.TB, client *Client, path string, form url.Values) Reply {
	t.Helper()
	if client.Secret == "" {
		return s.Do(t, Request{URL: path, Form: With(form, "client_id", client.ID)})
	}
	return s.Do(t, Request{URL: path, Form: With(form), Basic: client})
}

// ClientToken gets an access token by client credentials.
func (s *Server) ClientToken(t testing.TB, client *Client) string {
	t.Helper()
	return s.Post(t, client, "/oauth2/token", With(nil, "grant_type", "client_credentials")).Tokens(t).Access
}

// Refresh presents a refresh token.
func (s *Server) Refresh(t testing.TB, client *Client, token string) Reply {
	t.Helper()
	return s.Post(t, client, "/oauth2/token", With(nil, "grant_type", "refresh_token", "refresh_token", token))
}

// Introspect asks about a token as the standard service.
func (s *Server) Introspect(t testing.TB, token string) Object {
	t.Helper()
	return s.Post(t, API(), "/oauth2/introspect", With(nil, "token", token)).JSON(t, http.StatusOK)
}

// Active reports what Introspect says of a token.
func (s *Server) Active(t testing.TB, token string) bool {
	t.Helper()
	return s.Introspect(t, token)["active"] == true
}

// Claims returns a JWT's payload, unverified.
func Claims(t testing.TB, jwt string) Object {
	t.Helper()
	return jwtPart(t, jwt, 1)
}

// Header returns a JWT's header.
func Header(t testing.TB, jwt string) Object {
	t.Helper()
	return jwtPart(t, jwt, 0)
}

func jwtPart(t testing.TB, jwt string, index int) Object {
	t.Helper()
	parts := strings.Split(jwt, ".")
	require.Len(t, parts, 3)
	data, err := base64.RawURLEncoding.DecodeString(parts[index])
	require.NoError(t, err)
	var object Object
	require.NoError(t, json.Unmarshal(data, &object))
	return object
}
