package tokens

import (
	"context"

	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/storage"
)

// Customer is what a check needs to know of a good token or key. It is shared and must not be changed.
// One is kept for each credential, so it leaves out the user, session, grant and key, which every collection of garbage would walk.
type Customer struct {
	Subject, AccountID, ClientID string
	Audience                     jwt.Audience
	// Scope is Scopes as a claim.
	Scope  string
	Scopes []string
	// Standing and Subscription are nil if nobody pays.
	Standing     *billing.Standing
	Subscription *billing.Claim
	// Budget names whom the history shows for a charge, and has a key's own quota.
	Budget billing.Budget
	// App is the client of the first token, and nil for a key. Exchangers are the clients in Actor.
	App        *storage.Client
	Exchangers []*storage.Client
	Actor      *Actor
	// KeyThumbprint is set for a token that is bound to a DPoP key.
	KeyThumbprint          string
	TeamID                 string
	TeamRole               storage.TeamRole
	Metadata, TeamMetadata storage.JSONText

	forUser bool
}

// IsOwnTokenOf reports whether the credential is one that a client got by client credentials.
func (c *Customer) IsOwnTokenOf(clientID string) bool {
	return c.App != nil && c.App.ID == clientID && !c.forUser && c.Actor == nil
}

// Inspect is Introspect without the usage, so that a charge does not outdate the result.
func (t *Tokens) Inspect(ctx context.Context, credential string) (*Customer, error) {
	verified, err := t.recognise(ctx, credential)
	if err != nil {
		return nil, err
	}
	if known := verified.customer.Load(); known.holds(ctx, t) {
		return &known.value, nil
	}
	witness, epochs := t.deps.Store.NewWitness(), t.deps.Clients.Epochs()
	access, err := t.describe(ctx, verified, detail{forService: true}, witness)
	if err != nil {
		return nil, err
	}
	found := &memo[Customer]{value: customerOf(access), witness: witness, epochs: epochs, until: t.firstChange(access.Holder)}
	if witness != nil {
		verified.customer.Store(found)
	}
	return &found.value, nil
}

func customerOf(access *Access) Customer {
	claims := &access.Claims
	customer := Customer{
		Subject: claims.Subject, AccountID: claims.AccountID, ClientID: claims.ClientID, Audience: claims.Audience,
		Scope: claims.Scope, Scopes: access.Scopes, Standing: access.standing, Subscription: claims.Subscription,
		Budget: apikeys.BudgetOf(access.Key), Exchangers: access.Exchangers, Actor: claims.Actor, KeyThumbprint: claims.Confirmation.KeyThumbprint,
		TeamID: claims.TeamID, TeamRole: claims.TeamRole, Metadata: claims.Metadata, TeamMetadata: claims.TeamMetadata, forUser: access.User != nil,
	}
	if access.Key == nil {
		customer.App, customer.Budget.ID = access.Client, access.Client.ID
	}
	if access.Member != nil {
		customer.Budget.ID = access.User.ID // a team wants to know who, and not through which app
	}
	return customer
}
