package pages

import (
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// labelled lets a page's template word the meters and scopes that it comes upon.
type labelled struct{ labels.Labels }

// Permission says what a scope allows.
func (l labelled) Permission(scope string) words.Text { return clients.DescribeScope(l.Labels, scope) }

// Credit is a lot of credits, for the template "credit-lots".
type Credit struct {
	Left      words.Text
	ExpiresAt time.Time
}

// CreditsOf words what is left of each lot.
func CreditsOf(lots []billing.Lot, named labels.Labels) []Credit {
	var credits []Credit
	for _, lot := range lots {
		credits = append(credits, Credit{Left: named.Meter(lot.Meter).Of(lot.Left), ExpiresAt: lot.ExpiresAt})
	}
	return credits
}

// rateOf is CostOf for the price of a meter, as in "$1.50 per 1 hour".
func rateOf(price billing.Price, meter labels.Meter) words.Text {
	amount, units := price.Amount, int64(1)
	if price.Rate.Units > 1 {
		amount, units = price.Rate.Amount, price.Rate.Units
	}
	if amount == 0 || !meter.HasUnit() {
		return CostOf(price)
	}
	return words.T("{price} per {units} // as in $1.50 per 1,000", "price", money(amount, price.Currency), "units", meter.Amount(units))
}
