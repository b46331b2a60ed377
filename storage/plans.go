package storage

import (
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// Catalogue is one version of the plans.
type Catalogue struct {
	docstore.Meta `bson:",inline"`
	Version       int    `json:"version"`
	DefaultPlan   string `json:"defaultPlan"`
	// Plans run from the least to the best. They include what is retired, so that a node that knows nothing of that still honours it.
	Plans       []Plan       `json:"plans"`
	CreditPacks []CreditPack `json:"creditPacks,omitempty"`
	Retired     []Retirement `json:"retired,omitempty"`
	Labels      Labels       `json:"labels,omitzero"`
	// Whole is false if the release that saved it has dropped the fields that it did not know, and what was to be retired.
	Whole   bool      `json:"whole,omitempty"`
	SavedAt time.Time `json:"savedAt"`
	SavedBy Actor     `json:"savedBy"`
}

// Retirement marks a plan, or one price of it, as honoured and no longer sold.
type Retirement struct {
	Plan string `json:"plan"`
	// Price is empty for the plan itself.
	Price string `json:"price,omitempty"`
	// Overage has the terms of Price if that bills overage. Any other Price is among the plan's StripePrices.
	Overage Overages  `json:"overage,omitempty"`
	At      time.Time `json:"at"`
}

// QuotaMonthly is the QuotaPeriod that renews a quota every month, whatever the price's interval.
const QuotaMonthly = "month"

// Plan is what a subscription buys. Its json tags are also its fields in the API.
type Plan struct {
	ID           string   `json:"id"`
	Name         string   `json:"name"`
	Description  string   `json:"description,omitempty"`
	StripePrices []string `json:"stripePrices"`
	// Quota is for one period. -1 is unlimited.
	Quota Amounts `json:"quota"`
	// QuotaPeriod is QuotaMonthly, or empty for the price's own period.
	QuotaPeriod string   `json:"quotaPeriod,omitempty"`
	Features    []string `json:"features"`
	// RateLimits all apply at once, to the account as a whole.
	RateLimits []RateLimit `json:"rateLimits,omitempty"`
	// Overage lets calls go on past the quota and the credits, at a price.
	Overage Overages `json:"overage,omitempty"`
	// MaxSessions is 0 for no limit.
	MaxSessions int `json:"maxSessions,omitempty"`
	// MaxMembers is the most members of a team, or 0 for no limit. PerSeat bills a team's price once for each.
	MaxMembers int  `json:"maxMembers,omitempty"`
	PerSeat    bool `json:"perSeat,omitempty"`
	// TrialDays makes the default plan run once, from sign-up, instead of month by month.
	TrialDays int `json:"trialDays,omitempty"`
	// CheckoutTrialDays puts off the first payment of an account that has had no such trial.
	CheckoutTrialDays int `json:"checkoutTrialDays,omitempty"`
	// Hidden plans are granted, or bought through a link.
	Hidden bool `json:"hidden,omitempty"`
	// Metadata is for the operator's services, and never for a customer.
	Metadata JSONText `json:"metadata,omitempty"`
}

// RateLimit allows Limit calls in any stretch of Per, which is written like 1s or 15m.
type RateLimit struct {
	Limit int    `json:"limit"`
	Per   string `json:"per"`
}

// CreditPack is credits that a one-time payment buys. Its json tags are also its fields in the API.
type CreditPack struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	StripePrice string `json:"stripePrice"`
	Meter       string `json:"meter"`
	Amount      int64  `json:"amount"`
}
