package guard

import (
	"context"
	"net/http"
	"slices"

	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Customer is the access token or API key that a service or a proxy was sent, and asks about.
// Its Caller says who pays, and meets no Need: the credential was not meant for this server.
type Customer struct {
	Credential string
	// Proof is nil unless the credential came with one. Request, if set, is the same when the service asks again.
	Proof   *dpop.Forwarded
	Request string
}

func (c Customer) identify(ctx context.Context, g *Guard) (*Caller, error) {
	if c.Credential == "" {
		return nil, problem.New(http.StatusUnauthorized, CodeTokenMissing, "Send an API key or an access token, as Authorization: Bearer or as X-Api-Key.")
	}
	customer, err := g.Tokens.Inspect(ctx, c.Credential)
	if err == nil {
		err = g.Proofs.CheckForwarded(ctx, c.Proof, c.Credential, customer.KeyThumbprint, c.Request)
	}
	if err != nil {
		return nil, g.NoteRevoked(ctx, c.Credential, err)
	}
	return &Caller{kind: byCustomer, AccountID: customer.AccountID, Customer: customer}, nil
}

// GateSecret is a proxy's credential for one gate.
type GateSecret struct {
	ID string
	// Secrets are the readings of the one secret that was sent.
	Secrets []string
}

func (s GateSecret) identify(_ context.Context, g *Guard) (*Caller, error) {
	if gate := g.Gates[s.ID]; gate != nil && slices.ContainsFunc(s.Secrets, gate.HasSecret) {
		return &Caller{kind: byGateSecret, Gate: gate}, nil
	}
	return nil, problem.New(http.StatusForbidden, "INVALID_GATE_SECRET", "The gate is unknown, or the proxy has not sent its secret as Tollgate-Gate-Secret.")
}
