package provider

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

// Both name our access tokens. An API key goes by the first too, as it does in an Authorization header.
const (
	accessTokenType = "urn:ietf:params:oauth:token-type:access_token" //nolint:gosec // a name
	jwtTokenType    = "urn:ietf:params:oauth:token-type:jwt"          //nolint:gosec // a name
)

// exchangeGrant is RFC 8693. It stores nothing and gives only an access token, so it has no Issuance to commit.
func (p *Provider) exchangeGrant(r *http.Request, caller clientRequest) (tokenReply, error) {
	ctx, form := r.Context(), caller.form
	if err := cmp.Or(checkExchangeParameters(form), p.checkActorToken(ctx, caller)); err != nil {
		return tokenReply{}, err
	}
	subject := form.Get("subject_token")
	exchanged, err := p.deps.Tokens.ForExchange(ctx, caller.client, subject, caller.proofKey)
	if err = p.deps.Guard.NoteRevoked(ctx, subject, err); err != nil {
		return tokenReply{}, refuseToken("subject_token", err)
	}
	if err := narrowExchange(exchanged, form); err != nil {
		return tokenReply{}, err
	}
	token, claims, err := exchanged.Sign(ctx)
	if err != nil {
		return tokenReply{}, err
	}
	if claims.SessionID != "" {
		request.From(ctx).UserID = claims.Subject
	}
	return tokenReply{
		AccessToken: token, TokenType: tokenType(caller.proofKey), ExpiresIn: claims.ExpiresAt - claims.IssuedAt, Scope: claims.Scope,
		IssuedTokenType: cmp.Or(form.Get("requested_token_type"), accessTokenType),
	}, nil
}

func checkExchangeParameters(form url.Values) error {
	required := []string{"subject_token", "subject_token_type"}
	if form.Get("actor_token")+form.Get("actor_token_type") != "" {
		required = append(required, "actor_token", "actor_token_type")
	}
	for _, name := range required {
		if _, err := requireParameter(form, name); err != nil {
			return err
		}
	}
	for _, name := range []string{"subject_token_type", "actor_token_type", "requested_token_type"} {
		if !slices.Contains([]string{"", accessTokenType, jwtTokenType}, form.Get(name)) {
			return invalidRequest("The %s must be %s.", name, accessTokenType)
		}
	}
	return nil
}

// checkActorToken lets the client name only itself, which is the actor in any case.
func (p *Provider) checkActorToken(ctx context.Context, caller clientRequest) error {
	token := caller.form.Get("actor_token")
	if token == "" {
		return nil
	}
	actor, err := p.deps.Tokens.Inspect(ctx, token)
	if err != nil {
		return refuseToken("actor_token", err)
	}
	if !actor.IsOwnTokenOf(caller.client.ID) {
		return invalidRequest("The actor_token must be this client's own, from client_credentials. You can also leave it out.")
	}
	return nil
}

// refuseToken gives a bad token the error that RFC 8693 names, and leaves an outage what it is.
func refuseToken(name string, err error) error {
	if !problem.IsRefusal(err) {
		return err
	}
	return invalidRequest("The %s is not accepted. %s", name, problem.From(err).Message)
}

func narrowExchange(exchanged *tokens.Exchange, form url.Values) error {
	if wanted := strings.Fields(form.Get("scope")); len(wanted) > 0 {
		for _, scope := range wanted {
			if !slices.Contains(exchanged.Scopes, scope) {
				return refuse("invalid_scope", "An exchange keeps only scopes that both the subject_token and this client have, and never admin, usage:write or offline_access.")
			}
		}
		exchanged.Scopes = slices.DeleteFunc(exchanged.Scopes, func(scope string) bool { return !slices.Contains(wanted, scope) })
	}
	// Here audience is the standard's own parameter, and as binding as resource.
	targets := url.Values{"resource": slices.Concat(form["resource"], form["audience"])}
	audience, err := audienceAmong(clientRequest{form: targets}, exchanged.Audience)
	if err != nil || len(audience) == 0 {
		return refuse("invalid_target", "An exchange keeps only audiences that the subject_token has, and that are among this client's resources.")
	}
	exchanged.Audience = audience
	return nil
}
