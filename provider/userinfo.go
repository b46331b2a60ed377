package provider

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"github.com/tollgate-id/tollgate/internal/clientkeys"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/dpop"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
)

type userinfoReply struct {
	Subject string `json:"sub"`
	tokens.Profile
}

// userinfo is OpenID Connect Core, section 5.3.
func (p *Provider) userinfo(w http.ResponseWriter, r *http.Request) error {
	token, err := presentedToken(r)
	if err != nil {
		return err
	}
	var access *tokens.Access
	scheme := bearerChallenge
	if dpop.Token(r) == "" {
		access, err = p.deps.Tokens.Check(r.Context(), token)
	} else {
		scheme = dpopChallenge()
		access, err = p.deps.Proofs.Check(r)
	}
	switch {
	case problem.Has(err, dpop.CodeInvalidProof):
		return challenge(scheme, http.StatusUnauthorized, "invalid_dpop_proof", problem.From(err).Message)
	case grants.IsRefusal(err):
		return challenge(scheme, http.StatusUnauthorized, "invalid_token", problem.From(err).Message)
	case err != nil:
		return err
	case access.User == nil || !access.HasScope(clients.ScopeOpenID):
		return challenge(scheme, http.StatusForbidden, "insufficient_scope", "This needs a user's token with the scope openid.")
	}
	info := request.From(r.Context())
	info.ClientID, info.UserID = access.Client.ID, access.User.ID
	return web.WriteJSON(w, http.StatusOK, userinfoReply{Subject: access.User.ID, Profile: access.Claims.Profile})
}

// presentedToken takes the token from the header or the body (RFC 6750), and never from the URL.
func presentedToken(r *http.Request) (string, error) {
	token := cmp.Or(web.BearerToken(r), dpop.Token(r))
	if r.Method == http.MethodPost && hasFormBody(r) {
		form, err := postedForm(r)
		if err != nil {
			return "", err
		}
		if posted := form.Get("access_token"); posted != "" {
			if token != "" {
				return "", challenge(bearerChallenge, http.StatusBadRequest, "invalid_request", "Send the access token in the header or in the body, not in both.")
			}
			token = posted
		}
	}
	if token == "" {
		missing := refuse("invalid_token", "Send an access token in the Authorization header.").withStatus(http.StatusUnauthorized)
		missing.challenge = bearerChallenge // RFC 6750, section 3.1: no error code for a request that did not try
		return "", missing
	}
	return token, nil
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
