package pages

import (
	"strconv"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// The audit log keeps details as English phrases, from which these functions take the values.

func ofPlan(event audit.Entry, who words.Text) words.Text {
	plan, _, _ := strings.Cut(event.Detail, " ")
	_, until, ends := strings.Cut(event.Detail, " until ")
	switch event.Type {
	case "billing.plan_changed":
		from, to, _ := strings.Cut(strings.TrimPrefix(event.Detail, "from "), " to ")
		return words.T("The plan changed from {old} to {new}.", "old", planIn(from), "new", planIn(to))
	case "billing.plan_granted":
		if _, retired, replaces := strings.Cut(event.Detail, " in place of the retired "); replaces {
			return words.T("{who} granted the plan {plan} in place of the retired {old}.", "who", who, "plan", plan, "old", retired)
		}
		if ends {
			return words.T("{who} granted the plan {plan} until {time}.", "who", who, "plan", plan, "time", timeIn(until))
		}
		return words.T("{who} granted the plan {plan} without an end.", "who", who, "plan", plan)
	case "billing.grant_ended":
		return words.T("The grant of the plan {plan} ended.", "plan", plan)
	case "billing.purchase_link_made":
		return words.T("{who} offered the plan {plan} until {time}.", "who", who, "plan", plan, "time", timeIn(until))
	case "billing.seats_changed":
		return words.T("The number of paid seats became {number}.", "number", numberIn(event.Detail))
	case "billing.customer_linked":
		return words.T("{who} linked the team to its record at Stripe.", "who", who)
	case "billing.customer_unlinked":
		return words.T("The team was unlinked from its record at Stripe.")
	}
	return nil
}

func ofCredits(event audit.Entry, who words.Text, named labels.Labels) words.Text {
	first, rest, _ := strings.Cut(event.Detail, " ")
	switch event.Type {
	case "billing.overage_capped":
		meter, most, capped := strings.Cut(strings.TrimSuffix(event.Detail, " without a cap"), " up to ")
		if capped {
			return words.T("{who} allowed overage of {meter} up to {cap}.", "who", who, "meter", named.Meter(meter).Name(), "cap", named.Meter(meter).Amount(numberIn(most)))
		}
		return words.T("{who} allowed overage of {meter} without a cap.", "who", who, "meter", named.Meter(meter).Name())
	case "billing.credits_added":
		return words.T("{who} added credits: {credits}.", "who", who, "credits", named.Meter(rest).Of(numberIn(first)))
	case "billing.credits_bought":
		meter, pack, _ := strings.Cut(rest, ", the pack ")
		return words.T("Credits were bought: {credits}, the pack {pack}.", "credits", named.Meter(meter).Of(numberIn(first)), "pack", pack)
	case "billing.credits_taken_back":
		bought, payment, _ := strings.Cut(strings.TrimPrefix(rest, "of "), ", for the payment ")
		total, meter, _ := strings.Cut(bought, " ")
		return words.T("Credits were taken back: {amount} of {credits}, for the payment {payment}.",
			"amount", named.Meter(meter).Amount(numberIn(first)), "credits", named.Meter(meter).Of(numberIn(total)), "payment", payment)
	}
	return nil
}

func planIn(detail string) words.Text {
	if detail == "the default plan" {
		return words.T("the default plan")
	}
	return words.Verbatim(detail)
}

func numberIn(detail string) int64 {
	number, _ := strconv.ParseInt(detail, 10, 64) // billing has written it
	return number
}

func timeIn(detail string) words.Text {
	if moment, err := time.Parse(time.RFC3339, detail); err == nil {
		return words.DateTime(moment)
	}
	return words.Verbatim(detail)
}
