package tokens

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// Access is a token that is good now.
type Access struct {
	Holder
	// Scopes are those of the token's that its holder may still have.
	Scopes []string
	// Claims describe the holder as it is now, not as it was when the token was issued.
	Claims Claims
	// Exchangers are the clients in Claims.Actor. The Holder's Client is that of the first token.
	Exchangers []*storage.Client
}

// verifiedToken is what a signature vouches for. That never changes, so it may be kept in process.
type verifiedToken struct {
	Registered
	lineage
	ClientID     string       `json:"client_id"`
	Scope        string       `json:"scope"`
	SessionID    string       `json:"sid"`
	TeamID       string       `json:"team_id,omitempty"`
	Confirmation Confirmation `json:"cnf"`

	kid string
	// keyHash is set for an API key, of which nothing else is known but its ClientID.
	keyHash  []byte
	customer atomic.Pointer[memo[Customer]]
}

// detail is how much of the payer's plan is read.
type detail struct {
	// forService reads it whatever the scopes.
	forService, withUsage bool
}

// Check returns what a bearer token stands for. Its error is either a refusal
// (see grants.IsRefusal) or a failure to find out, which must not be taken for one.
func (t *Tokens) Check(ctx context.Context, token string) (*Access, error) {
	return t.CheckBound(ctx, token, "")
}

// CheckBound is Check for a token that came with a proof of the DPoP key keyThumbprint.
func (t *Tokens) CheckBound(ctx context.Context, token, keyThumbprint string) (*Access, error) {
	verified, err := t.verify(ctx, token)
	if err != nil {
		return nil, err
	}
	if verified.Confirmation.KeyThumbprint != keyThumbprint {
		return nil, grants.Invalid()
	}
	return t.describe(ctx, verified, detail{}, nil)
}

// describe has witness, which may be nil, watch every record that it reads.
func (t *Tokens) describe(ctx context.Context, verified *verifiedToken, wanted detail, witness *docstore.Witness) (*Access, error) {
	if verified.Source != nil {
		return t.describeExchanged(ctx, verified, wanted, witness)
	}
	if verified.keyHash != nil {
		return t.describeKey(ctx, verified, wanted, witness)
	}
	scopes := strings.Fields(verified.Scope)
	holder, err := t.liveHolder(ctx, verified, scopes, wanted, witness)
	if err != nil {
		return nil, err
	}
	registered := verified.Registered
	if registered.Audience, err = t.allowedAudience(holder.Client, registered.Audience); err != nil {
		return nil, err
	}
	access := t.newAccess(holder, registered, scopes)
	access.Claims.Confirmation = verified.Confirmation
	return access, nil
}

func (t *Tokens) newAccess(holder Holder, registered Registered, scopes []string) *Access {
	scopes = t.allowedScopes(holder, scopes)
	return &Access{Holder: holder, Scopes: scopes, Claims: Claims{
		Registered: registered, ClientID: holder.Client.ID, Scope: strings.Join(scopes, " "),
		SignIn: holder.signIn(), Profile: t.profile(holder, scopes),
	}}
}

// verify checks signature, type, issuer and expiry.
func (t *Tokens) verify(ctx context.Context, token string) (*verifiedToken, error) {
	if apikeys.Resembles(token) {
		return nil, grants.Invalid()
	}
	digest := digestOf(token)
	verified, known := t.verified.Get(string(digest[:]))
	if !known {
		verified = &verifiedToken{}
		kid, err := t.deps.Ring.Verify(ctx, token, accessTokenType, verified)
		if err != nil && !errors.Is(err, keys.ErrBadSignature) {
			return nil, fmt.Errorf("verify access token: %w", err)
		}
		if err != nil || verified.Issuer != t.deps.Issuer {
			return nil, grants.Invalid()
		}
		verified.kid, verified.Issuer = kid, t.deps.Issuer // one copy for all
		t.verified.Set(string(digest[:]), verified)
	}
	if t.deps.Now().Unix() >= verified.ExpiresAt {
		return nil, grants.Expired()
	}
	return verified, nil
}

func digestOf(credential string) [sha256.Size]byte {
	return sha256.Sum256(append(make([]byte, 0, 2048), credential...)) // on the stack, which a conversion is not
}

// liveHolder reads all that it needs, the plan included, in one trip to the cache.
func (t *Tokens) liveHolder(ctx context.Context, token *verifiedToken, scopes []string, wanted detail, witness *docstore.Witness) (Holder, error) {
	store := t.deps.Store
	witness.Watch(store.Clients.Lookup(token.ClientID))
	client, err := t.liveClient(ctx, token.ClientID)
	if err != nil {
		return Holder{}, err
	}
	ring, revoked := t.deps.Ring.Lookup(), store.RevokedTokens.Lookup(token.ID)
	forUser, lookups := token.GrantID != "", append(make([]docstore.Entry, 0, 8), ring, revoked)
	// liveClient has read the owner too, but before the witness could watch it.
	var owner storage.AccountLookup
	if client.OwnerID != "" {
		owner = store.Accounts.Lookup(client.OwnerID)
		lookups = append(lookups, owner.Entry())
	}
	payerID, payer := client.OwnerID, owner
	user, session, grant := store.Accounts.Lookup(token.Subject), store.Sessions.Lookup(token.SessionID), store.Grants.Lookup(token.GrantID)
	var acting membershipLookup
	if forUser {
		acting, lookups = t.lookupMembership(append(lookups, user.Entry(), session, grant), token.TeamID, token.Subject)
		payerID, payer = acting.payer(token.TeamID, token.Subject, user)
	}
	var plan *billing.Lookup
	if showsPlan(client, forUser, scopes) || wanted.forService && payerID != "" {
		plan, lookups = t.deps.Billing.Lookup(lookups, payerID, payer, wanted.withUsage)
	}
	witness.Watch(lookups...)
	if err := store.Load(ctx, lookups...); err != nil {
		return Holder{}, fmt.Errorf("read a token's holder: %w", err)
	}

	holder := Holder{Client: client, Session: session.Record, Grant: grant.Record, Membership: acting.membership(), forService: wanted.forService}
	if plan != nil && payer.Enabled() {
		if holder.standing, err = plan.Standing(ctx, witness); err != nil {
			return Holder{}, err
		}
	}
	switch {
	case !ring.Has(token.kid):
		return Holder{}, grants.Invalid()
	case revoked.Record != nil:
		return Holder{}, grants.Revoked(revoked.Record.Reason)
	case token.ClientEpoch != holder.epoch(), client.OwnerID != "" && !owner.Enabled():
		return Holder{}, grants.Revoked(storage.ReasonAdminAction)
	case client.RequireDPoP && token.Confirmation.KeyThumbprint == "", !forUser && !clients.HasGrant(client, clients.GrantClientCredentials):
		return Holder{}, grants.Revoked(storage.ReasonAdminAction) // the client could not get such a token today
	case !forUser:
		holder.setOwner(owner)
		return holder, nil
	}
	holder.User = user.User()
	if err := holder.checkGrant(); err != nil {
		return Holder{}, err
	}
	if token.Generation < holder.Grant.EndedBefore {
		return Holder{}, grants.Revoked(storage.ReasonRefresh)
	}
	t.deps.Sessions.NoteUse(holder.Session)
	return holder, nil
}

// IsRefreshToken reports whether we issued token as a refresh token, live or not.
func (t *Tokens) IsRefreshToken(token string) bool {
	_, authentic := t.deps.Grants.ParseRefreshToken(token)
	return authentic
}

// InspectRefreshToken describes a refresh token that could be used now. It spends and ends nothing.
func (t *Tokens) InspectRefreshToken(ctx context.Context, token string) (*Access, error) {
	ref, authentic := t.deps.Grants.ParseRefreshToken(token)
	if !authentic {
		return nil, grants.Invalid()
	}
	grant, err := t.deps.Grants.Get(ctx, ref.GrantID)
	if err != nil {
		return nil, err
	}
	holder, err := t.holderOf(ctx, grant, true)
	if err != nil {
		return nil, err
	}
	if !t.deps.Grants.Usable(grant, ref) {
		return nil, grants.Invalid()
	}
	// Its audience is this server, the only place where it is good for anything.
	registered := Registered{Issuer: t.deps.Issuer, Subject: grant.UserID, Audience: []string{t.deps.Issuer}, ExpiresAt: grant.RefreshUntil.Unix()}
	return t.newAccess(holder, registered, grant.Scopes), nil
}
