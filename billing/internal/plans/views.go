package plans

import (
	"slices"

	"github.com/tollgate-id/tollgate/storage"
)

// IsRetired reports whether a plan's price is retired, or, given no price, the plan itself.
func IsRetired(catalogue *storage.Catalogue, planID, price string) bool {
	return slices.ContainsFunc(catalogue.Retired, func(retired storage.Retirement) bool {
		return retired.Plan == planID && retired.Price == price
	})
}

// Offered returns a catalogue without what is retired: all that an admin edits, grants, or links to. No list in it is nil.
func Offered(catalogue *storage.Catalogue) *storage.Catalogue {
	offered := *catalogue
	offered.Plans, offered.CreditPacks, offered.Retired = []storage.Plan{}, append([]storage.CreditPack{}, catalogue.CreditPacks...), nil
	for _, plan := range withOwnLists(catalogue.Plans) {
		if !IsRetired(catalogue, plan.ID, "") {
			plan.StripePrices = slices.DeleteFunc(plan.StripePrices, func(price string) bool { return IsRetired(catalogue, plan.ID, price) })
			offered.Plans = append(offered.Plans, plan)
		}
	}
	return &offered
}

// Public returns what anyone may see and buy.
func Public(catalogue *storage.Catalogue) *storage.Catalogue {
	public := Offered(catalogue)
	public.Plans = slices.DeleteFunc(public.Plans, func(plan storage.Plan) bool { return plan.Hidden })
	for i := range public.Plans {
		public.Plans[i].Metadata = ""
	}
	public.Labels = labelsInUse(public)
	return public
}

// withOwnLists copies plans so that their prices and features can be changed, and keeps null out of replies and claims.
func withOwnLists(plans []storage.Plan) []storage.Plan {
	plans = slices.Clone(plans)
	for i := range plans {
		plans[i].StripePrices = append([]string{}, plans[i].StripePrices...)
		plans[i].Features = append([]string{}, plans[i].Features...)
	}
	return plans
}
