package provider

import (
	"fmt"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/clients"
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
	access, err := p.deps.Tokens.Check(r.Context(), token)
	if grants.IsRefusal(err) {
		return bearerError(http.StatusUnauthorized, "invalid_token", problem.From(err).Message)
	}
	if err != nil {
		return err
	}
	if access.User == nil || !access.HasScope(clients.ScopeOpenID) {
		return bearerError(http.StatusForbidden, "insufficient_scope", "This needs a user's token with the scope openid.")
	}
	info := request.From(r.Context())
	info.ClientID, info.UserID = access.Client.ID, access.User.ID
	return web.WriteJSON(w, http.StatusOK, userinfoReply{Subject: access.User.ID, Profile: access.Claims.Profile})
}

// presentedToken takes the token from the header or the body (RFC 6750), and never from the URL.
func presentedToken(r *http.Request) (string, error) {
	token := web.BearerToken(r)
	if r.Method == http.MethodPost && hasFormBody(r) {
		form, err := postedForm(r)
		if err != nil {
			return "", err
		}
		if posted := form.Get("access_token"); posted != "" {
			if token != "" {
				return "", bearerError(http.StatusBadRequest, "invalid_request", "Send the access token in the header or in the body, not in both.")
			}
			token = posted
		}
	}
	if token == "" {
		missing := bearerError(http.StatusUnauthorized, "invalid_token", "Send an access token in the Authorization header.")
		missing.challenge = bearerChallenge // RFC 6750, section 3.1: no error code for a request that did not try
		return "", missing
	}
	return token, nil
}

const bearerChallenge = `Bearer realm="tollgate"` //nolint:gosec // a challenge, not a credential

func bearerError(status int, code, description string) *oauthError {
	refusal := refuse(code, "%s", description).withStatus(status)
	refusal.challenge = fmt.Sprintf(`%s, error="%s", error_description="%s"`, bearerChallenge, code, refusal.Description)
	return refusal
}
