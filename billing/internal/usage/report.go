package usage

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/tollgate-id/tollgate/billing/internal/plans"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Problem codes of a report that the account cannot pay for, and of one that only its Budget does not cover.
const (
	CodeQuotaExceeded  = "QUOTA_EXCEEDED"
	CodeBudgetExceeded = "KEY_QUOTA_EXCEEDED"
)

const maxKeyLength = 255

// Report is work done, or about to be done, for a token's subject.
type Report struct {
	Subject string
	// Member may name the user for whom a team's work was done.
	Member string
	Meter  string
	Amount int64
	// IdempotencyKey may be empty: the report then leaves nothing but its count.
	IdempotencyKey string
	// KeyTTL, if set, is a shorter time than usual for which to remember the key.
	KeyTTL time.Duration
	Budget Budget
	// AllowOverage counts it even if nothing pays for it, for work that is already done.
	AllowOverage bool
	// Hold, if set, only sets the amount aside, for that long.
	Hold time.Duration
	// Service is the client that may settle or refund it, if any may.
	Service string
	// Own marks a report by the account itself, whose keys must not stand in for a service's.
	Own bool
}

// Check refuses a report that is malformed.
func (r Report) Check() error {
	if r.Hold != 0 && (r.Hold < time.Second || r.Hold > MaxHold) {
		return problem.Invalid("hold", "The field hold must be a duration between 1s and 24h, such as 5m.")
	}
	if len(r.Member) > maxKeyLength {
		return problem.Invalid("member", "The field member can have at most %d bytes.", maxKeyLength)
	}
	return cmp.Or(checkAmount(r.Amount, 0), checkKey(r.IdempotencyKey))
}

func checkAmount(amount, least int64) error {
	if amount < least || amount > plans.MaxAmount {
		return problem.Invalid("amount", "The field amount must be a whole number between %d and %d.", least, int64(plans.MaxAmount))
	}
	return nil
}

func checkKey(key string) error {
	if len(key) > maxKeyLength {
		return problem.Invalid("idempotencyKey", "The field idempotencyKey can have at most %d bytes.", maxKeyLength)
	}
	return nil
}

// Allowance is what an account's plan gives it now.
type Allowance struct {
	AccountID string
	Term
	Quota storage.Amounts
	// Reach, if set, is what the Quota can grow to by a Loan. Thresholds go by it.
	Reach storage.Amounts
	// Overage is billed to the Stripe customer CustomerID.
	Overage    storage.Overages
	CustomerID string
}

// Result is a meter after a change.
type Result struct {
	Used      int64 `json:"used"`
	Remaining int64 `json:"remaining"`
	// Duplicate reports that the change had been made before.
	Duplicate bool `json:"duplicate"`
	// HoldID names the hold that a report has made.
	HoldID string `json:"-"`
	// Balance has the other meters too.
	Balance Balance `json:"-"`
}

// reporting is a report as an operation, with its entry beside it so that one allocation serves both.
type reporting struct {
	entry
	report    Report
	allowance Allowance
}

func (l *Ledger) reporting(report Report, allowance Allowance) *reporting {
	r, reused := l.reportings.Get().(*reporting)
	if !reused {
		r = new(reporting)
	}
	r.report, r.allowance = report, allowance
	r.entry = entry{accountID: allowance.AccountID, operation: r, key: report.IdempotencyKey}
	if r.key == "" {
		return r
	}
	amount := strconv.FormatInt(report.Amount, 10)
	if report.Hold != 0 {
		amount = "hold " + amount
	}
	r.counted = storage.CountedReport{Content: digest(amount, report.Meter, 6), Until: l.deps.Now().Add(report.Hold + cmp.Or(report.KeyTTL, l.deps.KeyTTL)).Unix(), By: byService}
	if report.Own {
		r.counted.By = byAccount
	}
	return r
}

// Count returns once a checked report is durable. A refusal comes with the meter as it stands.
func (l *Ledger) Count(ctx context.Context, report Report, allowance Allowance) (Result, error) {
	if report.KeyTTL > l.deps.KeyTTL {
		return Result{}, problem.Invalid("idempotencyTtl", "The field idempotencyTtl can be at most billing.idempotency_ttl, which is %s.", config.FormatDuration(l.deps.KeyTTL))
	}
	r := l.reporting(report, allowance)
	result, err := l.conclude(ctx, &r.entry, &r.allowance, report.Meter, report.Budget)
	if err == nil && result.Duplicate {
		err = l.refuseIfUndone(ctx, r.counted, &r.allowance)
	}
	if err == nil && report.Hold != 0 {
		result.HoldID, err = l.holdID(allowance.AccountID, r.counted.Hold)
	}
	if !errors.Is(err, docstore.ErrUnavailable) { // or else it may still be waiting to be written
		l.reportings.Put(r)
	}
	return result, err
}

// conclude submits an entry, and describes a meter as the entry has left it.
func (l *Ledger) conclude(ctx context.Context, pending *entry, allowance *Allowance, meter string, budget Budget) (Result, error) {
	pending.term = &allowance.Term
	err := l.submit(ctx, pending)
	if errors.Is(err, docstore.ErrUnavailable) {
		return Result{}, err
	}
	balance := pending.balance
	return Result{
		Used: valueOf(balance.period.Used, meter), Remaining: balance.remaining(meter, valueOf(allowance.Quota, meter), budget),
		Duplicate: pending.duplicate, Balance: balance,
	}, err
}

// Counted reports whether this very report has been counted before.
func (l *Ledger) Counted(ctx context.Context, report Report, accountID string) (bool, error) {
	if report.IdempotencyKey == "" || report.Meter == "" {
		return false, nil
	}
	sought := l.reporting(report, Allowance{AccountID: accountID})
	found, err := l.find(ctx, &sought.entry)
	return found.Content == sought.counted.Content, err
}

func (r *reporting) apply(b *book) (storage.Outcome, error) {
	report, limit := &r.report, valueOf(r.allowance.Quota, r.report.Meter)
	if err := r.admit(b.balance(r.allowance.Term), limit); err != nil {
		return storage.Outcome{}, err
	}
	work := storage.Work{Meter: report.Meter, Amount: report.Amount, Period: r.allowance.Period, Service: report.Service, Credential: report.Budget.ID}
	_, work.Budgeted = report.Budget.Quota.Get(report.Meter)
	if report.Hold != 0 {
		until := b.now.Add(report.Hold).UTC().Truncate(time.Millisecond)
		hold := storage.Hold{ID: storage.NewID(), Work: work, Limit: limit, Until: until, SettleBy: until.Add(b.keyTTL)}
		return storage.Outcome{Hold: &hold}, b.setAside(hold)
	}
	if report.Amount == 0 && r.key == "" {
		return storage.Outcome{}, docstore.ErrUnchanged
	}
	charge, err := b.charge(work, &r.allowance)
	if r.key == "" || report.Service == "" {
		return storage.Outcome{}, err
	}
	return storage.Outcome{Charge: new(charge)}, err
}

func (r *reporting) admit(balance Balance, limit int64) error {
	report, overage := &r.report, r.allowance.Overage.Get(r.report.Meter)
	short := report.Amount > max(balance.free(report.Meter, limit)+balance.overageLeft(overage), 0)
	switch {
	case report.AllowOverage:
	case short && overage != nil:
		return problem.New(http.StatusPaymentRequired, CodeQuotaExceeded, "The quota and the cap on overage do not cover this amount. Nothing was counted.")
	case short:
		return problem.New(http.StatusPaymentRequired, CodeQuotaExceeded, "The quota does not cover this amount. Nothing was counted.")
	case report.Amount > max(balance.budgetLeft(report.Meter, report.Budget), 0):
		return problem.New(http.StatusPaymentRequired, CodeBudgetExceeded, "This API key's own quota does not cover this amount. Nothing was counted.")
	}
	return nil
}
