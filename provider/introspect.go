package provider

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

type introspection struct {
	Active    bool   `json:"active"`
	TokenType string `json:"token_type,omitempty"`
	TokenUse  string `json:"token_use,omitempty"`
	*tokens.Claims
}

// introspect is RFC 7662. A failure to check is a 503, never an answer.
func (p *Provider) introspect(w http.ResponseWriter, r *http.Request, caller clientRequest) error {
	token, err := requireParameter(caller.form, "token")
	if err != nil {
		return err
	}

	var answer *tokens.Answer
	seesAll := caller.client.Introspect
	if p.deps.Tokens.IsRefreshToken(token) {
		// An API that looks only at "active" must not take a refresh token for a bearer
		// token, so one is active only to the client that holds it.
		seesAll = false
		answer, err = p.describeRefreshToken(r.Context(), token)
	} else {
		answer, err = p.deps.Tokens.Introspect(r.Context(), token, seesAll, describeAccessToken)
	}
	if err = p.deps.Guard.NoteRevoked(r.Context(), token, err); err != nil && !grants.IsRefusal(err) {
		return err
	}
	if err != nil || (!seesAll && answer.ClientID != caller.client.ID) {
		request.From(r.Context()).Outcome = request.Inactive
		return web.WriteJSON(w, http.StatusOK, introspection{})
	}
	request.From(r.Context()).Outcome = request.Allowed
	web.WriteEncodedJSON(w, http.StatusOK, answer.Body)
	return nil
}

func describeAccessToken(access *tokens.Access) ([]byte, error) {
	use := "access_token"
	if access.Key != nil && access.Claims.Actor == nil {
		use = "api_key"
	}
	return json.Marshal(access.Claims.Seller.Beside(introspection{Active: true, TokenType: tokenType(access.Claims.Confirmation.KeyThumbprint), TokenUse: use, Claims: &access.Claims}))
}

func (p *Provider) describeRefreshToken(ctx context.Context, token string) (*tokens.Answer, error) {
	access, err := p.deps.Tokens.InspectRefreshToken(ctx, token)
	if err != nil {
		return nil, err
	}
	body, err := json.Marshal(introspection{Active: true, TokenUse: "refresh_token", Claims: &access.Claims})
	return &tokens.Answer{ClientID: access.Client.ID, Body: body}, err
}
