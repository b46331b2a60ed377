package api

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/dpop"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/ratelimit"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
)

// Guard lets requests through by their access token, which is a bearer token or comes with a DPoP proof.
type Guard struct {
	Tokens  *tokens.Tokens
	Proofs  *dpop.Verifier
	Limiter *ratelimit.Limiter
	Audit   *audit.Log
}

// Authorized is a handler behind a Guard.
type Authorized func(http.ResponseWriter, *http.Request, *tokens.Access) error

// User admits only a user's token from a first-party client.
func (g *Guard) User(next Authorized) web.Handler {
	return g.Any(func(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
		if err := cmp.Or(requireFirstPartyUser(access), g.requireAudience(access)); err != nil {
			return err
		}
		return next(w, r, access)
	})
}

func requireFirstPartyUser(access *tokens.Access) error {
	if access.User == nil || !access.Client.FirstParty {
		return problem.Forbidden("This route needs a user's token from a first-party app.")
	}
	return nil
}

// Scope admits only a token with the given scope.
func (g *Guard) Scope(scope string, next Authorized) web.Handler {
	return g.Any(func(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
		if !access.HasScope(scope) {
			return problem.New(http.StatusForbidden, "INSUFFICIENT_SCOPE", "This route needs a token with the scope "+scope+".")
		}
		if err := g.requireAudience(access); err != nil {
			return err
		}
		return next(w, r, access)
	})
}

// requireAudience keeps a resource from spending here a token that was narrowed to it.
func (g *Guard) requireAudience(access *tokens.Access) error {
	wanted := g.Tokens.DefaultAudience(access.Client)
	if slices.Contains(wanted, access.Claims.Issuer) {
		wanted = []string{access.Claims.Issuer}
	}
	if !slices.ContainsFunc(wanted, access.Claims.Audience.Contains) {
		return problem.Forbidden("This token is for another resource. Use one with the client's default audience.")
	}
	return nil
}

// Any admits every good access token.
func (g *Guard) Any(next Authorized) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		access, err := g.checkRequest(r)
		if err != nil {
			return err
		}
		return next(w, r, access)
	}
}

func (g *Guard) checkRequest(r *http.Request) (*tokens.Access, error) {
	token := dpop.Token(r)
	if token == "" {
		return g.check(r.Context(), web.BearerToken(r))
	}
	access, err := g.Proofs.Check(r)
	return g.conclude(r.Context(), token, access, err)
}

// check takes only a bearer token.
func (g *Guard) check(ctx context.Context, token string) (*tokens.Access, error) {
	if token == "" {
		return nil, problem.New(http.StatusUnauthorized, "TOKEN_MISSING", "Send an access token in the Authorization header.")
	}
	access, err := g.Tokens.Check(ctx, token)
	return g.conclude(ctx, token, access, err)
}

func (g *Guard) conclude(ctx context.Context, token string, access *tokens.Access, err error) (*tokens.Access, error) {
	if err != nil {
		return nil, g.limitRevoked(ctx, token, err)
	}
	info := request.From(ctx)
	info.ClientID = access.Client.ID
	if access.User != nil {
		info.UserID = access.User.ID
	}
	return access, nil
}

// limitRevoked returns err, or a 429 for a revoked token that keeps coming back, which it audits once a window.
func (g *Guard) limitRevoked(ctx context.Context, token string, err error) error {
	if !problem.Has(err, grants.CodeRevoked) {
		return err
	}
	limited := g.Limiter.Take(ctx, ratelimit.Rule{Name: "revoked-token", Limit: 20, Window: time.Minute}, token)
	if limited == nil {
		return err
	}
	if g.Limiter.Take(ctx, ratelimit.Rule{Name: "revoked-token-audit", Limit: 1, Window: time.Hour}, token) == nil {
		g.Audit.Record(ctx, audit.Event{Type: "token.used_after_revocation", Reason: problem.From(err).Reason, Detail: "token " + audit.Fingerprint(token)})
	}
	return limited
}
