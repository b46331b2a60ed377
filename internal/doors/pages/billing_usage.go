package pages

import (
	"strconv"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

type overageView struct {
	billing.Overage
	// Rate, SoFar and AtMost are money, or empty.
	Rate, SoFar, AtMost words.Text
}

// addUsage adds what the standing alone does not tell.
func (b *Billing) addUsage(visit *web.Visit, standing *billing.Standing, page *billingPage) error {
	ctx := visit.Context()
	history, err := b.Accounts.History(ctx, visit.Caller, billing.Span{}, "")
	if err != nil {
		return err
	}
	catalogue, err := b.Service.Plans.Current(ctx)
	if err != nil {
		return err
	}
	page.Charts, page.HasPacks = ChartsOf(history, page.Labels), b.Service.Stripe.Configured() && len(catalogue.CreditPacks) > 0
	if visit.Team != nil {
		page.Sponsored = !standing.Active && len(standing.Quota) > 0
		page.Features = append(page.Features, memberLimit(standing.MaxMembers)...)
		if page.Shares, err = b.sharesOf(visit, history.Users); err != nil {
			return err
		}
	}
	overages, err := b.Accounts.Overages(ctx, visit.Caller)
	for _, overage := range overages {
		view := overageView{Overage: overage, Rate: rateOf(overage.Price, page.Meter(overage.Meter))}
		if cost := overage.Cost; cost != nil {
			if view.SoFar = money(cost.SoFar, cost.Currency); cost.AtMost != nil {
				view.AtMost = money(*cost.AtMost, cost.Currency)
			}
		}
		page.Overages = append(page.Overages, view)
	}
	return err
}

func (b *Billing) capOverage(visit *web.Visit) error {
	var ceiling *int64
	message := visit.T("Your cap has been removed.")
	if text := strings.TrimSpace(visit.Field("cap")); text != "" {
		units, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return b.showUnder(visit, problem.Invalid("cap", "The cap must be a whole number, or empty for none."))
		}
		ceiling, message = &units, visit.T("Your cap has been saved.")
	}
	if err := b.Accounts.SetCap(visit.Context(), visit.Caller, visit.Field("meter"), ceiling); err != nil {
		return b.showUnder(visit, err)
	}
	return visit.Done(billing.PageOf(visit.AccountID), message)
}

// exportUsage gives all the days that are kept.
func (b *Billing) exportUsage(visit *web.Visit) error {
	history, err := b.Accounts.History(visit.Context(), visit.Caller, billing.AllDays(), "credential")
	if err != nil {
		return err
	}
	return visit.Download("usage.csv", web.CSV, history.WriteCSV)
}
