package tokens

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// CodeSubscriptionRequired is the problem code with which Admit, and issuing itself, refuse.
const CodeSubscriptionRequired = "SUBSCRIPTION_REQUIRED"

// PayerID returns the account whose plan applies: the team that is acted for, the token's user, the client's owner, or "".
func (h Holder) PayerID() string {
	switch {
	case h.Team != nil:
		return h.Team.ID
	case h.User != nil:
		return h.User.ID
	}
	return h.Client.OwnerID
}

// showsPlan reports whether a token has the type and subscription claims.
func showsPlan(client *storage.Client, forUser bool, scopes []string) bool {
	if forUser {
		return slices.Contains(scopes, clients.ScopeSubscription)
	}
	return client.OwnerID != ""
}

// Admit returns a user as the holder of a client's tokens: for themselves or, unless teamID is empty, for that team.
// It refuses if the plan does not cover the client or its scopes.
func (t *Tokens) Admit(ctx context.Context, user *storage.User, teamID string, client *storage.Client, scopes []string) (holder Holder, err error) {
	holder = Holder{Client: client, User: user}
	if teamID != "" {
		if holder.Membership, err = t.Membership(ctx, user.ID, teamID); err != nil {
			return Holder{}, err
		}
		if holder.Team.Disabled {
			return Holder{}, TeamDisabled()
		}
	}
	err = t.admit(ctx, &holder, scopes)
	return holder, err
}

// admit reads the holder's standing only if something is required. The operator's own clients have no plan to lack.
func (t *Tokens) admit(ctx context.Context, holder *Holder, scopes []string) error {
	if holder.PayerID() == "" || t.deps.Billing.Unmet(nil, holder.Client, scopes) == "" {
		return nil
	}
	if err := t.loadStanding(ctx, holder); err != nil {
		return err
	}
	if unmet := t.deps.Billing.Lacking(holder.standing, holder.Client, scopes); unmet != nil {
		return problem.New(http.StatusForbidden, CodeSubscriptionRequired, "{reason}", "reason", unmet)
	}
	return nil
}

// loadStanding reads once, so that all the tokens of one reply agree.
func (t *Tokens) loadStanding(ctx context.Context, holder *Holder) error {
	if holder.standing != nil {
		return nil
	}
	var err error
	holder.standing, err = t.deps.Billing.Standing(ctx, holder.PayerID(), false)
	if errors.Is(err, docstore.ErrNotFound) {
		return grants.Revoked(storage.ReasonManual)
	}
	return err
}

// loadShownStanding is loadStanding if a token with these scopes shows the plan.
func (t *Tokens) loadShownStanding(ctx context.Context, holder *Holder, scopes []string) error {
	if !showsPlan(holder.Client, holder.User != nil, scopes) {
		return nil
	}
	return t.loadStanding(ctx, holder)
}

// Standing returns the plan that the tokens are issued under. The holder must have a PayerID.
func (i *Issuance) Standing(ctx context.Context) (*billing.Standing, error) {
	err := i.tokens.loadStanding(ctx, &i.Holder)
	return i.standing, err
}

// KeepScopesCoveredBy leaves out of these tokens, but not of their grant, the scopes that need a better plan.
func (i *Issuance) KeepScopesCoveredBy(standing *billing.Standing) {
	i.Scopes = i.tokens.coveredScopes(standing, i.Client, i.Scopes)
}

func (t *Tokens) coveredScopes(standing *billing.Standing, client *storage.Client, scopes []string) []string {
	return slices.DeleteFunc(slices.Clone(scopes), func(scope string) bool { return t.deps.Billing.Unmet(standing, client, []string{scope}) != "" })
}
