// Package guard is what every request meets, whichever door it came through.
//
// Guard.Identify turns a credential into a Caller. An operation takes that
// Caller, and says with Caller.Require what it needs of one.
package guard

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/gates"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
	"github.com/tollgate-id/tollgate/storage"
)

// Guard identifies callers.
type Guard struct {
	Users      storage.Users
	Teams      storage.Teams
	Factors    storage.Factors
	Spent      storage.SpentValues
	Grants     *grants.Grants
	Sessions   *sessions.Sessions
	Tokens     *tokens.Tokens
	Proofs     *dpop.Verifier
	Clients    *clients.Registry
	Assertions *clients.Assertions
	Gates      map[string]*gates.Gate
	Limiter    *ratelimit.Limiter
	Audit      *audit.Log
	// RecentSignIn is the age up to which a sign-in is recent.
	RecentSignIn time.Duration
	// AdminsNeedSecondFactor keeps an admin out until they have set one up, and shown it.
	AdminsNeedSecondFactor bool
	Strict                 strict.Mode
	Now                    func() time.Time

	revokedUses atomic.Int64
}

// Credential is what a request presents: a Cookie, a Bearer or Bound token, a ClientAuth, a GateSecret, or a Customer's.
type Credential interface {
	identify(context.Context, *Guard) (*Caller, error)
}

// Identify returns who holds a credential. Its error is a refusal, or a failure to find out that must not be taken for one.
func (g *Guard) Identify(ctx context.Context, credential Credential) (*Caller, error) {
	caller, err := credential.identify(ctx, g)
	if err != nil {
		return nil, err
	}
	caller.guard = g
	info := request.From(ctx)
	if caller.kind == byCustomer {
		info.UserID = caller.AccountID // the request, and so its client and address, are the service's
		return caller, nil
	}
	if caller.isExchanged() {
		info.UserID, info.ClientID = caller.AccountID, caller.Claims.ClientID // the address is not the user's device's
		return caller, nil
	}
	if caller.Client != nil {
		info.ClientID = caller.Client.ID
	}
	if caller.User != nil {
		info.UserID = caller.User.ID
		g.Sessions.SeenAt(ctx, caller.Session)
	}
	return caller, nil
}

// kind is the sort of credential that a caller has shown.
type kind int

const (
	byCookie kind = iota + 1
	byToken
	byClientAuth
	byCommandLine
	byGateSecret
	byCustomer
)

// Caller is whoever made a request. Other requests share its records, so they must not be changed.
type Caller struct {
	// User and Session are nil unless a person is calling. Client is nil for a browser.
	User    *storage.User
	Session *storage.Session
	Client  *storage.Client
	// Grant is set for a user's token.
	Grant *storage.Grant
	// AccountID names who pays, and is empty for the operator's own clients.
	AccountID string
	// Membership is set while a person acts for a team, which is then the account. A team's key or app has only the Team.
	storage.Membership
	// SignedInAt and Methods say when and how the holder of this very credential signed in.
	SignedInAt time.Time
	Methods    []string
	// Scopes and Claims are a token's, as they stand now. Claims has the audience.
	Scopes []string
	Claims *tokens.Claims

	// Customer and AccountID are all that is set for a Customer's credential.
	Customer *tokens.Customer
	// Gate is set for a proxy.
	Gate *gates.Gate
	// NewCookie is set once the cookie that came with the request has been replaced.
	NewCookie string

	kind  kind
	guard *Guard
}

// CommandLine is whoever runs a command. They hold the store and its master key, and need no other credential.
func CommandLine() *Caller { return &Caller{kind: byCommandLine} }

// Actor is the caller as the audit log names someone who acts on their own behalf.
func (c *Caller) Actor() storage.Actor {
	switch {
	case c.User != nil:
		return storage.UserActor(c.User.ID)
	case c.Client != nil:
		return storage.ClientActor(c.Client.ID)
	}
	return storage.ActorCLI
}
