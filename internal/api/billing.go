package api

import (
	"net/http"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/entitlement"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/usage"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Billing is the routes for plans, purchases and usage, and Stripe's webhook.
type Billing struct {
	Guard   *Guard
	Plans   *plans.Catalogue
	Service *billing.Service
	Stripe  *subscriptions.Stripe
}

// Mount adds the routes.
func (b *Billing) Mount(routes web.Group) {
	routes.Get("/api/plans", b.plans)
	routes.Get("/api/subscription", b.Guard.Any(b.subscription))
	routes.Post("/api/billing/checkout", b.Guard.User(b.checkout))
	routes.Post("/api/billing/portal", b.Guard.User(b.portal))
	routes.Post("/api/usage", b.Guard.Scope(clients.ScopeUsageWrite, b.report))
	routes.CORS = nil
	routes.Post("/webhooks/stripe", b.webhook)
}

// Catalogue is one version of the plans.
type Catalogue struct {
	Version     int            `json:"version"`
	DefaultPlan string         `json:"defaultPlan"`
	Plans       []storage.Plan `json:"plans"`
}

// CatalogueOf returns the public part of a stored catalogue.
func CatalogueOf(stored *storage.Catalogue) Catalogue {
	return Catalogue{Version: stored.Version, DefaultPlan: stored.DefaultPlan, Plans: stored.Plans}
}

func (b *Billing) plans(w http.ResponseWriter, r *http.Request) error {
	current, err := b.Plans.Current(r.Context())
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Catalogue
	}{OK("The plans."), CatalogueOf(current)})
}

// Standing is a user's plan and usage.
type Standing struct {
	Type         string            `json:"type"`
	Subscription entitlement.Claim `json:"subscription"`
	Usage        storage.Amounts   `json:"usage"`
	// PeriodStart and PeriodEnd bound the usage, in Unix seconds like the claim's times.
	PeriodStart int64 `json:"periodStart"`
	PeriodEnd   int64 `json:"periodEnd,omitempty"`
}

// StandingOf takes a standing that was read with its usage.
func StandingOf(standing *billing.Standing) Standing {
	used := standing.Used
	for _, limit := range standing.Quota {
		if _, listed := used.Get(limit.Meter); !listed {
			used = used.With(limit.Meter, 0)
		}
	}
	return Standing{Type: standing.Type(), Subscription: standing.Claim, Usage: used, PeriodStart: standing.Period.Start, PeriodEnd: standing.Period.End}
}

func (b *Billing) subscription(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	if access.Claims.Subscription == nil && requireFirstPartyUser(access) != nil {
		return problem.Forbidden("This route needs a user's token from a first-party app, or a token with the subscription claim.")
	}
	standing, err := b.Service.Standing(r.Context(), access.PayerID(), true)
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Standing
	}{OK("The plan and its usage."), StandingOf(standing)})
}

// TripInput is what Checkout and the Portal both take.
type TripInput struct {
	ReturnURL string `json:"returnUrl"`
}

func (i TripInput) trip(access *tokens.Access) subscriptions.Trip {
	return subscriptions.Trip{UserID: access.User.ID, ReturnURL: i.ReturnURL, Client: access.Client}
}

type destinationReply struct {
	Envelope
	subscriptions.Destination
}

func writeDestination(w http.ResponseWriter, destination subscriptions.Destination, err error) error {
	if err != nil {
		return err
	}
	return Write(w, destinationReply{OK("Send the user to the url."), destination})
}

func (b *Billing) checkout(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input struct {
		Price string `json:"price"`
		TripInput
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("price", input.Price); err != nil {
		return err
	}
	destination, err := b.Stripe.Checkout(r.Context(), input.trip(access), input.Price)
	return writeDestination(w, destination, err)
}

func (b *Billing) portal(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input TripInput
	if err := Decode(r, &input); err != nil {
		return err
	}
	destination, err := b.Stripe.Portal(r.Context(), input.trip(access))
	return writeDestination(w, destination, err)
}

type usageReply struct {
	Envelope
	usage.Result
}

func (b *Billing) report(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input struct {
		Subject        string `json:"subject"`
		Meter          string `json:"meter"`
		Amount         *int64 `json:"amount"`
		IdempotencyKey string `json:"idempotencyKey"`
		AllowOverage   bool   `json:"allowOverage"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("subject", input.Subject, "meter", input.Meter, "idempotencyKey", input.IdempotencyKey); err != nil {
		return err
	}
	if input.Amount == nil {
		return Require("amount", "")
	}
	result, err := b.Service.Report(r.Context(), usage.Report{
		Subject: input.Subject, Meter: input.Meter, Amount: *input.Amount, IdempotencyKey: input.IdempotencyKey, AllowOverage: input.AllowOverage,
	}, access.PayerID())
	if problem.Has(err, usage.CodeQuotaExceeded) {
		request.From(r.Context()).Err = err
		return Write(w, usageReply{Failure(err), result})
	}
	if err != nil {
		return err
	}
	return Write(w, usageReply{OK("Counted."), result})
}

// webhook passes on the body byte for byte, as the signature is over that.
func (b *Billing) webhook(w http.ResponseWriter, r *http.Request) error {
	body, err := readBytes(r)
	if err != nil {
		return err
	}
	if err := b.Stripe.Receive(r.Context(), body, r.Header.Get("Stripe-Signature")); err != nil {
		return err
	}
	return Write(w, OK("Received."))
}
