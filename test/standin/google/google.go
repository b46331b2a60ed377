// Package google stands in for Google's sign-in, with its documented strictness
// and oddities. Serve it at Config.Issuer, and set google.issuer to that.
package google

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/tollgate-id/tollgate/test/standin/idp"
)

// The paths of the endpoints.
const (
	DiscoveryPath = "/.well-known/openid-configuration"
	AuthPath      = "/o/oauth2/v2/auth"
	TokenPath     = "/token"
	KeysPath      = "/oauth2/v3/certs"
)

// Config is the stand-in's address and its one web client.
type Config struct {
	// Issuer has no path, such as http://127.0.0.1:9001.
	Issuer                              string
	ClientID, ClientSecret, RedirectURI string
	// Now is time.Now if nil.
	Now func() time.Time
}

// Person is a Google account. Google vouches for Email if it is at gmail.com or HostedDomain is set.
type Person struct {
	Subject, Name, Email, HostedDomain string
	Unverified                         bool
	// Tamper, if set, changes this person's ID tokens.
	Tamper func(*idp.Claims)
}

// Choice implements idp.Person.
func (p Person) Choice() idp.Choice {
	return idp.Choice{Subject: p.Subject, Label: cmp.Or(p.Email, p.Subject), Note: p.Name}
}

// Server is the stand-in, and an http.Handler. Add gives it accounts.
type Server struct {
	*idp.Issuer
	idp.People[Person]

	config Config
	codes  idp.Codes[consent]
}

type consent struct {
	person  Person
	request url.Values
}

// New returns a stand-in with the given accounts.
func New(config Config, people ...Person) *Server {
	s := &Server{Issuer: idp.NewIssuer(config.Issuer, config.Now), config: config}
	for _, person := range people {
		s.Add(person)
	}
	s.Mux.HandleFunc("GET "+DiscoveryPath, s.discovery)
	s.Mux.HandleFunc("GET "+KeysPath, s.ServeKeys("public, max-age=1800, must-revalidate, no-transform"))
	s.Mux.HandleFunc(AuthPath, s.authorize)
	s.Mux.HandleFunc("POST "+TokenPath, s.token)
	return s
}

func (s *Server) discovery(w http.ResponseWriter, _ *http.Request) {
	idp.WriteJSON(w, http.StatusOK, struct {
		Issuer      string   `json:"issuer"`
		Auth        string   `json:"authorization_endpoint"`
		Token       string   `json:"token_endpoint"`
		Keys        string   `json:"jwks_uri"`
		Algorithms  []string `json:"id_token_signing_alg_values_supported"`
		AuthMethods []string `json:"token_endpoint_auth_methods_supported"`
		NamesIssuer bool     `json:"authorization_response_iss_parameter_supported"`
	}{s.URL, s.URL + AuthPath, s.URL + TokenPath, s.URL + KeysPath, []string{"RS256"}, []string{"client_secret_post", "client_secret_basic"}, true})
}

// fault returns the error that Google shows on its own page, and never sends back.
func (s *Server) fault(request url.Values) string {
	scopes := strings.Fields(request.Get("scope"))
	switch {
	case request.Get("client_id") != s.config.ClientID:
		return "invalid_client"
	case request.Get("redirect_uri") != s.config.RedirectURI:
		return "redirect_uri_mismatch"
	case !slices.Contains(scopes, "openid"),
		slices.ContainsFunc(scopes, func(scope string) bool { return scope != "openid" && scope != "email" && scope != "profile" }):
		return "invalid_scope"
	case request.Get("response_type") != "code", request.Has("max_age"),
		!slices.Contains([]string{"", "none", "consent", "select_account"}, request.Get("prompt")),
		request.Has("code_challenge") && request.Get("code_challenge_method") != "S256":
		return "invalid_request"
	}
	return ""
}

func (s *Server) authorize(w http.ResponseWriter, r *http.Request) {
	request := r.URL.Query()
	if fault := s.fault(request); fault != "" {
		http.Error(w, "Error 400: "+fault, http.StatusBadRequest)
		return
	}
	if r.Method != http.MethodPost {
		s.ShowChooser(w, "Google")
		return
	}
	answer := url.Values{"state": {request.Get("state")}, "iss": {s.URL}}
	if person, chosen := s.Find(r.PostForm.Get("account")); chosen {
		answer.Set("code", s.codes.Issue("4/0A", consent{person: person, request: request}, s.Now()))
		answer.Set("scope", "email profile openid https://www.googleapis.com/auth/userinfo.email")
		answer.Set("authuser", "0")
	} else {
		answer.Set("error", "access_denied")
	}
	http.Redirect(w, r, s.config.RedirectURI+"?"+answer.Encode(), http.StatusFound)
}

func (s *Server) token(w http.ResponseWriter, r *http.Request) {
	form := r.PostForm
	id, secret, basic := r.BasicAuth()
	if !basic {
		id, secret = form.Get("client_id"), form.Get("client_secret")
	}
	if id != s.config.ClientID || secret != s.config.ClientSecret {
		idp.Refuse(w, http.StatusUnauthorized, "invalid_client")
		return
	}
	given, live := s.codes.Take(form.Get("code"), s.Now())
	challenge := ""
	if form.Has("code_verifier") {
		challenge = oauth2.S256ChallengeFromVerifier(form.Get("code_verifier"))
	}
	if !live || form.Get("grant_type") != "authorization_code" ||
		form.Get("redirect_uri") != s.config.RedirectURI || challenge != given.request.Get("code_challenge") {
		idp.Refuse(w, http.StatusBadRequest, "invalid_grant")
		return
	}
	if !strings.Contains(given.request.Get("scope"), "email") {
		given.person.Email = ""
	}
	if !strings.Contains(given.request.Get("scope"), "profile") {
		given.person.Name = ""
	}
	idp.WriteJSON(w, http.StatusOK, idp.TokenReply{
		AccessToken: "ya29." + rand.Text(), TokenType: "Bearer", ExpiresIn: 3599, IDToken: s.IDToken(given.person, id, id, given.request.Get("nonce")),
	})
}

// IDToken is what an app gets. On Android audience is the web client and party the app; on iOS both are the app.
func (s *Server) IDToken(person Person, audience, party, nonce string) string {
	now := s.Now().Unix()
	claims := idp.Claims{
		Issuer: s.URL, Audience: audience, AuthorizedParty: party, Subject: person.Subject, IssuedAt: now, Expiry: now + 3600,
		AccessTokenHash: rand.Text(), Nonce: nonce, Name: person.Name, Email: person.Email, HostedDomain: person.HostedDomain,
	}
	if person.Email != "" {
		claims.EmailVerified = !person.Unverified
	}
	return s.Sign(claims, person.Tamper)
}
