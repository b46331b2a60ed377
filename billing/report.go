package billing

import (
	"context"
	"errors"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/usage"
)

// Report counts usage against its subject, or against the subject's owner if that is a client.
// onlyFor, unless empty, is the one user whose quota the reporter may spend.
func (s *Service) Report(ctx context.Context, report usage.Report, onlyFor string) (usage.Result, error) {
	if err := report.Check(); err != nil {
		return usage.Result{}, err
	}
	payer, err := s.loadPayer(ctx, report.Subject)
	unknown := errors.Is(err, docstore.ErrNotFound)
	switch {
	case err != nil && !unknown:
		return usage.Result{}, err
	case onlyFor != "" && (unknown || payer.user.Record.ID != onlyFor):
		return usage.Result{}, problem.Forbidden("A user's token, or that of a user's app, can report only that user's usage.")
	case unknown:
		return usage.Result{}, &problem.Problem{
			Status: http.StatusNotFound, Code: problem.CodeNotFound, Field: "subject",
			Message: "The subject is neither a user nor a client with an owner.",
		}
	case payer.catalogue.Record == nil || !plans.HasMeter(payer.catalogue.Record, report.Meter):
		return usage.Result{}, problem.Invalid("meter", "No plan has the meter %.70q.", report.Meter)
	}
	standing := payer.Standing(payer.user.Record)
	limit, _ := standing.Quota.Get(report.Meter)
	return s.Ledger.Count(ctx, report, usage.Allowance{UserID: payer.user.Record.ID, Period: standing.Period.Key(), Limit: limit})
}

// loadPayer finds disabled users and disabled or deleted clients too: work done for them still counts.
func (s *Service) loadPayer(ctx context.Context, subject string) (*Lookup, error) {
	payer, err := s.load(ctx, subject, false)
	if !errors.Is(err, docstore.ErrNotFound) {
		return payer, err
	}
	client, err := s.Store.Clients.Cached(ctx, subject)
	if err == nil {
		return s.load(ctx, client.OwnerID, false)
	}
	if !errors.Is(err, docstore.ErrNotFound) {
		return nil, err
	}
	deleted, err := s.Store.Clients.Deleted.Get(ctx, subject)
	if err != nil {
		return nil, err
	}
	return s.load(ctx, deleted.OwnerID, false)
}
