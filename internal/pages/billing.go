package pages

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/internal/web"
)

const (
	pricingPath = "/pricing"
	billingPath = "/account/billing"
)

// Billing is the pricing page, the account's billing page, and the ways to Stripe and back.
type Billing struct {
	Account *web.Area
	Clients *clients.Registry
	Plans   *plans.Catalogue
	Service *billing.Service
	Stripe  *subscriptions.Stripe
}

// Mount adds the routes.
func (b *Billing) Mount() {
	b.Account.Pages.SameSite.Get(pricingPath, b.pricing)
	b.Account.Pages.SameSite.Get(subscriptions.ReturnPath, b.arrive)
	b.Account.Get(billingPath, b.show)
	b.Account.Post(billingPath+"/checkout", b.leave(func(visit *web.Visit, trip subscriptions.Trip) (subscriptions.Destination, error) {
		return b.Stripe.Checkout(visit.Context(), trip, visit.Field("price"))
	}))
	b.Account.Post(billingPath+"/portal", b.leave(func(visit *web.Visit, trip subscriptions.Trip) (subscriptions.Destination, error) {
		return b.Stripe.Portal(visit.Context(), trip)
	}))
}

// tripOf reads where an app that links here wants its user back.
func (b *Billing) tripOf(ctx context.Context, form url.Values) (subscriptions.Trip, error) {
	trip := subscriptions.Trip{ReturnURL: form.Get("return_to")}
	if id := form.Get("client_id"); id != "" {
		var err error
		if trip.Client, err = b.Clients.Get(ctx, id); err != nil && !errors.Is(err, clients.ErrUnknown) {
			return trip, err
		}
	}
	return trip, b.Stripe.CheckReturnURL(trip.ReturnURL, trip.Client)
}

// tripQuery carries a trip from page to page. It is empty or starts with "?".
func tripQuery(trip subscriptions.Trip) string {
	if trip.ReturnURL == "" {
		return ""
	}
	query := url.Values{"return_to": {trip.ReturnURL}}
	if trip.Client != nil {
		query.Set("client_id", trip.Client.ID)
	}
	return "?" + query.Encode()
}

// visitor returns the ID of the user who is signed in, or "".
func (b *Billing) visitor(r *http.Request) (string, error) {
	current, err := b.Account.Browser.Current(r)
	if errors.Is(err, sessions.ErrSignedOut) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	return current.User.ID, nil
}

func (b *Billing) pricing(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	trip, err := b.tripOf(ctx, r.Form)
	if err != nil {
		return err
	}
	catalogue, err := b.Plans.Current(ctx)
	if err != nil {
		return err
	}
	userID, err := b.visitor(r)
	if err != nil {
		return err
	}
	page := pricingPage{SignedIn: userID != "", ForSale: b.Stripe.Configured(), Query: tripQuery(trip)}
	var currentPlan string
	if page.SignedIn {
		standing, err := b.Service.Standing(ctx, userID, false)
		if err != nil {
			return err
		}
		currentPlan, page.Subscribed = standing.Plan, standing.Active && !standing.Granted
	}
	page.Plans = planCards(catalogue, b.Stripe.Prices(ctx, catalogue), currentPlan)
	return b.Account.Pages.Render(w, "pricing", page)
}

func (b *Billing) show(visit *web.Visit) error {
	trip, err := b.tripOf(visit.Context(), visit.Request.Form)
	if err != nil {
		return err
	}
	standing, err := b.Service.Standing(visit.Context(), visit.User.ID, true)
	if err != nil {
		return err
	}
	page := describeStanding(standing)
	page.Portal, page.Query = b.Stripe.Configured() && standing.HasCustomer, tripQuery(trip)
	return visit.Render("account/billing", page)
}

// leave sends the user to the page at Stripe that open returns.
func (b *Billing) leave(open func(*web.Visit, subscriptions.Trip) (subscriptions.Destination, error)) func(*web.Visit) error {
	return func(visit *web.Visit) error {
		trip, err := b.tripOf(visit.Context(), visit.Request.Form)
		if err != nil {
			return err
		}
		trip.UserID = visit.User.ID
		destination, err := open(visit, trip)
		if err != nil {
			return err
		}
		web.RedirectTo(visit.Writer, destination.URL)
		return nil
	}
}

func (b *Billing) arrive(w http.ResponseWriter, r *http.Request) error {
	arrival, err := b.Stripe.Return(r.Context(), r.Form.Get("trip"))
	if err != nil {
		return err
	}
	if arrival.ReturnURL != "" {
		web.RedirectTo(w, arrival.ReturnURL)
		return nil
	}
	userID, err := b.visitor(r)
	switch {
	case err != nil:
		return err
	case userID != arrival.UserID:
		return b.Account.Pages.Notify(w, web.Notice{Title: "Back to the app", Text: "You can close this page. The app will show any change to your plan."})
	case arrival.Abandoned:
		b.Account.Pages.Site.Redirect(w, pricingPath)
	default:
		b.Account.Pages.Site.Redirect(w, billingPath)
	}
	return nil
}
