package pages

import (
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// rates words rate limits, as in "10 requests a second".
func rates(limits []storage.RateLimit) []words.Text {
	var lines []words.Text
	for _, limit := range limits {
		per := billing.WindowOf(limit).Per
		for _, unit := range []struct {
			size time.Duration
			name string
		}{{config.Day, "day"}, {time.Hour, "hour"}, {time.Minute, "minute"}, {time.Second, "second"}} {
			if per%unit.size == 0 {
				lines = append(lines, words.T("{count} request {interval}|{count} requests {interval}", "count", int64(limit.Limit), "interval", every(int64(per/unit.size), unit.name)))
				break
			}
		}
	}
	return lines
}

// every words an interval, as in "a month" or "every 3 months". It is empty for a price that is paid once, which has no unit.
func every(count int64, unit string) words.Text {
	count = max(count, 1)
	switch unit {
	case "second":
		return words.T("a second|every {count} seconds // how often", "count", count)
	case "minute":
		return words.T("a minute|every {count} minutes // how often", "count", count)
	case "hour":
		return words.T("an hour|every {count} hours // how often", "count", count)
	case "day":
		return words.T("a day|every {count} days // how often", "count", count)
	case "week":
		return words.T("a week|every {count} weeks // how often", "count", count)
	case "month":
		return words.T("a month|every {count} months // how often", "count", count)
	case "year":
		return words.T("a year|every {count} years // how often", "count", count)
	}
	return words.Verbatim(unit)
}

// money follows Stripe's minor units, which for a few currencies are not those of ISO 4217.
func money(amount int64, currency string) words.Text {
	decimals, unit := 2, int64(100)
	if slices.Contains(strings.Fields("bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf"), currency) {
		decimals, unit = 0, 1
	} else if slices.Contains(strings.Fields("bhd jod kwd omr tnd"), currency) {
		decimals, unit = 3, 1000
	}
	var number any = amount / unit
	if amount%unit != 0 {
		number = words.Decimal{Value: float64(amount) / float64(unit), Places: decimals}
	}
	if symbol, ok := map[string]string{"usd": "$", "eur": "€", "gbp": "£"}[currency]; ok {
		return words.T("{symbol}{amount} // money, as in $20", "symbol", symbol, "amount", number)
	}
	return words.T("{currency} {amount} // money, as in CHF 20", "currency", strings.ToUpper(currency), "amount", number)
}

type billingPage struct {
	labelled
	Plan string
	// Badge names the status, and Tone is its class.
	Badge words.Text
	Tone  string
	// Next says when the plan renews or ends.
	Next     words.Text
	Warning  words.Text
	Features []words.Text
	Meters   []meterBar
	ResetsAt time.Time
	Credits  []Credit
	Overages []overageView
	Charts   []Chart
	// HasPacks reports whether credits can be bought.
	HasPacks bool
	Portal   bool
	// Pays is set for a visitor who decides what the account pays.
	Pays bool
	// Path is the page's own, Query carries the way back to an app, and Pricing leads to the plans for this account.
	Path, Query, Pricing string
	// Sponsored is set for a team that shares a member's free quota. Shares says who has used a team's quota.
	Sponsored bool
	Shares    []shares
	// LackingOverage is the price that is paid, if its plan has gained overage since.
	LackingOverage string
}

type meterBar struct {
	Name, Text, Left words.Text
	Used, Limit      int64
	Spent            bool
}

func describeStanding(standing *billing.Standing, named labels.Labels) billingPage {
	page := billingPage{labelled: labelled{named}, Plan: standing.PlanName, Features: slices.Concat(rates(standing.RateLimits), named.FeatureList(standing.Features))}
	page.Badge, page.Tone, page.Warning = describeStatus(standing)
	if standing.EndsAt != 0 {
		date := words.Date(time.Unix(standing.EndsAt, 0))
		page.Next = words.T("Ends on {date}", "date", date)
		if standing.Renews {
			page.Next = words.T("Renews on {date}", "date", date)
		} else if standing.Status == billing.StatusExpired {
			page.Next = words.T("Ended on {date}", "date", date)
		}
	}
	page.ResetsAt, page.Credits = standing.QuotaRenewsAt(), CreditsOf(standing.Lots, named)
	for _, limit := range standing.Quota {
		meter, used := named.Meter(limit.Meter), standing.Balance.UsedOfQuota(limit.Meter)
		bar := meterBar{Name: meter.Name(), Used: used, Limit: limit.Value, Text: words.T("{used} used, no limit", "used", meter.Roughly(used))}
		if limit.Value != billing.Unlimited {
			bar.Text, bar.Spent = words.T("{used} of {limit} used", "used", meter.Roughly(used), "limit", meter.Amount(limit.Value)), used >= limit.Value
			left, _ := standing.Remaining.Get(limit.Meter)
			if bar.Left = words.T("{amount} left", "amount", meter.Roughly(left)); slices.ContainsFunc(standing.Lots, func(lot billing.Lot) bool { return lot.Meter == limit.Meter }) {
				bar.Left = words.T("{amount} left, with your credits", "amount", meter.Roughly(left))
			}
			if held, _ := standing.Balance.Held.Get(limit.Meter); held > 0 {
				bar.Left = words.T("{left}; {amount} set aside for calls under way // left is, for example, “5 left”", "left", bar.Left, "amount", meter.Roughly(held))
			}
		}
		page.Meters = append(page.Meters, bar)
	}
	return page
}

func describeStatus(standing *billing.Standing) (badge words.Text, tone string, warning words.Text) {
	switch standing.Status {
	case billing.StatusActive:
		return words.T("Active"), "good", nil
	case billing.StatusTrialing:
		return words.T("Trial"), "good", nil
	case billing.StatusPastDue, billing.StatusUnpaid:
		if standing.Active {
			return words.T("Payment due"), "warning", words.T("Your last payment failed. Update your payment method to keep your plan.")
		}
		return words.T("Payment due"), "bad", words.T("Your last payment failed. Update your payment method to get your plan back.")
	case billing.StatusIncomplete:
		return words.T("Payment pending"), "warning", words.T("Your first payment has not come through. Your plan starts when it does.")
	case billing.StatusPaused:
		return words.T("Paused"), "warning", words.T("Your subscription is paused.")
	case billing.StatusExpired:
		return words.T("Ended"), "bad", words.T("Your trial has ended. Choose a plan to go on.")
	case billing.StatusUnknownPrice:
		return nil, "", words.T("Your subscription does not match any of our plans. Please contact us.")
	}
	return nil, "", nil
}
