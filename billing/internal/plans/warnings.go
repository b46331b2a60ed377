package plans

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tollgate-id/tollgate/internal/platform/spelling"
	"github.com/tollgate-id/tollgate/storage"
)

// maxSlips bounds the warnings about meters, and those about features.
const maxSlips = 20

// Names are meters and features that are known from elsewhere than the plans.
type Names struct{ Meters, Features []string }

// Warnings returns what may be a mistake in going from one catalogue to the next.
func Warnings(before, next *storage.Catalogue, configured Names) []string {
	old, offered := Offered(before), Offered(next)
	warnings := slices.Concat(
		slips("meter", metersOf, old.Plans, offered.Plans, configured.Meters),
		slips("feature", featuresOf, old.Plans, offered.Plans, configured.Features),
		strayLabels("meter", next.Labels.Meters, namesIn(next.Plans, metersOf)),
		strayLabels("feature", next.Labels.Features, namesIn(next.Plans, featuresOf)),
	)
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	for _, plan := range offered.Plans {
		if len(plan.StripePrices) > 1 && LacksQuotaPeriod(plan) {
			warn(`The plan %q has several prices and no quotaPeriod, so a yearly payer gets one quota for the whole year. Set it to "month".`, plan.ID)
		}
		if len(plan.Overage) > 0 && len(next.Plans[Rank(next, plan.ID)].StripePrices) == 0 {
			warn("The plan %q has overage and no price. Overage applies only to a subscription.", plan.ID)
		}
		if rank := Rank(old, plan.ID); rank >= 0 && old.Plans[rank].Hidden && !plan.Hidden {
			warn("The plan %q was hidden, and becomes public.", plan.ID)
		}
	}
	for _, plan := range next.Plans {
		switch {
		case !changesSeating(before, plan):
		case plan.PerSeat:
			warn("The plan %q becomes perSeat, which changes what teams pay: each will be billed its price once for every member.", plan.ID)
		default:
			warn("The plan %q is no longer perSeat, which changes what teams pay: each will be billed its price once, whatever its members.", plan.ID)
		}
	}
	for _, meter := range slices.Compact(slices.Sorted(slices.Values(namesIn(old.Plans, metersOf)))) {
		if !HasMeter(next, meter) {
			warn("No plan has the meter %q any more. Calls that charge it will fail, and credits for it cannot be spent. To keep it, give a plan a quota of 0 for it.", meter)
		}
	}
	for _, pack := range before.CreditPacks {
		if !slices.ContainsFunc(next.CreditPacks, func(kept storage.CreditPack) bool { return kept.ID == pack.ID }) {
			warn("The credit pack %q is no longer sold.", pack.ID)
		}
	}
	return warnings
}

// changesSeating reports whether a plan, or one of its prices, had the other perSeat before.
func changesSeating(before *storage.Catalogue, plan storage.Plan) bool {
	return slices.ContainsFunc(before.Plans, func(old storage.Plan) bool {
		sharesPrice := slices.ContainsFunc(old.StripePrices, func(price string) bool { return slices.Contains(plan.StripePrices, price) })
		return old.PerSeat != plan.PerSeat && (old.ID == plan.ID || sharesPrice)
	})
}

// LacksQuotaPeriod reports whether a yearly price would give a plan's payer one quota for the year.
func LacksQuotaPeriod(plan storage.Plan) bool {
	return plan.QuotaPeriod == "" && len(plan.StripePrices) > 0 && slices.ContainsFunc(plan.Quota, func(limit storage.Amount) bool { return limit.Value > 0 })
}

// slips warns of each new name that is nearly a known one, or nearly one that comes earlier in the plans.
func slips(kind string, namesOf func(storage.Plan) []string, before, after []storage.Plan, configured []string) []string {
	var warnings []string
	known := append(namesIn(before, namesOf), configured...)
	for _, plan := range after {
		for _, name := range namesOf(plan) {
			if slices.Contains(known, name) {
				continue
			}
			if near := spelling.Nearest(name, known); near != "" && !differInNumber(name, near) {
				warnings = append(warnings, fmt.Sprintf("The %s %q of the plan %q is new, and nearly %q. Is one of them misspelt?", kind, name, plan.ID, near))
			}
			if known = append(known, name); len(warnings) == maxSlips {
				return warnings
			}
		}
	}
	return warnings
}

// differInNumber tells a series, such as model-4 and model-5, from a slip.
func differInNumber(a, b string) bool {
	return slices.Equal(strings.FieldsFunc(a, unicode.IsDigit), strings.FieldsFunc(b, unicode.IsDigit))
}

func namesIn(plans []storage.Plan, namesOf func(storage.Plan) []string) []string {
	var names []string
	for _, plan := range plans {
		names = append(names, namesOf(plan)...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func featuresOf(plan storage.Plan) []string { return plan.Features }

func metersOf(plan storage.Plan) []string {
	meters := make([]string, len(plan.Quota))
	for i, limit := range plan.Quota {
		meters[i] = limit.Meter
	}
	return meters
}
