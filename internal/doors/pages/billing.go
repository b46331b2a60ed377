package pages

import (
	"context"
	"errors"
	"html/template"
	"net/http"
	"net/url"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	pricingPath = billing.PricingPath
	// BillingPath is the page of a user's plan.
	BillingPath = billing.PagePath
	billingPart = "/billing"
)

// Billing is the pricing page, the billing pages of users and teams, and the ways to Stripe and back.
type Billing struct {
	Account, Team *web.Area
	Teams         *teams.Teams
	Clients       *clients.Registry
	Service       *billing.Service
	Accounts      *accounts.Accounts
}

// Mount adds the routes.
func (b *Billing) Mount() {
	b.Account.Pages.SameSite.Open().Get(pricingPath, b.pricing)
	b.Account.Pages.SameSite.Open().Get(billing.ReturnPath, b.arrive)
	b.mountIn(b.Account)
	b.mountIn(b.Team)
}

func (b *Billing) mountIn(area *web.Area) {
	routes, path := area.For(accounts.UsageNeed()), area.Home()+billingPart
	routes.Get(path, func(visit *web.Visit) error { return b.showUnder(visit, nil) })
	routes.Get(path+"/usage.csv", b.exportUsage)
	routes = area.For(accounts.PayNeed())
	routes.Post(path+"/cap", b.capOverage)
	routes.Post(path+"/checkout", b.leave(func(visit *web.Visit, back accounts.Return) (billing.Destination, error) {
		return b.Accounts.Checkout(visit.Context(), visit.Caller, accounts.Choice{Price: visit.Field("price"), Pack: visit.Field("pack"), Offer: visit.Field("offer")}, back)
	}))
	routes.Get(path+"/change", b.showChange)
	routes.Post(path+"/change", b.confirmChange)
	routes.Post(path+"/portal", b.leave(func(visit *web.Visit, back accounts.Return) (billing.Destination, error) {
		return b.Accounts.Portal(visit.Context(), visit.Caller, back)
	}))
}

// returnOf reads where an app that links here wants its user back.
func (b *Billing) returnOf(ctx context.Context, form url.Values) (accounts.Return, error) {
	back := accounts.Return{URL: form.Get("return_to")}
	if id := form.Get("client_id"); id != "" {
		var err error
		if back.Client, err = b.Clients.Get(ctx, id); err != nil && !errors.Is(err, clients.ErrUnknown) {
			return back, err
		}
	}
	return back, b.Accounts.CheckReturn(back)
}

// linkTo takes what returnOf has checked, whose scheme may be an app's own.
func linkTo(back accounts.Return) template.URL {
	return template.URL(back.URL) //nolint:gosec // the operator has registered it
}

// tripQuery carries a trip that has been checked from page to page. It is empty or starts with "?".
func tripQuery(form url.Values) string { return asQuery(tripOf(form)) }

func tripOf(form url.Values) url.Values {
	if form.Get("return_to") == "" {
		return url.Values{}
	}
	query := url.Values{"return_to": {form.Get("return_to")}}
	if id := form.Get("client_id"); id != "" {
		query.Set("client_id", id)
	}
	return query
}

func asQuery(query url.Values) string {
	if len(query) == 0 {
		return ""
	}
	return "?" + query.Encode()
}

func (b *Billing) showUnder(visit *web.Visit, refusal error) error {
	back, err := b.returnOf(visit.Context(), visit.Request.Form)
	if err != nil {
		return err
	}
	visit.ReturnURL = linkTo(back)
	named, err := visit.Labels()
	if err != nil {
		return err
	}
	standing, err := b.Accounts.Standing(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	page := describeStanding(standing, named)
	page.Path, page.Query, page.Pricing = billing.PageOf(visit.AccountID), tripQuery(visit.Request.Form), pricingFor(visit.AccountID, "", visit.Request.Form)
	page.Pays, page.Portal = visit.May(accounts.PayNeed()), b.Service.Stripe.Configured() && standing.HasCustomer
	if page.LackingOverage, err = b.Service.Stripe.PriceLackingOverage(visit.Context(), standing.AccountID); err != nil {
		return err
	}
	if err := b.addUsage(visit, standing, &page); err != nil {
		return err
	}
	return visit.Refuse(refusal, "account/billing", page)
}

// leave sends the user to the page at Stripe that open returns.
func (b *Billing) leave(open func(*web.Visit, accounts.Return) (billing.Destination, error)) func(*web.Visit) error {
	return func(visit *web.Visit) error {
		back, err := b.returnOf(visit.Context(), visit.Request.Form)
		if err != nil {
			return err
		}
		destination, err := open(visit, back)
		if err != nil {
			return err
		}
		web.RedirectTo(visit.Writer, destination.URL)
		return nil
	}
}

func (b *Billing) arrive(w http.ResponseWriter, r *http.Request) error {
	arrival, err := b.Service.Stripe.Return(r.Context(), r.Form.Get("trip"))
	if err != nil {
		return err
	}
	if arrival.ReturnURL != "" {
		web.RedirectTo(w, arrival.ReturnURL)
		return nil
	}
	caller, err := b.Account.Browser.Visitor(r)
	if caller != nil && storage.IsTeamID(arrival.AccountID) {
		caller, err = caller.ForTeam(r.Context(), arrival.AccountID)
	}
	switch {
	case err != nil && !problem.IsRefusal(err):
		return err
	case caller == nil || caller.AccountID != arrival.AccountID:
		return b.Account.Pages.Notify(w, r, web.Notice{Title: words.T("Back to the app"), Text: words.T("You can close this page. The app will show any change to your plan.")})
	case arrival.Abandoned:
		b.Account.Pages.Site.Redirect(w, pricingFor(arrival.AccountID, "", nil))
	default:
		b.Account.Pages.Site.Redirect(w, billing.PageOf(arrival.AccountID))
	}
	return nil
}
