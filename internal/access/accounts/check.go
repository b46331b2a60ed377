package accounts

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/gates"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/storage"
)

// Problem codes of a Decision, beside those of the guard, of billing and of the rate limits.
const (
	CodeWrongAudience   = "WRONG_AUDIENCE"
	CodeFeatureRequired = "FEATURE_REQUIRED"
	CodeNoAccount       = "NO_ACCOUNT"
)

// Question is whether a customer's call may go ahead.
type Question struct {
	Credential string
	Proof      *dpop.Forwarded
	// Audience is empty for the issuer.
	Audience string
	gates.Terms
	// IdempotencyKey, if set, lets the question be asked again without a second charge: for KeyTTL, if that is set.
	IdempotencyKey string
	KeyTTL         time.Duration
	// Hold, if set, only sets the amount aside, for that long.
	Hold time.Duration
}

// Decision is the answer.
type Decision struct {
	// Refusal is what to tell the customer, or nil if the call is allowed and has been charged.
	Refusal *problem.Problem
	// Customer is nil unless the credential is good, and for this audience.
	Customer *tokens.Customer
	// Remaining is what the credential can still use of the quota and of the account's Credits.
	Remaining, Credits storage.Amounts
	// HoldID is set for an allowed call that asked for a hold.
	HoldID string
	// Rooms go with the Windows of the customer's plan. They are nil if the call did not get that far.
	Rooms []ratelimit.Room
	// Scope is the one that the call needs.
	Scope string
	// Duplicate reports that the call had been charged before.
	Duplicate bool
}

// CheckNeed is what Check asks of a service that charges nothing.
func CheckNeed() guard.Need { return guard.Need{Confidential: true, Checks: true} }

// Check decides on a call to a service. Its error is a fault of the question, or a failure to answer it.
func (a *Accounts) Check(ctx context.Context, service *guard.Caller, question Question) (Decision, error) {
	need := CheckNeed()
	need.Charges, need.Service = question.Meter != "", question.Hold != 0
	if err := service.Require(ctx, need); err != nil {
		return Decision{}, err
	}
	return a.decide(ctx, question, service.AccountID, serviceOf(service))
}

// PassNeed is what Pass asks of its caller.
func PassNeed() guard.Need { return guard.Need{Proxy: true} }

// requestIDTTL outlasts a proxy's own repeats of a check.
const requestIDTTL = 2 * time.Minute

// Pass is Check for a proxy, whose gate says what the call needs and costs. requestID is empty, or the proxy's own name for the call.
func (a *Accounts) Pass(ctx context.Context, proxy *guard.Caller, call gates.Call, credential, requestID string) (Decision, error) {
	if err := proxy.Require(ctx, PassNeed()); err != nil {
		return Decision{}, err
	}
	terms, err := proxy.Gate.Match(call)
	if err != nil {
		return Decision{Refusal: problem.From(err)}, nil
	}
	if terms.Public {
		return Decision{}, nil
	}
	question := Question{Credential: credential, Audience: proxy.Gate.Audience, Terms: terms, KeyTTL: requestIDTTL}
	if requestID != "" {
		question.IdempotencyKey = "gate " + terms.Meter + " " + strconv.FormatInt(terms.Amount, 10) + " " + requestID
	}
	return a.decide(ctx, question, "", "")
}

// decide takes, as onlyFor, the one account that the asker may charge, or "" for any; and the service that may undo the charge.
func (a *Accounts) decide(ctx context.Context, question Question, onlyFor, service string) (Decision, error) {
	charge := billing.Report{
		Meter: question.Meter, Amount: question.Amount, IdempotencyKey: question.IdempotencyKey, KeyTTL: question.KeyTTL,
		Hold: question.Hold, Service: service, Own: onlyFor != "",
	}
	if err := charge.Check(); err != nil {
		return Decision{}, err
	}
	caller, err := a.Guard.Identify(ctx, guard.Customer{Credential: question.Credential, Proof: question.Proof, Request: question.IdempotencyKey})
	if err == nil && !caller.Customer.Audience.Contains(cmp.Or(question.Audience, a.Issuer)) {
		err = problem.New(http.StatusUnauthorized, CodeWrongAudience, "This credential is for another API.")
	}
	if problem.IsRefusal(err) {
		return Decision{Refusal: problem.From(err)}, nil
	}
	if err != nil {
		return Decision{}, err
	}
	customer := caller.Customer
	decision := Decision{Customer: customer, Scope: question.Scope, Refusal: a.lack(customer, question.Terms)}
	if customer.Standing == nil {
		return decision, nil
	}
	if charge.Meter != "" {
		if onlyFor != "" && onlyFor != customer.AccountID {
			return Decision{}, problem.Forbidden("A client with an owner can charge only that owner.")
		}
		if err := customer.Standing.CheckMeter("meter", charge.Meter); err != nil {
			return Decision{}, err
		}
	}
	charge.Budget = customer.Budget
	if decision.Refusal == nil {
		err = a.pace(ctx, &decision, charge)
	}
	if err == nil {
		err = a.spend(ctx, &decision, charge)
	}
	return decision, err
}

// lack names the first thing that a call needs, and its credential or its plan does not have.
func (a *Accounts) lack(customer *tokens.Customer, terms gates.Terms) *problem.Problem {
	scopes, standing := strings.Fields(terms.Scope), customer.Standing
	if standing != nil {
		unmet := a.Billing.Unmet(standing, customer.App, scopes)
		for _, client := range customer.Exchangers {
			unmet = cmp.Or(unmet, a.Billing.Unmet(standing, client, nil))
		}
		if unmet != "" {
			return problem.New(http.StatusForbidden, tokens.CodeSubscriptionRequired, unmet)
		}
	}
	for _, scope := range scopes {
		if !slices.Contains(customer.Scopes, scope) {
			return problem.New(http.StatusForbidden, guard.CodeInsufficientScope, "This call needs the scope "+scope+".")
		}
	}
	switch {
	case standing == nil && (terms.Feature != "" || terms.Meter != ""):
		return problem.New(http.StatusForbidden, CodeNoAccount, "This call needs a plan, and this client has no owner whose plan could cover it.")
	case terms.Feature != "" && !slices.Contains(standing.Features, terms.Feature):
		return problem.New(http.StatusForbidden, CodeFeatureRequired, "This call needs a plan with the feature "+terms.Feature+".")
	}
	return nil
}

// pace counts the call against the plan's rate limits.
func (a *Accounts) pace(ctx context.Context, decision *Decision, charge billing.Report) error {
	standing := decision.Customer.Standing
	if len(standing.Windows) == 0 {
		return nil
	}
	var allowed bool
	if decision.Rooms, allowed = a.Limiter.Pace(ctx, standing.AccountID, standing.Windows); allowed {
		return nil
	}
	// A call that has been charged, and whose answer was lost, must not now be refused.
	if charged, err := a.Billing.Ledger.Counted(ctx, charge, standing.AccountID); charged || err != nil {
		return err
	}
	wait := time.Second
	for _, room := range decision.Rooms {
		if room.Left == 0 {
			wait = max(wait, room.Wait)
		}
	}
	decision.Refusal = &problem.Problem{
		Status: http.StatusTooManyRequests, Code: ratelimit.Code, RetryAfter: wait, Message: "This account is over its plan's rate limit. Slow down, and try again.",
	}
	return nil
}

// spend charges a call that has not been refused, and notes what remains either way.
func (a *Accounts) spend(ctx context.Context, decision *Decision, charge billing.Report) (err error) {
	standing := decision.Customer.Standing
	var result billing.Result
	if decision.Refusal != nil || charge.Meter == "" {
		result.Balance, err = a.Billing.Balance(ctx, standing)
	} else if result, err = a.Billing.Charge(ctx, standing, charge); isCustomers(err) {
		decision.Refusal, err = problem.From(err), nil
	}
	decision.Remaining, decision.Credits = result.Balance.Remaining(standing.Quota, charge.Budget), result.Balance.Credits
	decision.Duplicate, decision.HoldID = result.Duplicate, result.HoldID
	return err
}

// isCustomers tells a refusal of the customer's call from a fault in the service's question.
func isCustomers(err error) bool {
	return err != nil && slices.Contains([]int{http.StatusPaymentRequired, http.StatusTooManyRequests}, problem.From(err).Status)
}
