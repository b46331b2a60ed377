// Package apple stands in for Sign in with Apple, with its documented strictness and
// oddities, except that it allows http. Serve it at Config.Issuer, and set apple.issuer to that.
package apple

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/test/standin/idp"
)

// The paths of the endpoints.
const (
	DiscoveryPath = "/.well-known/openid-configuration"
	AuthPath      = "/auth/authorize"
	TokenPath     = "/auth/token"
	RevokePath    = "/auth/revoke"
	KeysPath      = "/auth/keys"
)

// Config is the stand-in's address and its one developer team.
type Config struct {
	// Issuer has no path, such as http://127.0.0.1:9002.
	Issuer string
	// ClientID is the Services ID, and BundleIDs are the team's apps.
	ClientID, RedirectURI string
	BundleIDs             []string
	TeamID, KeyID         string
	// Now is time.Now if nil.
	Now func() time.Time
}

// Person is an Apple account. Email may be empty, as for a managed one.
type Person struct {
	Subject, FirstName, LastName, Email string
	// Private marks a relay address.
	Private, Unverified bool
	// Tamper, if set, changes this person's ID tokens.
	Tamper func(*idp.Claims)
}

// Choice implements idp.Person.
func (p Person) Choice() idp.Choice {
	name := strings.TrimSpace(p.FirstName + " " + p.LastName)
	if p.Email == "" {
		return idp.Choice{Subject: p.Subject, Label: cmp.Or(name, p.Subject), Note: "No e-mail address"}
	}
	return idp.Choice{Subject: p.Subject, Label: p.Email, Note: name}
}

// Server is the stand-in, and an http.Handler. Add gives it accounts.
type Server struct {
	*idp.Issuer
	idp.People[Person]

	config Config
	key    *ecdsa.PrivateKey
	codes  idp.Codes[consent]

	mu sync.Mutex
	// consented holds the subjects whose name has been sent. grants is by refresh token.
	consented map[string]bool
	grants    map[string]consent
}

type consent struct {
	person                       Person
	clientID, redirectURI, nonce string
	needsVerifier                bool
}

// New returns a stand-in with the given accounts, and a new key for the team.
func New(config Config, people ...Person) *Server {
	s := &Server{
		Issuer: idp.NewIssuer(config.Issuer, config.Now), config: config, key: idp.Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)),
		consented: map[string]bool{}, grants: map[string]consent{},
	}
	for _, person := range people {
		s.Add(person)
	}
	// Apple's has named an issuer that its tokens did not.
	s.Mux.HandleFunc("GET "+DiscoveryPath, func(w http.ResponseWriter, _ *http.Request) {
		idp.WriteJSON(w, http.StatusOK, map[string]string{"issuer": s.URL + "/account", "jwks_uri": s.URL + KeysPath})
	})
	s.Mux.HandleFunc("GET "+KeysPath, s.ServeKeys("no-store"))
	s.Mux.HandleFunc(AuthPath, s.authorize)
	s.Mux.HandleFunc("POST "+TokenPath, s.token)
	s.Mux.HandleFunc("POST "+RevokePath, s.revoke)
	return s
}

// PrivateKey returns the team's key.
func (s *Server) PrivateKey() *ecdsa.PrivateKey { return s.key }

// P8 returns the content of the file for apple.private_key_file.
func (s *Server) P8() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: idp.Must(x509.MarshalPKCS8PrivateKey(s.key))})
}

func (s *Server) fault(request url.Values) string {
	scopes := strings.Fields(request.Get("scope"))
	switch {
	case request.Get("client_id") != s.config.ClientID:
		return "invalid_client"
	case slices.ContainsFunc(scopes, func(scope string) bool { return scope != "openid" && scope != "email" && scope != "name" }):
		return "invalid_scope"
	case request.Get("redirect_uri") != s.config.RedirectURI, request.Get("response_type") != "code", request.Get("response_mode") != "form_post":
		return "invalid_request"
	}
	return ""
}

func (s *Server) authorize(w http.ResponseWriter, r *http.Request) {
	request := r.URL.Query()
	if fault := s.fault(request); fault != "" {
		http.Error(w, fault, http.StatusBadRequest)
		return
	}
	if r.Method != http.MethodPost {
		s.ShowChooser(w, "Apple")
		return
	}
	answer := url.Values{"state": {request.Get("state")}}
	person, chosen := s.Find(r.PostForm.Get("account"))
	if !chosen {
		answer.Set("error", "user_cancelled_authorize")
		idp.PostTo(w, s.config.RedirectURI, answer)
		return
	}
	// The native sheet does not read + as a space, and says nothing of the scopes that it then misses.
	literal, _ := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, "+", "%2B"))
	scopes := strings.Fields(literal.Get("scope"))
	if !slices.Contains(scopes, "email") {
		person.Email = ""
	}
	if s.firstConsent(person.Subject) && slices.Contains(scopes, "name") {
		answer.Set("user", userField(person))
	}
	answer.Set("code", s.codes.Issue("c", consent{
		person: person, clientID: s.config.ClientID, redirectURI: s.config.RedirectURI, nonce: request.Get("nonce"), needsVerifier: request.Has("code_challenge"),
	}, s.Now()))
	idp.PostTo(w, s.config.RedirectURI, answer)
}

func userField(person Person) string {
	return string(idp.Must(json.Marshal(struct {
		Name  map[string]string `json:"name"`
		Email string            `json:"email,omitempty"`
	}{map[string]string{"firstName": person.FirstName, "lastName": person.LastName}, person.Email})))
}

func (s *Server) firstConsent(subject string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	first := !s.consented[subject]
	s.consented[subject] = true
	return first
}

// SignInApp returns what a native app gets.
func (s *Server) SignInApp(person Person, bundleID, nonce string) (idToken, code string) {
	s.firstConsent(person.Subject)
	given := consent{person: person, clientID: bundleID, nonce: nonce}
	return s.idToken(given), s.codes.Issue("c", given, s.Now())
}

// idToken has its booleans as strings, and never a name.
func (s *Server) idToken(given consent) string {
	now, person := s.Now().Unix(), given.person
	claims := idp.Claims{
		Issuer: s.URL, Audience: given.clientID, Subject: person.Subject, IssuedAt: now, Expiry: now + 86400,
		AccessTokenHash: rand.Text(), Nonce: given.nonce, NonceSupported: true, Email: person.Email,
	}
	if person.Email != "" {
		claims.EmailVerified, claims.PrivateEmail = strconv.FormatBool(!person.Unverified), strconv.FormatBool(person.Private)
	}
	return s.Sign(claims, person.Tamper)
}
