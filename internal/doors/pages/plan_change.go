package pages

import (
	"net/url"
	"slices"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

type changePage struct {
	billing.PlanChange
	// Cost is the new price, as in "$20 a month", and Terms are its overage.
	Cost  words.Text
	Terms []words.Text
	// Charge or Credit is the estimate.
	Charge, Credit words.Text
	// Query carries the way back to an app, and Offer a purchase link.
	Query, Offer string
}

func (b *Billing) showChange(visit *web.Visit) error { return b.askToChange(visit, nil) }

// askToChange shows a change under the refusal, if any, of an earlier try.
func (b *Billing) askToChange(visit *web.Visit, refusal error) error {
	ctx, form := visit.Context(), visit.Request.Form
	if _, err := b.returnOf(ctx, form); err != nil {
		return err
	}
	change, err := b.Accounts.ChangePlan(ctx, visit.Caller, form.Get("price"), form.Get("offer"), false)
	if err != nil {
		return err
	}
	catalogue, err := b.Service.Plans.Current(ctx)
	if err != nil {
		return err
	}
	page := describeChange(change, b.Service.Stripe.Prices(ctx, catalogue), labels.Labels(catalogue.Labels), form)
	if at := slices.IndexFunc(catalogue.Plans, func(plan storage.Plan) bool { return plan.ID == change.Plan }); at >= 0 {
		page.Cost = perSeat(catalogue.Plans[at], page.Cost)
	}
	return visit.Refuse(refusal, "account/plan_change", page)
}

func describeChange(change billing.PlanChange, prices map[string]billing.Price, named labels.Labels, form url.Values) changePage {
	page := changePage{PlanChange: change, Query: tripQuery(form), Offer: form.Get("offer")}
	page.Cost, page.Terms = CostOf(prices[change.Price]), smallPrint(storage.Plan{Overage: change.Overage}, prices, named)
	if estimate := change.Estimate; estimate != nil && estimate.Amount < 0 {
		page.Credit = money(-estimate.Amount, estimate.Currency)
	} else if estimate != nil {
		page.Charge = money(estimate.Amount, estimate.Currency)
	}
	return page
}

func (b *Billing) confirmChange(visit *web.Visit) error {
	back, err := b.returnOf(visit.Context(), visit.Request.Form)
	if err != nil {
		return err
	}
	change, err := b.Accounts.ChangePlan(visit.Context(), visit.Caller, visit.Field("price"), visit.Field("offer"), true)
	switch {
	case problem.IsRefusal(err):
		return b.askToChange(visit, err)
	case err != nil:
		return err
	case back.URL != "":
		web.RedirectTo(visit.Writer, back.URL)
		return nil
	case change.FromName == change.PlanName:
		return visit.Done(billing.PageOf(visit.AccountID), visit.T("Your subscription has been changed."))
	}
	return visit.Done(billing.PageOf(visit.AccountID), visit.T("Your plan is now {plan}.", "plan", change.PlanName))
}
