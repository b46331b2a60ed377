package provider

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/tollgate-id/tollgate/internal/access/clientkeys"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

type userinfoReply struct {
	Subject  string `json:"sub"`
	Username string `json:"preferred_username,omitempty"`
	Locale   string `json:"locale,omitempty"`
	tokens.Profile
}

// userinfo is OpenID Connect Core, section 5.3.
func userinfo(w http.ResponseWriter, _ *http.Request, caller *guard.Caller) error {
	reply := userinfoReply{Subject: caller.User.ID, Username: tokens.Username(caller.User, caller.Scopes), Profile: caller.Claims.Profile}
	reply.Locale = tokens.Locale(caller.User, caller.Scopes, reply.Seller)
	reply.AccountID = "" // it belongs to a token, and no scope has asked for it
	return web.WriteJSON(w, http.StatusOK, reply.Seller.Beside(reply))
}

// identifyToken takes the token from the header or the body (RFC 6750), and never from the URL.
func (p *Provider) identifyToken(r *http.Request) (*guard.Caller, error) {
	credential, token := web.AccessToken(r)
	if r.Method == http.MethodPost && web.HasMediaType(r, web.FormType) {
		form, err := postedForm(r)
		if err != nil {
			return nil, err
		}
		if posted := form.Get("access_token"); posted != "" {
			if token != "" {
				return nil, challenge(bearerChallenge, http.StatusBadRequest, "invalid_request", "Send the access token in the header or in the body, not in both.")
			}
			credential = guard.Bearer(posted)
		}
	}
	return p.deps.Guard.Identify(r.Context(), credential)
}

// challengeToken is writeError for a route that takes an access token.
func challengeToken(w http.ResponseWriter, r *http.Request, err error) {
	scheme, refusal := bearerChallenge, problem.From(err)
	if dpop.Token(r) != "" {
		scheme = dpopChallenge()
	}
	switch {
	case refusal.Code == guard.CodeTokenMissing:
		missing := refuse("invalid_token", "%s", refusal.Message).withStatus(http.StatusUnauthorized)
		missing.challenge = bearerChallenge // RFC 6750, section 3.1: no error code for a request that did not try
		err = missing
	case refusal.Code == dpop.CodeInvalidProof:
		err = challenge(scheme, http.StatusUnauthorized, "invalid_dpop_proof", refusal.Message)
	case grants.IsRefusal(err):
		err = challenge(scheme, http.StatusUnauthorized, "invalid_token", refusal.Message)
	case refusal.Status == http.StatusForbidden:
		err = challenge(scheme, http.StatusForbidden, "insufficient_scope", "This needs a user's token with the scope openid.")
	}
	writeError(w, r, err)
}

const bearerChallenge = `Bearer realm="tollgate"`

func dpopChallenge() string {
	var names []string
	for _, algorithm := range clientkeys.Algorithms() {
		names = append(names, string(algorithm))
	}
	return dpop.Scheme + ` algs="` + strings.Join(names, " ") + `"`
}

// challenge refuses an access token. scheme is the start of the WWW-Authenticate header.
func challenge(scheme string, status int, code, description string) *oauthError {
	refusal := refuse(code, "%s", description).withStatus(status)
	refusal.challenge = fmt.Sprintf(`%s, error="%s", error_description="%s"`, scheme, code, refusal.Description)
	return refusal
}
