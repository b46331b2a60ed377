package billing

import (
	"context"
	"fmt"

	"github.com/tollgate-id/tollgate/billing/internal/usage"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// besideSponsor leaves a team on the default plan no more quota than its sponsor has left. Any other balance stays as it is.
func (s *Service) besideSponsor(ctx context.Context, standing *Standing, own Balance, witness *docstore.Witness) (Balance, error) {
	if standing.loan == nil {
		return own, nil
	}
	sponsors := s.Store.Billing.Usage.Lookup(standing.loan.SponsorID)
	witness.Watch(sponsors)
	if err := s.Store.Load(ctx, sponsors); err != nil {
		return Balance{}, fmt.Errorf("read a sponsor's usage: %w", err)
	}
	return own.Beside(*standing.loan, usage.BalanceOf(sponsors.Record, standing.term, s.Now())), nil
}

// withAllowance calls count with what an account may spend on a report. A team on the default plan borrows that first.
func (s *Service) withAllowance(ctx context.Context, standing *Standing, report usage.Report, count func(usage.Allowance) (usage.Result, error)) (usage.Result, error) {
	if standing.loan == nil {
		return count(standing.allowance())
	}
	balance, err := s.Ledger.SponsoredBalance(ctx, *standing.loan, standing.allowance())
	if err != nil {
		return usage.Result{}, err
	}
	for again := false; ; again = true {
		var grown bool
		if balance, grown, err = s.Ledger.Borrow(ctx, balance, report, standing.allowance(), again); err != nil {
			return usage.Result{}, err
		}
		result, err := count(balance.Lent(standing.allowance()))
		result = result.Beside(balance, report, standing.Quota)
		// Another call may have used what was lent for this one.
		if !problem.Has(err, usage.CodeQuotaExceeded) || again && !grown || result.Remaining < report.Amount {
			return result, err
		}
		balance = result.Balance
	}
}
