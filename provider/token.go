package provider

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
)

type tokenReply struct {
	AccessToken  string `json:"access_token"`
	TokenType    string `json:"token_type"`
	ExpiresIn    int64  `json:"expires_in"`
	Scope        string `json:"scope,omitempty"`
	RefreshToken string `json:"refresh_token,omitempty"`
	IDToken      string `json:"id_token,omitempty"`
}

// grantHandler checks a token request of one grant type, and signs its tokens without committing them.
type grantHandler func(*http.Request, clientRequest) (*tokens.Issuance, tokens.Pair, error)

func (p *Provider) grantHandler(grantType string) grantHandler {
	switch grantType {
	case clients.GrantAuthorizationCode:
		return p.codeGrant
	case clients.GrantRefreshToken:
		return p.refreshGrant
	case clients.GrantClientCredentials:
		return p.clientCredentialsGrant
	}
	return nil
}

func (p *Provider) token(w http.ResponseWriter, r *http.Request) error {
	caller, err := p.authenticate(r)
	if err != nil {
		return err
	}
	grantType, err := requireParameter(caller.form, "grant_type")
	if err != nil {
		return err
	}
	handle := p.grantHandler(grantType)
	if handle == nil {
		return refuse("unsupported_grant_type", "The grant types are %s.", strings.Join(clients.GrantTypes(), ", "))
	}
	if !slices.Contains(caller.client.Grants, grantType) {
		return refuse("unauthorized_client", "This client does not have the grant %s.", grantType)
	}
	issuance, pair, err := handle(r, caller)
	if err != nil {
		return err
	}
	reply, err := complete(r.Context(), issuance, pair)
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, reply)
}

func complete(ctx context.Context, issuance *tokens.Issuance, pair tokens.Pair) (tokenReply, error) {
	if issuance.User != nil {
		request.From(ctx).UserID = issuance.User.ID
	}
	idToken, err := issuance.IDToken(ctx, pair.AccessToken)
	if err != nil {
		return tokenReply{}, err
	}
	if err := issuance.Commit(ctx); err != nil {
		return tokenReply{}, err
	}
	return tokenReply{
		AccessToken: pair.AccessToken, TokenType: "Bearer", ExpiresIn: issuance.ExpiresIn(),
		Scope: strings.Join(issuance.Scopes, " "), RefreshToken: pair.RefreshToken, IDToken: idToken,
	}, nil
}

// runFosite has fosite check a token request, lets narrow adjust what it is about to issue, and has it sign.
func (p *Provider) runFosite(r *http.Request, state *exchange, narrow func(*tokens.Issuance) error) (*tokens.Issuance, tokens.Pair, error) {
	ctx := withExchange(r.Context(), state)
	accessRequest, err := p.fosite.NewAccessRequest(ctx, r, emptySession{})
	if err != nil {
		return nil, tokens.Pair{}, fromFosite(err)
	}
	if err := narrow(state.issuance); err != nil {
		return nil, tokens.Pair{}, err
	}
	response, err := p.fosite.NewAccessResponse(ctx, accessRequest)
	if err != nil {
		return nil, tokens.Pair{}, fromFosite(err)
	}
	refreshToken, _ := response.GetExtra("refresh_token").(string)
	return state.issuance, tokens.Pair{AccessToken: response.GetAccessToken(), RefreshToken: refreshToken}, nil
}

// narrowAudience lets a token request pick among the resources of its grant.
func narrowAudience(issuance *tokens.Issuance, caller clientRequest) error {
	granted := issuance.Audience
	var err error
	issuance.Audience, err = requestedAudience(caller.form, granted, func(resource string) bool { return slices.Contains(granted, resource) })
	return err
}
