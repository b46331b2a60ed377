package jsonapi

import (
	"encoding/json"
	"net/http"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/storage"
)

// Billing is the routes for plans, purchases and usage, and Stripe's webhook.
type Billing struct {
	Service  *billing.Service
	Accounts *accounts.Accounts
}

// Mount adds the routes.
func (b *Billing) Mount(door Door) {
	door.Open().Get("/api/plans", b.plans)
	door.For(accounts.StandingNeed()).Get("/api/subscription", b.subscription)
	door.For(guard.Owner()).Get(teamPath+"/subscription", forTeam(b.subscription))
	door.For(accounts.ReportNeed()).Post("/api/usage", b.report)
	mount, pay, look := door.accountRoutes("/api", asSignedIn), accounts.PayNeed(), accounts.UsageNeed()
	mount(pay, "/billing/checkout", b.checkout, http.MethodPost)
	mount(pay, "/billing/portal", b.portal, http.MethodPost)
	mount(pay, "/billing/change", b.changePlan, http.MethodPost)
	mount(look, "/usage/history", b.history, http.MethodGet, http.MethodHead)
	mount(look, "/billing/overage", b.overage, http.MethodGet, http.MethodHead)
	mount(pay, "/billing/overage", b.capOverage, http.MethodPut)
	door.CORS = nil
	door.Open().Post("/webhooks/stripe", b.webhook)
}

// Standing is a user's plan and usage.
type Standing struct {
	Type         string          `json:"type"`
	PlanName     string          `json:"planName"`
	Subscription billing.Claim   `json:"subscription"`
	Usage        storage.Amounts `json:"usage"`
	// Held is what open holds have set aside. CreditLots are the credits in the order in which they will be spent.
	Held       storage.Amounts     `json:"held,omitempty"`
	CreditLots []billing.Lot       `json:"creditLots,omitempty"`
	RateLimits []storage.RateLimit `json:"rateLimits,omitempty"`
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
	return Standing{
		Type: standing.Type(), PlanName: standing.PlanName, Subscription: standing.Claim, Usage: used,
		Held: standing.Balance.Held, CreditLots: standing.Lots, RateLimits: standing.RateLimits, PeriodStart: standing.Period.Start, PeriodEnd: standing.Period.End,
	}
}

func (b *Billing) subscription(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	standing, err := b.Accounts.Standing(r.Context(), caller)
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Standing
	}{OK("The plan and its usage."), StandingOf(standing)})
}

type usageReply struct {
	Envelope
	billing.Result
}

func (b *Billing) report(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	var input struct {
		Subject        string          `json:"subject"`
		Member         string          `json:"member"`
		Meter          string          `json:"meter"`
		Amount         *int64          `json:"amount"`
		IdempotencyKey string          `json:"idempotencyKey"`
		AllowOverage   bool            `json:"allowOverage"`
		Hold           json.RawMessage `json:"hold"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("subject", input.Subject, "meter", input.Meter, "idempotencyKey", input.IdempotencyKey); err != nil {
		return err
	}
	if input.Hold != nil {
		return problem.Invalid("hold", "Only /api/check makes holds. Nothing was counted.")
	}
	if input.Amount == nil {
		return Require("amount", "")
	}
	result, err := b.Accounts.Report(r.Context(), caller, billing.Report{
		Subject: input.Subject, Member: input.Member, Meter: input.Meter, Amount: *input.Amount, IdempotencyKey: input.IdempotencyKey, AllowOverage: input.AllowOverage,
	})
	if err != nil && problem.From(err).Status == http.StatusPaymentRequired {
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
	body, err := readRaw(r)
	if err != nil {
		return err
	}
	if err := b.Service.Stripe.Receive(r.Context(), []byte(body), r.Header.Get("Stripe-Signature")); err != nil {
		return err
	}
	return Write(w, OK("Received."))
}
