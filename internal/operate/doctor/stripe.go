package doctor

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/numerals"
	"github.com/tollgate-id/tollgate/storage"
)

func checkStripe(ctx context.Context, s *Server, catalogue *storage.Catalogue) []Finding {
	var missing []string
	live, err := s.Billing.Stripe.Probe(ctx)
	if err == nil {
		missing, err = s.Billing.Stripe.MissingRights(ctx, catalogue)
	}
	if err != nil {
		return []Finding{failed("stripe", err, "check stripe.secret_key, and that this machine can reach Stripe")}
	}
	findings := []Finding{ok("stripe", fmt.Sprintf("the key works (live payments: %t)", live))}
	if len(missing) > 0 {
		findings[0] = failed("stripe", errors.New("the key may not "+strings.Join(missing, ", ")), "allow that for the restricted key, in Stripe's Dashboard")
	}
	known := s.Billing.Stripe.Prices(ctx, catalogue)
	checkPrice := func(price, of string) {
		if _, found := known[price]; !found {
			findings = append(findings, failed("stripe", fmt.Errorf("the price %s of the %s could not be fetched", price, of),
				"copy the price ID from the same Stripe account and mode as the key"))
		}
	}
	for _, plan := range billing.DraftOf(catalogue).Plans {
		for _, price := range plan.StripePrices {
			checkPrice(price, "plan "+plan.ID)
		}
	}
	for _, pack := range catalogue.CreditPacks {
		checkPrice(pack.StripePrice, "credit pack "+pack.ID)
	}
	return append(findings, checkOverview(ctx, s)...)
}

func checkOverview(ctx context.Context, s *Server) []Finding {
	overview, err := s.Billing.Stripe.Overview(ctx)
	if err != nil {
		return []Finding{failed("stripe", err, "")}
	}
	var findings []Finding
	for _, fault := range overview.PriceFaults {
		findings = append(findings, warning("stripe", fault, "mend the price or the meter at Stripe, or name another in the plans"))
	}
	if overview.FailingBills > 0 {
		findings = append(findings, failed("stripe", fmt.Errorf("overage is not reaching Stripe (bills: %d): %s", overview.FailingBills, overview.LastBillError),
			"mend the cause before the billing period ends; it is tried again by itself"))
	}
	for _, price := range overview.UnknownPrices {
		findings = append(findings, warning("stripe", fmt.Sprintf("%s the price %s, which is in no plan", numerals.Counted(price.Subscribers, "user pays/users pay"), price.ID), "add it to a plan's stripePrices"))
	}
	if overview.WebhookRefusal != "" && s.Now().Sub(overview.WebhookRefusedAt) < config.Day {
		findings = append(findings, warning("stripe", "a webhook was refused in the last day: "+overview.WebhookRefusal,
			"if it was Stripe's, put the endpoint's signing secret in stripe.webhook_secrets, then run tollgate billing sync"))
	}
	return findings
}
