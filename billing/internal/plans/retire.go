package plans

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Every node keeps the whole catalogue in memory, and the store keeps it in one document.
const (
	maxRetiredPlans  = 200
	maxRetiredPrices = 2000
)

// Follow checks a draft, and returns the catalogue that it makes of the current one.
func Follow(current *storage.Catalogue, draft Draft, now time.Time) (*storage.Catalogue, error) {
	if draft.IfVersion != nil && *draft.IfVersion != current.Version {
		return nil, changedMeanwhile(current)
	}
	if err := draft.validate(); err != nil {
		return nil, err
	}
	next := draft.over(current, now)
	if err := cmp.Or(checkCreditPacks(next), checkLabels(next.Labels)); err != nil {
		return nil, err
	}
	plansBefore, pricesBefore := countRetired(current)
	if plans, prices := countRetired(next); plans > max(maxRetiredPlans, plansBefore) || prices > max(maxRetiredPrices, pricesBefore) {
		return nil, problem.New(http.StatusConflict, "TOO_MANY_RETIRED", fmt.Sprintf(
			"At most %d plans and %d prices can be retired. Forget some that nobody holds, and save again.", maxRetiredPlans, maxRetiredPrices))
	}
	return next, nil
}

func countRetired(catalogue *storage.Catalogue) (plans, prices int) {
	for _, retired := range catalogue.Retired {
		if retired.Price == "" {
			plans++
		}
	}
	return plans, len(catalogue.Retired) - plans
}

// over returns the draft's plans, and beside them, as retired, whatever else before honours.
func (d Draft) over(before *storage.Catalogue, now time.Time) *storage.Catalogue {
	next := &storage.Catalogue{DefaultPlan: d.DefaultPlan, Plans: withOwnLists(d.Plans), CreditPacks: d.CreditPacks, Labels: *cmp.Or(d.Labels, &before.Labels)}
	if d.CreditPacks == nil {
		next.CreditPacks = before.CreditPacks
	}
	listed, place := PricesOf(next), 0
	for _, old := range before.Plans {
		rank := Rank(next, old.ID)
		if rank < 0 {
			// It goes on ranking just above the plan that was below it.
			kept := old
			rank, kept.StripePrices, kept.TrialDays = place, []string{}, 0
			next.Plans = slices.Insert(next.Plans, rank, kept)
			retire(before, next, storage.Retirement{Plan: old.ID, At: now})
		}
		place = rank + 1
		for _, price := range old.StripePrices {
			if !slices.Contains(listed, price) {
				next.Plans[rank].StripePrices = append(next.Plans[rank].StripePrices, price)
				retire(before, next, storage.Retirement{Plan: old.ID, Price: price, At: now})
			}
		}
	}
	keepOverage(before, next, now)
	return next
}

// retire keeps the date of what was retired already.
func retire(before, next *storage.Catalogue, entry storage.Retirement) {
	for _, old := range before.Retired {
		if old.Plan == entry.Plan && old.Price == entry.Price {
			entry.At = old.At
		}
	}
	next.Retired = append(next.Retired, entry)
}

// keepOverage lets a plan's overage prices go on working for those who have them, in whichever plan they now are.
func keepOverage(before, next *storage.Catalogue, now time.Time) {
	for _, old := range before.Plans {
		heirs := []int{Rank(next, old.ID)}
		for _, price := range old.StripePrices {
			if rank := RankOfPrice(next, price); rank >= 0 && !slices.Contains(heirs, rank) {
				heirs = append(heirs, rank)
			}
		}
		for _, terms := range OverageOf(before, old) {
			if RankOfPrice(next, terms.StripePrice) >= 0 || isPackPrice(next, terms.StripePrice) {
				continue
			}
			for _, rank := range heirs {
				heir := next.Plans[rank]
				if !slices.ContainsFunc(OverageOf(next, heir), func(own storage.Overage) bool { return own.StripePrice == terms.StripePrice }) {
					retire(before, next, storage.Retirement{Plan: heir.ID, Price: terms.StripePrice, Overage: storage.Overages{terms}, At: now})
				}
			}
		}
	}
}

// RetiredSince returns what before offered and next has retired. What has only gone from one plan to another is not among it.
func RetiredSince(before, next *storage.Catalogue) []storage.Retirement {
	offered := Offered(before)
	return slices.DeleteFunc(slices.Clone(next.Retired), func(retired storage.Retirement) bool {
		rank := Rank(offered, retired.Plan)
		return rank < 0 || (retired.Price != "" && !slices.Contains(PricesOf(&storage.Catalogue{Plans: offered.Plans[rank : rank+1]}), retired.Price))
	})
}

// covers reports whether id names a retirement: by its price, or by its plan if all of that is retired.
func covers(catalogue *storage.Catalogue, id string, retired storage.Retirement) bool {
	return id != "" && (retired.Price == id || (retired.Plan == id && IsRetired(catalogue, id, "")))
}

// RetiredAs returns all that the ID of a retired plan or price stands for.
func RetiredAs(catalogue *storage.Catalogue, id string) ([]storage.Retirement, error) {
	named := slices.DeleteFunc(slices.Clone(catalogue.Retired), func(retired storage.Retirement) bool { return !covers(catalogue, id, retired) })
	if len(named) == 0 {
		return nil, problem.NotFound(fmt.Sprintf("No retired plan or price has the ID %.70q.", id))
	}
	return named, nil
}

// Move returns the catalogue in which a retired price, or all those of a retired plan, give another plan. They stay retired.
func Move(current *storage.Catalogue, id, to string, now time.Time) (*storage.Catalogue, error) {
	named, err := RetiredAs(current, id)
	switch {
	case err != nil:
		return nil, err
	case !IsRetired(current, id, "") && len(named[0].Overage) > 0:
		return nil, problem.Invalid("id", "An overage price gives no plan, so it cannot be moved. Replace it in its subscriptions at Stripe.")
	case Rank(Offered(current), to) < 0:
		return nil, problem.Invalid("to", "No current plan has the ID %.70q.", to)
	}
	next := copyOf(current)
	target := &next.Plans[Rank(next, to)]
	for i, retired := range next.Retired {
		if covers(current, id, retired) && retired.Price != "" && len(retired.Overage) == 0 {
			dropPrice(next, retired)
			target.StripePrices, next.Retired[i].Plan = append(target.StripePrices, retired.Price), to
		}
	}
	keepOverage(current, next, now)
	return next, nil
}

// Forget returns the catalogue that no longer honours a retired plan or price.
func Forget(current *storage.Catalogue, id string) *storage.Catalogue {
	next := copyOf(current)
	next.Retired = nil
	for _, retired := range current.Retired {
		if covers(current, id, retired) {
			dropPrice(next, retired)
		} else {
			next.Retired = append(next.Retired, retired)
		}
	}
	next.Plans = slices.DeleteFunc(next.Plans, func(plan storage.Plan) bool { return plan.ID == id && IsRetired(current, id, "") })
	return next
}

func dropPrice(catalogue *storage.Catalogue, retired storage.Retirement) {
	plan := &catalogue.Plans[Rank(catalogue, retired.Plan)]
	plan.StripePrices = slices.DeleteFunc(plan.StripePrices, func(price string) bool { return price == retired.Price })
}

func copyOf(catalogue *storage.Catalogue) *storage.Catalogue {
	copied := *catalogue
	copied.Plans, copied.Retired = withOwnLists(catalogue.Plans), slices.Clone(catalogue.Retired)
	return &copied
}
