package pages

import (
	"html/template"
	"net/http"
	"slices"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// PriceList is the pricing page. The console shows it too, as a preview.
type PriceList struct {
	Plans []planCard
	Packs []packCard
	// Live is false in a preview, whose buttons do nothing.
	Live                          bool
	SignedIn, Subscribed, ForSale bool
	// Query carries the way back to an app, and Offer a purchase link. Here is the page's own path with both.
	Query, Offer, Here string
	// Billing is the billing page of the account that buys. Buyers are those that the visitor can buy for, if there are teams among them.
	Billing string
	Buyers  []web.MenuItem
	// ReturnURL is the way back to the app that sent the visitor, if one did.
	ReturnURL template.URL
	// Team is set if a team buys.
	Team *teams.Team
}

type planCard struct {
	ID, Name, Description string
	// Cost and Term are the headline, such as "$20" and "a month".
	Cost, Term words.Text
	Includes   []words.Text
	// Terms are the small print, such as what overage costs.
	Terms  []words.Text
	Offers []offer
	// Free marks the default plan, which anyone has who signs in.
	Current, Free bool
}

// offer is a price that can be bought. Label is empty if it is the plan's only one.
type offer struct {
	Plan, Price string
	Label       words.Text
}

type packCard struct {
	Name, Price    string
	Cost, Includes words.Text
}

func (b *Billing) pricing(w http.ResponseWriter, r *http.Request) error {
	ctx, sealedOffer := r.Context(), r.Form.Get("offer")
	back, err := b.returnOf(ctx, r.Form)
	if err != nil {
		return err
	}
	caller, err := b.Account.Browser.Visitor(r)
	if err != nil {
		return err
	}
	standing, chosen := &billing.Standing{}, buyer{accountID: r.Form.Get(teamParameter)}
	if caller != nil {
		if chosen, err = b.buyerOf(ctx, caller, r.Form); err != nil {
			return err
		}
		if standing, err = b.Accounts.Standing(ctx, chosen.caller); err != nil {
			return err
		}
	}
	forSale, err := b.Service.Stripe.ForSale(ctx, standing.AccountID, sealedOffer)
	if err != nil {
		return err
	}
	page := PriceListOf(forSale, b.Service.Stripe.Prices(ctx, forSale))
	page.Live, page.SignedIn, page.Subscribed, page.ForSale = true, caller != nil, standing.Active && !standing.Granted, b.Service.Stripe.Configured()
	page.Query, page.Offer, page.Here = tripQuery(r.Form), sealedOffer, pricingFor(chosen.accountID, sealedOffer, r.Form)
	page.ReturnURL = linkTo(back)
	page.Billing, page.Buyers, page.Team = billing.PageOf(chosen.accountID), chosen.choices, chosen.team
	if own := slices.IndexFunc(page.Plans, func(card planCard) bool { return card.ID == standing.Plan }); own >= 0 {
		page.Plans[own].Current = true
	} else if standing.Plan != "" && sealedOffer == "" {
		// It is hidden or retired, and still theirs.
		held := storage.Plan{Quota: standing.Quota, Features: standing.Features, RateLimits: standing.RateLimits, MaxSessions: standing.MaxSessions, MaxMembers: standing.MaxMembers}
		named, err := b.Service.Plans.Labels(ctx)
		if err != nil {
			return err
		}
		page.Plans = append(page.Plans, planCard{Name: standing.PlanName, Includes: includes(held, named), Current: true})
	}
	return b.Account.Pages.Render(w, r, "pricing", page)
}

// PriceListOf returns a preview of all that a catalogue has.
func PriceListOf(catalogue *storage.Catalogue, prices map[string]billing.Price) PriceList {
	var list PriceList
	named := labels.Labels(catalogue.Labels)
	for _, plan := range catalogue.Plans {
		list.Plans = append(list.Plans, cardOf(plan, prices, named, plan.ID == catalogue.DefaultPlan))
	}
	for _, pack := range catalogue.CreditPacks {
		if price := prices[pack.StripePrice]; !price.Archived {
			list.Packs = append(list.Packs, packCard{Name: pack.Name, Cost: CostOf(price), Includes: named.Meter(pack.Meter).Of(pack.Amount), Price: pack.StripePrice})
		}
	}
	return list
}

func cardOf(plan storage.Plan, prices map[string]billing.Price, named labels.Labels, isDefault bool) planCard {
	card := planCard{ID: plan.ID, Name: plan.Name, Description: plan.Description, Includes: includes(plan, named), Terms: smallPrint(plan, prices, named)}
	if isDefault {
		card.Free = true
		card.Cost = words.T("Free // the price of a plan")
		if plan.TrialDays > 0 {
			card.Term = words.T("for {count} day|for {count} days // follows “Free”", "count", plan.TrialDays)
		}
	}
	for _, id := range plan.StripePrices {
		price := prices[id]
		if price.Archived {
			continue
		}
		if card.Cost == nil && price.Amount > 0 {
			card.Cost, card.Term = money(price.Amount, price.Currency), perSeat(plan, every(price.IntervalCount, price.Interval))
		}
		label := perSeat(plan, CostOf(price)).Or(words.T("option {number}", "number", len(card.Offers)+1))
		card.Offers = append(card.Offers, offer{Plan: plan.Name, Price: id, Label: label})
	}
	if len(card.Offers) == 1 {
		card.Offers[0].Label = nil
	}
	return card
}

func includes(plan storage.Plan, named labels.Labels) []words.Text {
	var lines []words.Text
	for _, limit := range plan.Quota {
		switch meter := named.Meter(limit.Meter); {
		case limit.Value == billing.Unlimited:
			lines = append(lines, words.T("Unlimited {meter}", "meter", meter.Name()))
		case limit.Value <= 0:
		case plan.QuotaPeriod == storage.QuotaMonthly && plan.TrialDays == 0:
			lines = append(lines, words.T("{quota} a month", "quota", meter.Of(limit.Value)))
		default:
			lines = append(lines, meter.Of(limit.Value))
		}
	}
	lines = slices.Concat(lines, rates(plan.RateLimits), named.FeatureList(plan.Features))
	if plan.MaxSessions > 0 {
		lines = append(lines, words.T("{count} device at a time|{count} devices at a time", "count", plan.MaxSessions))
	}
	return append(lines, memberLimit(plan.MaxMembers)...)
}

// memberLimit words a plan's maxMembers, if it has one.
func memberLimit(most int) []words.Text {
	if most == 0 {
		return nil
	}
	return []words.Text{words.T("Up to {count} team member|Up to {count} team members", "count", most)}
}

// perSeat adds to the words for a cost, unless there are none, that each member pays it.
func perSeat(plan storage.Plan, cost words.Text) words.Text {
	if plan.PerSeat && cost != nil {
		return words.T("{price} per member // price is “$20 a month”, or only “a month”", "price", cost)
	}
	return cost
}

func smallPrint(plan storage.Plan, prices map[string]billing.Price, named labels.Labels) []words.Text {
	var lines []words.Text
	for _, terms := range plan.Overage {
		meter := named.Meter(terms.Meter)
		cost := rateOf(prices[terms.StripePrice], meter).Or(words.T("billed by use // in place of a price"))
		if terms.Limit == nil {
			lines = append(lines, words.T("More {meter}: {price}.", "meter", meter.Name(), "price", cost))
		} else {
			lines = append(lines, words.T("More {meter}: {price}, up to {limit} more.", "meter", meter.Name(), "price", cost, "limit", meter.Amount(*terms.Limit)))
		}
	}
	if days := plan.CheckoutTrialDays; days > 0 {
		lines = append(lines, words.T("Free for {count} day, if you have not had a trial.|Free for {count} days, if you have not had a trial.", "count", days))
	}
	return lines
}

// CostOf words a price, as in "$20 a month" or "$1.50 per 1,000". It is empty for one that has tiers, or is not known.
func CostOf(price billing.Price) words.Text {
	switch {
	case price.Rate.Units > 1:
		return words.T("{price} per {units} // as in $1.50 per 1,000", "price", money(price.Rate.Amount, price.Currency), "units", price.Rate.Units)
	case price.Amount == 0:
		return nil
	case price.Metered:
		return words.T("{price} each", "price", money(price.Amount, price.Currency))
	case price.Interval == "":
		return money(price.Amount, price.Currency)
	}
	return words.T("{price} {interval} // as in $20 a month", "price", money(price.Amount, price.Currency), "interval", every(price.IntervalCount, price.Interval))
}
