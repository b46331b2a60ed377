package provider

import (
	"context"
	"encoding/json"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
)

type introspection struct {
	Active    bool   `json:"active"`
	TokenType string `json:"token_type,omitempty"`
	TokenUse  string `json:"token_use,omitempty"`
	*tokens.Claims
}

// introspect is RFC 7662. A failure to check is a 503, never an answer.
func (p *Provider) introspect(w http.ResponseWriter, r *http.Request) error {
	caller, err := p.authenticate(r)
	if err != nil {
		return err
	}
	if caller.client.Public {
		return invalidClient("Only a client with credentials may introspect.")
	}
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
		answer, err = p.deps.Tokens.Introspect(r.Context(), token, describeAccessToken)
	}
	if err != nil && !grants.IsRefusal(err) {
		return err
	}
	if err != nil || (!seesAll && answer.ClientID != caller.client.ID) {
		return web.WriteJSON(w, http.StatusOK, introspection{})
	}
	web.WriteEncodedJSON(w, http.StatusOK, answer.Body)
	return nil
}

func describeAccessToken(access *tokens.Access) ([]byte, error) {
	return json.Marshal(introspection{Active: true, TokenType: tokenType(access.Claims.Confirmation.KeyThumbprint), TokenUse: "access_token", Claims: &access.Claims})
}

func (p *Provider) describeRefreshToken(ctx context.Context, token string) (*tokens.Answer, error) {
	access, err := p.deps.Tokens.InspectRefreshToken(ctx, token)
	if err != nil {
		return nil, err
	}
	body, err := json.Marshal(introspection{Active: true, TokenUse: "refresh_token", Claims: &access.Claims})
	return &tokens.Answer{ClientID: access.Client.ID, Body: body}, err
}
