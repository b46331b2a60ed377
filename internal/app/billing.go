package app

import (
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/entitlement"
	"github.com/tollgate-id/tollgate/internal/lifecycle"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/internal/usage"
)

type billingServices struct {
	Plans       *plans.Catalogue
	Billing     *billing.Service
	Subscribers *subscriptions.Subscribers
	Stripe      *subscriptions.Stripe
}

func (a *App) wireBilling() error {
	settings := a.Config.Billing
	policy := entitlement.Policy{PastDueGrace: settings.PastDueGrace, ServePausedCollection: settings.ServePausedCollection}
	ledger := &usage.Ledger{Store: a.Store.Billing, KeyTTL: settings.IdempotencyTTL, Now: a.Now}
	a.Plans = &plans.Catalogue{Store: a.Store.Billing, Audit: a.Audit, Now: a.Now}
	a.Billing = &billing.Service{Store: a.Store, Plans: a.Plans, Policy: policy, Scopes: settings.Scopes, Ledger: ledger, Now: a.Now}
	a.Subscribers = &subscriptions.Subscribers{Store: a.Store, Plans: a.Plans, Policy: policy, Audit: a.Audit, Log: a.Log, Now: a.Now}
	a.Stripe = subscriptions.NewStripe(subscriptions.Dependencies{
		Subscribers: a.Subscribers, Settings: a.Config.Stripe, Issuer: a.Config.Issuer, ReturnURLs: settings.ReturnURLs,
		Sealer: a.Vault.Sealer("billing trips"), Limiter: a.Limiter, Queue: a.Queue,
	})
	a.Sessions.PlanLimit = a.Billing.SessionLimit

	a.Accounts.Add(lifecycle.Holding{Name: "subscription", Export: a.Subscribers.Export, Erase: a.Stripe.Erase})
	a.Accounts.Add(lifecycle.Holding{Name: "usage", Export: ledger.Export, Erase: a.Store.Billing.Usage.Delete})
	a.every(time.Minute, "file subscribers by plan", a.Subscribers.Refile)
	if a.Stripe.Configured() {
		a.every(min(time.Minute, a.Config.Stripe.ReconcileEvery), "reconcile with Stripe", a.Stripe.ReconcileIfDue)
	}
	return nil
}
