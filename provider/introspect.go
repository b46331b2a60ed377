package provider

import (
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

	reply := introspection{Active: true, TokenUse: "access_token"}
	check, seesAll := p.deps.Tokens.Introspect, caller.client.Introspect
	isRefreshToken := p.deps.Tokens.IsRefreshToken(token)
	if isRefreshToken {
		// An API that looks only at "active" must not take a refresh token for a bearer
		// token, so one is active only to the client that holds it.
		reply.TokenUse = "refresh_token"
		check, seesAll = p.deps.Tokens.InspectRefreshToken, false
	}
	access, err := check(r.Context(), token)
	if err != nil && !grants.IsRefusal(err) {
		return err
	}
	if err != nil || (!seesAll && access.Client.ID != caller.client.ID) {
		return web.WriteJSON(w, http.StatusOK, introspection{})
	}
	if !isRefreshToken {
		reply.TokenType = tokenType(access.Claims.Confirmation.KeyThumbprint)
	}
	reply.Claims = &access.Claims
	return web.WriteJSON(w, http.StatusOK, reply)
}
