package guard

import (
	"context"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// CodeTokenMissing is the problem code of an empty Bearer.
const CodeTokenMissing = "TOKEN_MISSING"

// Bearer is an access token that is not bound to a key.
type Bearer string

func (b Bearer) identify(ctx context.Context, g *Guard) (*Caller, error) {
	if b == "" {
		return nil, problem.New(http.StatusUnauthorized, CodeTokenMissing, "Send an access token in the Authorization header.")
	}
	if _, isKey := apikeys.IDOf(string(b)); isKey {
		return nil, problem.New(http.StatusUnauthorized, grants.CodeInvalid, "An API key does not work on this server's own routes. Sign in, and send the access token.")
	}
	access, err := g.Tokens.Check(ctx, string(b))
	return holderOf(access, g.NoteRevoked(ctx, string(b), err))
}

// Bound is a request with a DPoP-bound access token, and its proof.
type Bound struct{ Request *http.Request }

func (b Bound) identify(ctx context.Context, g *Guard) (*Caller, error) {
	access, err := g.Proofs.Check(b.Request)
	return holderOf(access, g.NoteRevoked(ctx, dpop.Token(b.Request), err))
}

func holderOf(access *tokens.Access, err error) (*Caller, error) {
	if err != nil {
		return nil, err
	}
	caller := &Caller{
		kind: byToken, User: access.User, Session: access.Session, Client: access.Client, Grant: access.Grant,
		AccountID: access.PayerID(), Membership: access.Membership, Scopes: access.Scopes, Claims: &access.Claims,
	}
	if access.Grant != nil {
		caller.SignedInAt, caller.Methods = access.Grant.AuthTime, access.Grant.AMR
	}
	return caller, nil
}
