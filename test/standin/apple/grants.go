package apple

import (
	"crypto/rand"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/tollgate-id/tollgate/test/standin/idp"
)

const maxSecretLife = 15_777_000 * time.Second

// authenticates takes the secret from the body only, and only for the client that it names.
func (s *Server) authenticates(r *http.Request) bool {
	clientID := r.PostForm.Get("client_id")
	secret, err := jwt.ParseSigned(r.PostForm.Get("client_secret"), []jose.SignatureAlgorithm{jose.ES256})
	var claims jwt.Claims
	if err != nil || secret.Claims(&s.key.PublicKey, &claims) != nil || r.Header.Get("Authorization") != "" {
		return false
	}
	expected := jwt.Expected{Issuer: s.config.TeamID, Subject: clientID, AnyAudience: jwt.Audience{s.URL}, Time: s.Now()}
	return (clientID == s.config.ClientID || slices.Contains(s.config.BundleIDs, clientID)) &&
		secret.Headers[0].KeyID == s.config.KeyID && claims.IssuedAt != nil && claims.Expiry != nil &&
		claims.Validate(expected) == nil && claims.Expiry.Time().Sub(s.Now()) <= maxSecretLife
}

func (s *Server) token(w http.ResponseWriter, r *http.Request) {
	form := r.PostForm
	// Any try uses the code up, so a client that first tries Basic fails.
	given, live := s.codes.Take(form.Get("code"), s.Now())
	if !s.authenticates(r) {
		idp.Refuse(w, http.StatusBadRequest, "invalid_client")
		return
	}
	if !live || form.Get("grant_type") != "authorization_code" || form.Get("client_id") != given.clientID ||
		form.Get("redirect_uri") != given.redirectURI || given.needsVerifier != form.Has("code_verifier") {
		idp.Refuse(w, http.StatusBadRequest, "invalid_grant")
		return
	}
	refreshToken := "r.apple." + rand.Text()
	s.mu.Lock()
	s.grants[refreshToken] = given
	s.mu.Unlock()
	idp.WriteJSON(w, http.StatusOK, idp.TokenReply{
		AccessToken: "a" + rand.Text(), TokenType: "Bearer", ExpiresIn: 3600, RefreshToken: refreshToken, IDToken: s.idToken(given),
	})
}

// revoke answers 200 whether or not it did anything.
func (s *Server) revoke(_ http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	given, known := s.grants[r.PostForm.Get("token")]
	if known && s.authenticates(r) && given.clientID == r.PostForm.Get("client_id") {
		delete(s.consented, given.person.Subject)
		maps.DeleteFunc(s.grants, func(_ string, other consent) bool { return other.person.Subject == given.person.Subject })
	}
}

// Consents reports whether a person has authorised the team, and that has not been revoked.
func (s *Server) Consents(subject string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.consented[subject]
}
