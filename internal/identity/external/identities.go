// Package external decides what a verified identity from a provider may do:
// sign in to the account that it is linked to, found a new one, or be linked.
//
// An identity is a provider and a subject. An address never opens an account,
// and becomes one's own only if the provider vouches for it or a mailed code proves it.
package external

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/federation"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// The IDs of Apple and GitHub. An operator's own provider may have the second, while GitHub is off.
const (
	AppleID  = "apple"
	GitHubID = "github"
)

const grantsPurpose = "identity grants"

// Problem codes.
const (
	CodeCancelled   = "PROVIDER_CANCELLED"
	CodeRejected    = "INVALID_PROVIDER_TOKEN"
	CodeUnavailable = "PROVIDER_UNAVAILABLE"
	CodeExpired     = "SIGN_IN_EXPIRED"
	CodeTaken       = "IDENTITY_TAKEN"
	CodeTooMany     = "TOO_MANY_IDENTITIES"
)

// Provider is a configured identity provider.
type Provider struct {
	federation.Provider
	ID, Name string
	// Logo is a data URL, or empty.
	Logo string
	// Realm is the issuer of a provider that the operator names. Pointing the ID
	// at another issuer must not hand that one's subjects the old accounts.
	Realm string
	// InBrowser is false for a provider that only apps use.
	InBrowser bool
}

// PostsCallback reports whether the provider sends the browser back with a cross-site POST.
func (p *Provider) PostsCallback() bool { return p.apple() != nil }

func (p *Provider) apple() *federation.Apple {
	apple, _ := p.Provider.(*federation.Apple)
	return apple
}

// identityID is part of the stored format.
func (p *Provider) identityID(subject string) string {
	digest := sha256.Sum256([]byte(p.ID + "\x00" + p.Realm + "\x00" + subject))
	return base64.RawURLEncoding.EncodeToString(digest[:])
}

// Policy is the operator's rules.
type Policy struct {
	SignUpOpen, RequireEmail, RequirePassword, RequireNonce bool
}

// NeedsEmail reports whether a new account must have an address. A password is of no use without one.
func (p Policy) NeedsEmail() bool { return p.RequireEmail || p.RequirePassword }

// Deps is what Identities is made of.
type Deps struct {
	Providers []*Provider
	Policy    Policy

	Store    storage.Federation
	Locks    storage.Locks
	Spent    storage.SpentValues
	Vault    *keys.Vault
	Queue    *queue.Queue
	Users    *users.Users
	Sessions *sessions.Sessions
	Mailer   *mail.Mailer
	Notices  *notice.Notices
	Limiter  *ratelimit.Limiter
	Audit    *audit.Log
	Log      *slog.Logger
	Now      func() time.Time
}

// Identities is the service.
type Identities struct {
	deps        Deps
	records     storage.Identities
	grants      keys.Sealer
	revocations queue.Topic[revocation]

	trips      tickets[trip]
	appleUsers tickets[string]
	nonces     tickets[string]
	pending    tickets[Pending]
}

// New declares the revocation topic on deps.Queue.
func New(deps Deps) *Identities {
	i := &Identities{
		deps: deps, records: deps.Store.Identities, grants: deps.Vault.Sealer(grantsPurpose),
		trips:      newTickets[trip](deps, "trip", tripTTL),
		appleUsers: newTickets[string](deps, "apple user", BrowserTTL),
		nonces:     newTickets[string](deps, "nonce", NonceTTL),
		pending:    newTickets[Pending](deps, "pending", PendingTTL),
	}
	i.revocations = queue.NewTopic(deps.Queue, "apple-revocation", i.revoke)
	return i
}

// Providers lists the configured providers. Each has a Probe.
func (i *Identities) Providers() []*Provider { return i.deps.Providers }

// Policy returns the operator's rules.
func (i *Identities) Policy() Policy { return i.deps.Policy }

// Provider returns a configured provider, or refuses.
func (i *Identities) Provider(id string) (*Provider, error) {
	at := slices.IndexFunc(i.deps.Providers, func(provider *Provider) bool { return provider.ID == id })
	if at < 0 {
		return nil, problem.NotFound("No identity provider of this name is set up.")
	}
	return i.deps.Providers[at], nil
}

// explain turns a provider's error into a problem, and keeps the cause for the log.
func (i *Identities) explain(ctx context.Context, provider *Provider, err error) error {
	var known *problem.Problem
	switch {
	case errors.Is(err, federation.ErrCancelled):
		known = problem.New(http.StatusBadRequest, CodeCancelled, "Signing in with {provider} was cancelled.", "provider", provider.Name)
	case errors.Is(err, federation.ErrRejected):
		known = problem.New(http.StatusUnauthorized, CodeRejected, "{provider} did not confirm who you are. Try again.", "provider", provider.Name)
	default:
		i.deps.Log.WarnContext(ctx, "an identity provider is unavailable", "provider", provider.ID, "error", err)
		known = problem.New(http.StatusServiceUnavailable, CodeUnavailable, "Signing in with {provider} is not possible right now. Try again in a moment.", "provider", provider.Name)
		known.RetryAfter = 5 * time.Second
	}
	return fmt.Errorf("%w (%w)", known, err)
}

func expired() error {
	return problem.New(http.StatusBadRequest, CodeExpired, "This sign-in has expired, is already done, or was started in another browser. Start again.")
}

// limit counts a step that anyone can take, and that costs a write.
func (i *Identities) limit(ctx context.Context, step string) error {
	return i.deps.Limiter.Take(ctx, ratelimit.Rule{Name: "federation-" + step, Limit: 120, Window: time.Minute}, ratelimit.Network(ctx))
}
