package billing

import (
	"context"
	"math"

	"github.com/tollgate-id/tollgate/billing/internal/plans"
	"github.com/tollgate-id/tollgate/storage"
)

// Overage is a meter that an account may use past its quota and credits, in this period.
type Overage struct {
	Meter string `json:"meter"`
	Used  int64  `json:"used"`
	// Limit is the plan's, and Cap the account's own. Either is nil if there is none.
	Limit *int64 `json:"limit,omitempty"`
	Cap   *int64 `json:"cap,omitempty"`
	// Cost is nil for a price with tiers, and while Stripe has not said what it is.
	Cost *Cost `json:"cost,omitempty"`
	// Price is zero while Stripe has not said what it is.
	Price Price `json:"-"`
}

// Cost is in the currency's smallest unit, before tax and discounts.
type Cost struct {
	Currency string `json:"currency"`
	// Price is for Per units.
	Price int64 `json:"price"`
	Per   int64 `json:"per"`
	SoFar int64 `json:"soFar"`
	// AtMost is nil without a limit or a cap.
	AtMost *int64 `json:"atMost,omitempty"`
}

// Overages describes a standing that was read with its usage. It may ask Stripe for prices. It is never nil.
func (s *Service) Overages(ctx context.Context, standing *Standing) []Overage {
	overages, billed := []Overage{}, standing.allowance().Overage
	if len(billed) == 0 {
		return overages
	}
	prices := s.Stripe.Prices(ctx, &storage.Catalogue{Plans: []storage.Plan{{Overage: billed}}})
	for _, terms := range billed {
		overage := Overage{Meter: terms.Meter, Used: standing.Balance.Billed(terms.Meter), Limit: terms.Limit, Price: prices[terms.StripePrice]}
		if own, set := standing.Balance.Caps.Get(terms.Meter); set {
			overage.Cap = &own
		}
		if rate := overage.Price.Rate; rate.Units > 0 {
			costOf := func(units int64) int64 {
				billed := float64(units)
				if rate.Lot > 1 {
					billed = math.Ceil(billed/float64(rate.Lot)) * float64(rate.Lot)
				}
				return int64(min(math.Round(billed*float64(rate.Amount)/float64(rate.Units)), plans.MaxAmount))
			}
			overage.Cost = &Cost{Currency: overage.Price.Currency, Price: rate.Amount, Per: rate.Units, SoFar: costOf(overage.Used)}
			if ceiling := standing.Balance.Cap(terms); ceiling != nil {
				overage.Cost.AtMost = new(costOf(max(*ceiling, overage.Used)))
			}
		}
		overages = append(overages, overage)
	}
	return overages
}

// SetCap sets an account's own cap on a meter's overage in each period, or with nil removes it.
func (s *Service) SetCap(ctx context.Context, standing *Standing, meter string, ceiling *int64) error {
	// A cap can be set before overage applies, as during a trial.
	if err := standing.CheckMeter("meter", meter); err != nil {
		return err
	}
	terms := storage.Overage{Meter: meter}
	if billed := standing.allowance().Overage.Get(meter); billed != nil {
		terms = *billed
	}
	return s.Ledger.SetCap(ctx, standing.AccountID, terms, ceiling)
}
