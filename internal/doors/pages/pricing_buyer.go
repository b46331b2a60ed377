package pages

import (
	"cmp"
	"context"
	"net/url"
	"slices"

	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// buyer is the account that the pricing page sells to.
type buyer struct {
	accountID string
	// caller acts for the account, and team is set if that is one.
	caller *guard.Caller
	team   *teams.Team
	// choices are all that the visitor could buy for, unless that is only themselves.
	choices []web.MenuItem
}

// pricingFor returns the path of the pricing page for an account, with the trip in form and an offer that may be empty.
func pricingFor(accountID, offer string, form url.Values) string {
	query := tripOf(form)
	if storage.IsTeamID(accountID) {
		query.Set(teamParameter, accountID)
	}
	if offer != "" {
		query.Set("offer", offer)
	}
	return pricingPath + asQuery(query)
}

// buyerOf is the team that form names. Otherwise it is the visitor or, with a purchase link for one of their teams, that team.
func (b *Billing) buyerOf(ctx context.Context, caller *guard.Caller, form url.Values) (buyer, error) {
	offer := form.Get("offer")
	able, err := b.ableToBuy(ctx, caller, offer)
	if err != nil {
		return buyer{}, err
	}
	chosen := buyer{accountID: form.Get(teamParameter), caller: caller}
	if chosen.accountID == "" && len(able) > 0 {
		chosen.accountID = able[0].ID
	}
	if chosen.accountID = cmp.Or(chosen.accountID, caller.AccountID); chosen.accountID != caller.AccountID {
		handle, err := b.Teams.Open(ctx, caller, chosen.accountID)
		if err != nil {
			return buyer{}, err
		}
		team, err := handle.Describe(ctx)
		if err = cmp.Or(handle.Caller().Require(ctx, accounts.PayNeed()), err); err != nil {
			return buyer{}, err
		}
		chosen.caller, chosen.team = handle.Caller(), &team
	}
	if slices.ContainsFunc(able, func(account payer) bool { return account.ID != caller.AccountID }) {
		for _, account := range able {
			chosen.choices = append(chosen.choices, web.MenuItem{Path: pricingFor(account.ID, offer, form), Label: account.Name, Current: account.ID == chosen.accountID})
		}
	}
	return chosen, nil
}

type payer struct{ ID, Name string }

// ableToBuy lists the accounts that the caller pays for and that an offer, which may be empty, is open to. Their own is first.
func (b *Billing) ableToBuy(ctx context.Context, caller *guard.Caller, offer string) ([]payer, error) {
	if !b.Teams.Enabled() {
		return nil, nil
	}
	joined, err := b.Teams.List(ctx, caller)
	if err != nil {
		return nil, err
	}
	paidFor := []payer{{caller.AccountID, b.Account.Pages.Languages.For(ctx, caller.User.Locale).Say(personalAccount())}}
	for _, team := range joined {
		if !team.Disabled && team.Role.Covers(accounts.PayNeed().Role) {
			paidFor = append(paidFor, payer{team.ID, team.Name})
		}
	}
	var able []payer
	for _, account := range paidFor {
		if _, err := b.Service.Stripe.ForSale(ctx, account.ID, offer); err == nil {
			able = append(able, account)
		} else if !problem.IsRefusal(err) {
			return nil, err
		}
	}
	return able, nil
}
