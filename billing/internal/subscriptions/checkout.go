package subscriptions

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/billing/internal/plans"
	"github.com/tollgate-id/tollgate/billing/internal/stripeapi"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/storage"
)

// Trip is a user's visit to one of Stripe's pages.
type Trip struct {
	AccountID string
	// ReturnURL is where the user ends up: "" for the billing page, or an address that is ours or registered.
	ReturnURL string
	// RegisteredBy is a client's ID, if the caller knows ReturnURL to be an address of that app of the operator's own.
	RegisteredBy string
	// Offer is that of the PurchaseLink by which the user came, if any.
	Offer string
}

// Destination is the page to send the user to.
type Destination struct {
	URL string `json:"url"`
	// Portal is true for the Customer Portal.
	Portal bool `json:"portal"`
	// Change is true for this server's own page, at ChangePageOf.
	Change bool `json:"change,omitempty"`
}

// Checkout offers the price of a plan or of a credit pack. Someone who already subscribes is sent to where they can change plan.
func (s *Stripe) Checkout(ctx context.Context, trip Trip, price string) (Destination, error) {
	catalogue, err := s.enterShop(ctx, trip)
	if err != nil {
		return Destination{}, err
	}
	if i := slices.IndexFunc(catalogue.CreditPacks, func(pack storage.CreditPack) bool { return pack.StripePrice == price }); i >= 0 {
		return s.sellPack(ctx, trip, catalogue.CreditPacks[i])
	}
	prices := priceList(s.Prices(ctx, catalogue))
	plan, err := planOnSale(catalogue, prices, price)
	if err != nil {
		return Destination{}, err
	}
	order := stripeapi.Order{Price: price, MeteredPrices: pricesIn(prices.overageWith(plan, price))}
	return s.withCustomer(ctx, trip, func(ctx context.Context, record *storage.Subscriber) (Destination, error) {
		if isSubscribed(record) {
			return s.whereToChange(ctx, trip, record, order)
		}
		if order.Quantity, err = s.seats(ctx, trip.AccountID, plan); err != nil {
			return Destination{}, err
		}
		if order.CustomerID = record.CustomerID; plan.CheckoutTrialDays > 0 {
			return s.openTrial(ctx, trip, order, plan.CheckoutTrialDays)
		}
		return s.openCheckout(ctx, trip, order, nil)
	})
}

// CheckoutPack is Checkout for a credit pack's ID.
func (s *Stripe) CheckoutPack(ctx context.Context, trip Trip, id string) (Destination, error) {
	catalogue, err := s.enterShop(ctx, trip)
	if err != nil {
		return Destination{}, err
	}
	i := slices.IndexFunc(catalogue.CreditPacks, func(pack storage.CreditPack) bool { return pack.ID == id })
	if i < 0 {
		return Destination{}, problem.Unfit("pack", "No credit pack on sale has the ID {id}.", "id", fmt.Sprintf("%.70q", id))
	}
	return s.sellPack(ctx, trip, catalogue.CreditPacks[i])
}

// enterShop returns what is for sale on a trip.
func (s *Stripe) enterShop(ctx context.Context, trip Trip) (*storage.Catalogue, error) {
	if err := s.admit(ctx, trip); err != nil {
		return nil, err
	}
	return s.ForSale(ctx, trip.AccountID, trip.Offer)
}

func planOnSale(forSale *storage.Catalogue, prices priceList, price string) (storage.Plan, error) {
	rank := plans.RankOfPrice(forSale, price)
	if rank < 0 {
		return storage.Plan{}, problem.Invalid("price", "This price is not for sale.")
	}
	if prices[price].Metered {
		return storage.Plan{}, problem.Invalid("price", "This price is metered, so it can only be a plan's overage.")
	}
	return forSale.Plans[rank], nil
}

func (s *Stripe) sellPack(ctx context.Context, trip Trip, pack storage.CreditPack) (Destination, error) {
	return s.withCustomer(ctx, trip, func(ctx context.Context, record *storage.Subscriber) (Destination, error) {
		return s.openCheckout(ctx, trip, stripeapi.Order{CustomerID: record.CustomerID, Price: pack.StripePrice, Once: true}, &pack)
	})
}

// withCustomer calls next under the user's lock, with a readyCustomer.
func (s *Stripe) withCustomer(ctx context.Context, trip Trip, next func(context.Context, *storage.Subscriber) (Destination, error)) (Destination, error) {
	var destination Destination
	err := s.locked(ctx, trip.AccountID, func(ctx context.Context) error {
		record, err := s.readyCustomer(ctx, trip.AccountID)
		if err == nil {
			destination, err = next(ctx, record)
		}
		return err
	})
	return destination, err
}

// whereToChange chooses the Portal unless that could not make the change: it takes no metered subscription, and offers no hidden plan.
func (s *Stripe) whereToChange(ctx context.Context, trip Trip, record *storage.Subscriber, order stripeapi.Order) (Destination, error) {
	catalogue, err := s.Plans.Current(ctx)
	if err != nil {
		return Destination{}, err
	}
	from, err := changeable(catalogue, record, order.Price)
	if err == nil && (mayBeMetered(from.Subscription) || len(order.MeteredPrices) > 0 || trip.Offer != "") {
		query := url.Values{"price": {order.Price}}
		for name, value := range map[string]string{"offer": trip.Offer, "return_to": trip.ReturnURL, "client_id": trip.RegisteredBy} {
			if value != "" {
				query.Set(name, value)
			}
		}
		return Destination{URL: strings.TrimSuffix(s.deps.Issuer, "/") + ChangePageOf(trip.AccountID) + "?" + query.Encode(), Change: true}, nil
	}
	address, err := s.api.OpenPortal(ctx, record.CustomerID, s.wayBack(trip, false))
	return Destination{URL: address, Portal: true}, err
}

// Portal opens the Customer Portal for a user who has been to Checkout.
func (s *Stripe) Portal(ctx context.Context, trip Trip) (Destination, error) {
	if err := s.admit(ctx, trip); err != nil {
		return Destination{}, err
	}
	noCustomer := problem.New(http.StatusConflict, "NO_CUSTOMER", "There are no payments to manage yet. Choose a plan first.")
	record, err := s.Get(ctx, trip.AccountID)
	if err != nil {
		return Destination{}, err
	}
	if record.CustomerID == "" {
		return Destination{}, noCustomer
	}
	address, err := s.api.OpenPortal(ctx, record.CustomerID, s.wayBack(trip, false))
	if stripeapi.IsMissing(err) && s.Sync(ctx, trip.AccountID) == nil {
		return Destination{}, noCustomer
	}
	return Destination{URL: address, Portal: true}, explain(err)
}

// admit also keeps one user from using up the account's allowance of calls to Stripe.
func (s *Stripe) admit(ctx context.Context, trip Trip) error {
	if err := s.requireConfigured(); err != nil {
		return err
	}
	if err := s.CheckReturnURL(trip); err != nil {
		return err
	}
	return s.deps.Limiter.Take(ctx, ratelimit.Rule{Name: "stripe-trip", Limit: 30, Window: 10 * time.Minute}, trip.AccountID)
}

// readyCustomer returns the user's record with a customer, no payable session and Stripe's present subscriptions.
func (s *Stripe) readyCustomer(ctx context.Context, accountID string) (*storage.Subscriber, error) {
	// Under the lock, so that nothing is made for an account that is being erased.
	account, err := s.liveAccount(ctx, accountID)
	if err != nil {
		return nil, err
	}
	record, err := s.settle(ctx, accountID)
	// Such as a sandbox's customer after the move to a live key.
	stale := stripeapi.IsMissing(err) && !isSubscribed(record)
	if err != nil && !stale {
		return nil, err
	}
	if record, err = s.Get(ctx, accountID); err != nil || (record.CustomerID != "" && !stale) {
		return record, err
	}
	return s.createCustomer(ctx, account, record.CustomerID)
}

func (s *Stripe) closeCheckout(ctx context.Context, record *storage.Subscriber) error {
	if record.CheckoutID == "" {
		return nil
	}
	return s.api.CloseCheckout(ctx, record.CheckoutID)
}

// createCustomer stores its idempotency key first, so that a repeat after a crash gets the same customer.
func (s *Stripe) createCustomer(ctx context.Context, account storage.Account, replaced string) (*storage.Subscriber, error) {
	attempt, err := s.save(ctx, s.records().UpsertLazily, account.ID, func(record *storage.Subscriber) error {
		if record.CustomerAttempt == "" {
			record.CustomerAttempt = rand.Text()
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	customerID, createErr := s.api.CreateCustomer(ctx, account, attempt.CustomerAttempt)
	if failure, ok := errors.AsType[*stripeapi.Error](createErr); ok && failure.Temporary() && failure.Status != http.StatusInternalServerError {
		return nil, createErr
	}
	// Stripe would answer this key with the same error for a day, so it goes after a failure too.
	record, err := s.save(ctx, s.records().Update, account.ID, func(record *storage.Subscriber) error {
		record.CustomerAttempt = ""
		if createErr == nil && record.CustomerID == replaced {
			record.CustomerID = customerID
		}
		return nil
	})
	return record, errors.Join(createErr, err)
}

// openCheckout gives out a session's page only once its ID is stored, so that every payable session can be closed, and a pack credited.
func (s *Stripe) openCheckout(ctx context.Context, trip Trip, order stripeapi.Order, pack *storage.CreditPack) (Destination, error) {
	order.AccountID, order.SuccessURL, order.CancelURL = trip.AccountID, s.wayBack(trip, false), s.wayBack(trip, true)
	id, address, err := s.api.OpenCheckout(ctx, order)
	if err == nil && pack != nil {
		err = s.notePurchase(ctx, id, trip.AccountID, *pack)
	}
	if err != nil {
		return Destination{}, err
	}
	_, err = s.records().UpdateLazily(ctx, trip.AccountID, func(record *storage.Subscriber) error {
		record.CheckoutID = id
		return nil
	})
	return Destination{URL: address}, err
}
