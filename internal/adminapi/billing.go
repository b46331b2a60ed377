package adminapi

import (
	"errors"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Billing is the routes for users' subscriptions and for granting plans.
type Billing struct {
	Service *billing.Service
	Stripe  *subscriptions.Stripe
}

// Mount adds the routes.
func (b *Billing) Mount(routes Routes) {
	routes.Handle(http.MethodGet, "/admin/api/billing", b.overview)
	routes.Handle(http.MethodGet, "/admin/api/users/{id}/subscription", b.show)
	routes.Handle(http.MethodPut, "/admin/api/users/{id}/subscription/grant", b.showing(b.grant))
	routes.Handle(http.MethodDelete, "/admin/api/users/{id}/subscription/grant", b.showing(b.endGrant))
	routes.Handle(http.MethodPut, "/admin/api/users/{id}/subscription/customer", b.showing(b.link))
	routes.Handle(http.MethodDelete, "/admin/api/users/{id}/subscription/customer", b.showing(b.unlink))
	routes.Handle(http.MethodPost, "/admin/api/users/{id}/subscription/sync", b.showing(b.sync))
}

func (b *Billing) overview(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	overview, err := b.Stripe.Overview(r.Context())
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		api.Envelope
		subscriptions.Overview
	}{api.OK("Billing at a glance."), overview})
}

func (b *Billing) show(w http.ResponseWriter, r *http.Request, _ storage.Actor) error {
	userID := web.PathValue(r, "id")
	standing, err := b.Service.Standing(r.Context(), userID, true)
	if errors.Is(err, docstore.ErrNotFound) {
		return problem.NotFound("There is no user with this ID.")
	}
	if err != nil {
		return err
	}
	record, err := b.Stripe.Get(r.Context(), userID)
	if err != nil {
		return err
	}
	return api.Write(w, struct {
		api.Envelope
		api.Standing
		subscriptions.Summary
	}{api.OK("The user's plan and its usage."), api.StandingOf(standing), subscriptions.Summarize(record)})
}

// showing answers a change with the subscription as it then stands.
func (b *Billing) showing(change func(r *http.Request, actor storage.Actor, userID string) error) Handler {
	return func(w http.ResponseWriter, r *http.Request, actor storage.Actor) error {
		if err := change(r, actor, web.PathValue(r, "id")); err != nil {
			return err
		}
		return b.show(w, r, actor)
	}
}

func (b *Billing) grant(r *http.Request, actor storage.Actor, userID string) error {
	var input struct {
		Plan  string  `json:"plan"`
		Until *string `json:"until"`
	}
	if err := api.DecodeStrictly(r, &input); err != nil {
		return err
	}
	grant := &storage.PlanGrant{Plan: input.Plan}
	if input.Until != nil {
		var err error
		if grant.Until, err = time.Parse(time.RFC3339, *input.Until); err != nil || grant.Until.IsZero() {
			return problem.Invalid("until", "The field until must be a time like 2030-01-31T00:00:00Z.")
		}
	}
	return b.Stripe.Assign(r.Context(), actor, userID, subscriptions.Terms{Grant: grant})
}

func (b *Billing) endGrant(r *http.Request, actor storage.Actor, userID string) error {
	return b.Stripe.EndGrant(r.Context(), actor, userID)
}

func (b *Billing) link(r *http.Request, actor storage.Actor, userID string) error {
	var input struct {
		CustomerID string `json:"stripeCustomerId"`
	}
	if err := api.DecodeStrictly(r, &input); err != nil {
		return err
	}
	return b.Stripe.Link(r.Context(), actor, userID, input.CustomerID)
}

func (b *Billing) unlink(r *http.Request, actor storage.Actor, userID string) error {
	return b.Stripe.Unlink(r.Context(), actor, userID)
}

func (b *Billing) sync(r *http.Request, _ storage.Actor, userID string) error {
	if _, err := b.Service.Standing(r.Context(), userID, false); errors.Is(err, docstore.ErrNotFound) {
		return nil // show refuses it
	}
	return b.Stripe.Sync(r.Context(), userID)
}
