package operator

import (
	"context"
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// ledgersSearched bounds the search for a first call. Only credits or a cap give an account a ledger without one.
const ledgersSearched = 100

// Checklist says which steps of setting up have been taken. It is worked out each time, and never stored.
type Checklist struct {
	Mail   bool `json:"mail"`
	Stripe bool `json:"stripe"`
	Plan   bool `json:"plan"`
	Client bool `json:"client"`
	// Call reports that some account has been charged.
	Call bool `json:"call"`
}

func (o *Operator) checklist(ctx context.Context, catalogue *storage.Catalogue) (Checklist, error) {
	known, err := o.ListClients(ctx, "", Paging{Limit: 1})
	if err != nil {
		return Checklist{}, err
	}
	ledgers, err := o.desk.Store.Billing.Usage.List(ctx, docstore.Query{Limit: ledgersSearched})
	return Checklist{
		Mail: o.desk.Config.Mail.SMTPURL != "", Stripe: o.Billing.Stripe.Configured(), Plan: len(catalogue.Plans) > 0, Client: len(known.Items) > 0,
		Call: slices.ContainsFunc(ledgers.Records, func(ledger *storage.Usage) bool {
			return slices.ContainsFunc(ledger.Periods, func(period storage.PeriodUsage) bool { return len(period.Used) > 0 })
		}),
	}, err
}
