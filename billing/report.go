package billing

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/tollgate-id/tollgate/billing/internal/plans"
	"github.com/tollgate-id/tollgate/billing/internal/usage"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Report counts usage against its subject, or against the subject's owner if that is a client.
// onlyFor, unless empty, is the one account whose quota the reporter may spend.
func (s *Service) Report(ctx context.Context, report usage.Report, onlyFor string) (usage.Result, error) {
	if err := report.Check(); err != nil {
		return usage.Result{}, err
	}
	standing, err := s.payerOf(ctx, report.Subject)
	if onlyFor != "" && (problem.IsRefusal(err) || err == nil && standing.AccountID != onlyFor) {
		return usage.Result{}, problem.Forbidden("A token that an account pays for can report only that account's usage.")
	}
	if err != nil {
		return usage.Result{}, err
	}
	if report.Own = onlyFor != ""; report.Subject != standing.AccountID {
		report.Budget.ID = report.Subject
	}
	if report.Member != "" {
		if !storage.IsTeamID(standing.AccountID) || report.Budget.ID != "" {
			return usage.Result{}, problem.Invalid("member", "The field member goes only with a team's account_id as the subject. Nothing was counted.")
		}
		report.Budget.ID = report.Member
	}
	if err := standing.CheckMeter("meter", report.Meter); err != nil {
		return usage.Result{}, err
	}
	return s.Charge(ctx, standing, report)
}

// Settle ends a hold that a service has made, and counts the true amount.
func (s *Service) Settle(ctx context.Context, service, holdID string, amount int64) (usage.Result, error) {
	ticket, err := s.Ledger.ReadTicket(service, holdID)
	if err != nil {
		return usage.Result{}, err
	}
	standing, err := s.Standing(ctx, ticket.AccountID, false)
	if errors.Is(err, docstore.ErrNotFound) {
		return usage.Result{}, problem.NotFound("The account of this hold has been deleted.")
	}
	if err != nil {
		return usage.Result{}, err
	}
	return s.withAllowance(ctx, standing, usage.Report{Meter: ticket.Meter, Amount: max(amount-ticket.Amount, 0), AllowOverage: true}, func(allowance usage.Allowance) (usage.Result, error) {
		return s.Ledger.Settle(ctx, ticket.Hold, amount, allowance)
	})
}

// Refund gives back a charge that a service has made.
func (s *Service) Refund(ctx context.Context, service, subject, idempotencyKey string) (usage.Refund, error) {
	standing, err := s.payerOf(ctx, subject)
	if err != nil {
		return usage.Refund{}, err
	}
	refund, err := s.Ledger.Refund(ctx, service, idempotencyKey, standing.allowance())
	if err != nil || standing.loan == nil {
		return refund, err
	}
	balance, err := s.Balance(ctx, standing)
	if err == nil {
		refund.Result = refund.Beside(balance, usage.Report{Meter: refund.Meter}, standing.Quota)
	}
	return refund, err
}

func (s *Service) payerOf(ctx context.Context, subject string) (*Standing, error) {
	payer, err := s.loadPayer(ctx, subject)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, &problem.Problem{
			Status: http.StatusNotFound, Code: problem.CodeNotFound, Field: "subject",
			Message: "The subject is neither a user, a team nor a client with an owner.",
		}
	}
	return payer, err
}

// CheckMeter refuses a meter that no plan has, naming the input that gave it.
func (s *Standing) CheckMeter(field, meter string) error {
	if _, own := s.Quota.Get(meter); !own && (s.catalogue == nil || !plans.HasMeter(s.catalogue, meter)) {
		return problem.Invalid(field, "No plan has the meter %.70q.", meter)
	}
	return nil
}

// CheckBudget refuses a quota that a credential of the account cannot have.
func (s *Standing) CheckBudget(quota storage.Amounts) error {
	err := plans.CheckQuota("quota", quota)
	for _, limit := range quota {
		err = cmp.Or(err, s.CheckMeter("quota", limit.Meter))
	}
	return err
}

// Charge counts a report, which has been checked, against a standing's account.
func (s *Service) Charge(ctx context.Context, standing *Standing, report usage.Report) (usage.Result, error) {
	return s.withAllowance(ctx, standing, report, func(allowance usage.Allowance) (usage.Result, error) { return s.Ledger.Count(ctx, report, allowance) })
}

// loadPayer finds disabled users and disabled or deleted clients too: work done for them still counts.
func (s *Service) loadPayer(ctx context.Context, subject string) (*Standing, error) {
	payer, err := s.Standing(ctx, subject, false)
	if !errors.Is(err, docstore.ErrNotFound) {
		return payer, err
	}
	client, err := s.Store.Clients.Cached(ctx, subject)
	if err == nil {
		return s.Standing(ctx, client.OwnerID, false)
	}
	if !errors.Is(err, docstore.ErrNotFound) {
		return nil, err
	}
	deleted, err := s.Store.Clients.Deleted.Get(ctx, subject)
	if err != nil {
		return nil, err
	}
	return s.Standing(ctx, deleted.OwnerID, false)
}
