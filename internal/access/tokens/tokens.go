// Package tokens issues, checks and revokes tokens, for the OAuth endpoints and
// the JSON API alike.
//
// An access token is good if its signature and expiry hold, its client, user,
// session and grant are live, and its jti is not revoked. So issuing one needs no
// write, and neither ending a session nor disabling a client needs one per token.
package tokens

import (
	"cmp"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/boundedmap"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// The typ headers, which keep one kind of JWT from standing in for another.
const (
	accessTokenType = "at+jwt"
	idTokenType     = "JWT"
)

// Dependencies are what Tokens works with.
type Dependencies struct {
	Issuer    string
	Lifetimes config.Tokens
	Teams     config.Teams
	Strict    strict.Mode
	Store     *storage.Store
	Ring      *keys.Ring
	Clients   *clients.Registry
	Keys      *apikeys.Keys
	Sessions  *sessions.Sessions
	Grants    *grants.Grants
	Billing   *billing.Service
	Audit     *audit.Log
	Now       func() time.Time
	// Settings stands for the config. Only nodes with the same one share answers.
	Settings string
}

// Tokens is the token service.
type Tokens struct {
	deps     Dependencies
	verified boundedmap.Map[*verifiedToken]
	answers  boundedmap.Map[*memo[Answer]]
}

// New returns the token service.
func New(deps Dependencies) *Tokens {
	size := deps.Lifetimes.CacheSize
	return &Tokens{deps: deps, verified: boundedmap.New[*verifiedToken](size, 0), answers: boundedmap.New[*memo[Answer]](size, 0)}
}

// Holder is whom a token is for. A client's own token has only Client.
// Other requests share the records, so they must not be changed.
type Holder struct {
	Client  *storage.Client
	User    *storage.User
	Session *storage.Session
	Grant   *storage.Grant
	// Membership is set for a user who acts for a team. A team's key or app has only the Team.
	storage.Membership
	// Key is set for an API key, whose Client is made up: an app of the key's owner, with the key's ID.
	Key *storage.APIKey

	// standing is read only for a token that shows or needs a plan, or for a service.
	standing   *billing.Standing
	forService bool
	// ownerData is the metadata of a key's or an app's owner.
	ownerData storage.JSONText
}

// Subject returns the sub claim.
func (h Holder) Subject() string {
	if h.User != nil {
		return h.User.ID
	}
	if h.Key != nil {
		return h.Key.AccountID
	}
	return h.Client.ID
}

// allowedScopes narrows scopes to those that the holder may still have.
func (t *Tokens) allowedScopes(h Holder, scopes []string) []string {
	if h.User == nil {
		return clients.AllowedScopes(h.Client, scopes)
	}
	scopes = clients.ScopesFor(h.Client, h.User, scopes)
	// A JSON sign-in names no scopes, so its app asks by its defaults. No older program is a partner's app.
	unasked := h.Grant.Direct && !slices.Contains(h.Client.DefaultScopes, clients.ScopeAdmin)
	if unasked && (!h.Client.FirstParty || t.deps.Strict.Check(strict.UnaskedAdminScope) != nil) {
		return slices.DeleteFunc(scopes, func(scope string) bool { return scope == clients.ScopeAdmin })
	}
	return scopes
}

// allowedAudience narrows an audience to the resources that the client still has, and refuses if none is left.
func (t *Tokens) allowedAudience(client *storage.Client, audience []string) ([]string, error) {
	audience = slices.DeleteFunc(slices.Clone(audience), func(resource string) bool {
		return resource != t.deps.Issuer && !clients.AllowsResource(client, resource)
	})
	if len(audience) == 0 {
		return nil, grants.Revoked(storage.ReasonAdminAction)
	}
	return audience, nil
}

// checkGrant is the one rule for whether a user's token of any kind still has a live holder.
// A record that is missing is nil.
func (h Holder) checkGrant() error {
	switch {
	case h.Session != nil && h.Session.Revoked != nil:
		return grants.Revoked(h.Session.Revoked.Reason)
	case h.Grant != nil && h.Grant.Revoked != nil:
		return grants.Revoked(h.Grant.Revoked.Reason)
	case h.User == nil || h.Session == nil || h.Grant == nil:
		return grants.Revoked(storage.ReasonManual)
	case h.User.Disabled || h.Grant.ClientEpoch != h.epoch(), h.Grant.Direct && !clients.SignsInDirectly(h.Client):
		return grants.Revoked(storage.ReasonAdminAction)
	}
	return nil
}

// DefaultAudience is the aud of a client's tokens when it names no resource. It
// falls back on the issuer rather than the client's ID, so that an access token
// cannot pass for an ID token at a verifier that ignores typ.
func (t *Tokens) DefaultAudience(client *storage.Client) []string {
	if len(client.Audience) > 0 {
		return client.Audience
	}
	return []string{t.deps.Issuer}
}

func (t *Tokens) accessTTL(client *storage.Client) time.Duration {
	return cmp.Or(client.AccessTTL, t.deps.Lifetimes.AccessTTL)
}

func (t *Tokens) refreshTTL(client *storage.Client) time.Duration {
	return cmp.Or(client.RefreshTTL, t.deps.Lifetimes.RefreshTTL)
}

// IDTokenKey names the keys that sign a client's ID tokens and logout tokens.
func IDTokenKey(client *storage.Client) keys.Use {
	return keyUse(client, cmp.Or(client.IDTokenAlg, keys.RS256))
}

func accessTokenKey(client *storage.Client) keys.Use {
	return keyUse(client, cmp.Or(client.AccessTokenAlg, keys.ES256))
}

// OwnKeys names the keys that a client has to itself, so that they can be published before they sign.
func OwnKeys(client *storage.Client) []keys.Use {
	switch {
	case !client.OwnKey:
		return nil
	case slices.Contains(client.Scopes, clients.ScopeOpenID):
		return []keys.Use{accessTokenKey(client), IDTokenKey(client)}
	}
	return []keys.Use{accessTokenKey(client)}
}

func keyUse(client *storage.Client, algorithm string) keys.Use {
	if client.OwnKey {
		return keys.Use{Algorithm: algorithm, ClientID: client.ID}
	}
	return keys.Use{Algorithm: algorithm}
}
