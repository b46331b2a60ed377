package tokens

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// ForClient prepares a client's own access token.
func (t *Tokens) ForClient(client *storage.Client) *Issuance {
	return t.newIssuance(Holder{Client: client}, clients.DefaultScopes(client), t.DefaultAudience(client))
}

// ForSession prepares the first tokens of a new grant, for a holder from Admit whose sign-in needs no code.
func (t *Tokens) ForSession(holder Holder, current sessions.Current, scopes, audience []string) *Issuance {
	return t.forNewGrant(holder, current, t.NewGrant(holder, current.Session, scopes, audience))
}

// ForDirect is ForSession for a sign-in through the JSON API, which gets its app's defaults.
func (t *Tokens) ForDirect(holder Holder, current sessions.Current) *Issuance {
	grant := t.NewGrant(holder, current.Session, clients.DefaultScopes(holder.Client), t.DefaultAudience(holder.Client))
	grant.Direct = true
	return t.forNewGrant(holder, current, grant)
}

func (t *Tokens) forNewGrant(holder Holder, current sessions.Current, grant *storage.Grant) *Issuance {
	holder.User, holder.Session, holder.Grant = current.User, current.Session, grant
	grant.Scopes = t.allowedScopes(holder, grant.Scopes)
	issuance := t.newIssuance(holder, grant.Scopes, grant.Audience)
	issuance.spend = func(ctx context.Context, expiry grants.Expiry) error {
		return t.deps.Grants.InsertIssued(ctx, grant, expiry)
	}
	return issuance
}

// ForCode prepares the tokens that an authorization code buys. The caller checks what Grant.Code binds it to.
func (t *Tokens) ForCode(ctx context.Context, client *storage.Client, code string) (*Issuance, error) {
	grant, err := t.deps.Grants.OpenCode(ctx, client.ID, code)
	if err != nil {
		return nil, err
	}
	issuance, err := t.forGrant(ctx, grant)
	if err != nil {
		return nil, err
	}
	issuance.spend = func(ctx context.Context, expiry grants.Expiry) error {
		return t.deps.Grants.Redeem(ctx, grant, expiry)
	}
	return issuance, nil
}

// RefreshMode says what becomes of a refresh token when it is used.
type RefreshMode int

const (
	// Rotate replaces it, leaving it a grace window.
	Rotate RefreshMode = iota
	// Replace replaces it, and ends it and the earlier access tokens at once.
	Replace
	// Renew keeps it and its expiry, and issues only an access token.
	Renew
)

// ForRefresh prepares the tokens that a refresh token buys, with the user's claims
// as they are now. mayUse says whether the caller may use the grant's tokens; it
// is asked first, so that a stranger to the grant cannot end it by a replay.
func (t *Tokens) ForRefresh(ctx context.Context, token string, mode RefreshMode, mayUse func(grant *storage.Grant, boundKey string) bool) (*Issuance, error) {
	service := t.deps.Grants
	ref, authentic := service.ParseRefreshToken(token)
	if !authentic {
		return nil, grants.Invalid()
	}
	grant, err := service.Get(ctx, ref.GrantID)
	if err != nil {
		return nil, err
	}
	ref.Replacing = mode == Replace
	if !mayUse(grant, grants.BoundKey(grant, ref)) {
		return nil, grants.Invalid()
	}
	if err := service.Present(ctx, grant, ref); err != nil {
		return nil, err
	}
	issuance, err := t.forGrant(ctx, grant)
	if err != nil {
		return nil, err
	}
	if issuance.Expiry.Refresh.IsZero() {
		return nil, grants.Revoked(storage.ReasonAdminAction) // the client has lost the refresh grant
	}

	spend := func(ctx context.Context, ref grants.Ref, expiry grants.Expiry) error {
		return service.Rotate(ctx, grant, ref, expiry)
	}
	issuance.generation = grants.Successor(grant, ref)
	switch mode {
	case Rotate:
	case Replace:
		spend = service.Replace
	case Renew:
		spend, issuance.generation, issuance.Expiry.Refresh = service.Renew, ref.Generation, time.Time{}
	}
	issuance.spend = func(ctx context.Context, expiry grants.Expiry) error { return spend(ctx, ref, expiry) }
	return issuance, nil
}

func (t *Tokens) forGrant(ctx context.Context, grant *storage.Grant) (*Issuance, error) {
	holder, err := t.holderOf(ctx, grant, false)
	if err != nil {
		return nil, err
	}
	audience, err := t.allowedAudience(holder.Client, grant.Audience)
	if err != nil {
		return nil, err
	}
	return t.newIssuance(holder, grant.Scopes, audience), nil
}

// holderOf refuses a grant whose holder is no longer live. It reads the plan too, if the grant's tokens show it.
func (t *Tokens) holderOf(ctx context.Context, grant *storage.Grant, withUsage bool) (Holder, error) {
	client, err := t.liveClient(ctx, grant.ClientID)
	if err != nil {
		return Holder{}, err
	}
	store := t.deps.Store
	user, session := store.Accounts.Lookup(grant.UserID), store.Sessions.Lookup(grant.SessionID)
	acting, lookups := t.lookupMembership(append(make([]docstore.Entry, 0, 8), user.Entry(), session), grant.TeamID, grant.UserID)
	var plan *billing.Lookup
	if showsPlan(client, true, grant.Scopes) {
		payerID, payer := acting.payer(grant.TeamID, grant.UserID, user)
		plan, lookups = t.deps.Billing.Lookup(lookups, payerID, payer, withUsage)
	}
	if err := store.Load(ctx, lookups...); err != nil {
		return Holder{}, fmt.Errorf("read a grant's holder: %w", err)
	}
	holder := Holder{Client: client, User: user.User(), Session: session.Record, Grant: grant, Membership: acting.membership()}
	if err = holder.checkGrant(); err == nil && plan != nil {
		holder.standing, err = plan.Standing(ctx, nil)
	}
	return holder, err
}

func (t *Tokens) liveClient(ctx context.Context, id string) (*storage.Client, error) {
	client, err := t.deps.Clients.Get(ctx, id)
	if errors.Is(err, clients.ErrUnknown) {
		return nil, grants.Revoked(storage.ReasonAdminAction)
	}
	return client, err
}
