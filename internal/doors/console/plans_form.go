package console

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// planForm is the editor's form, or one row of it. It holds text as it was typed, under names like plans[1].quota[0].meter.
type planForm struct {
	*planFormState
	// Path is that of the row, such as plans[1], and Index its place in its list.
	Path  string
	Index int
}

type planFormState struct {
	values url.Values
	// fault is the first thing that could not be read, or why the plans were refused.
	fault error
	// prices are the choices of a price field, by its kind. Without them, it takes text.
	prices map[string][]choice
}

func newPlanForm(values url.Values) planForm {
	return planForm{planFormState: &planFormState{values: values}}
}

func (f planForm) name(field string) string { return strings.TrimPrefix(f.Path+"."+field, ".") }

// Value is a field's text.
func (f planForm) Value(field string) string { return strings.TrimSpace(f.values.Get(f.name(field))) }

func (f planForm) row(list string, index int) planForm {
	return planForm{planFormState: f.planFormState, Path: fmt.Sprintf("%s[%d]", f.name(list), index), Index: index}
}

// Rows returns a list's rows, each of which has the field key.
func (f planForm) Rows(list, key string) []planForm {
	var rows []planForm
	for row := f.row(list, 0); f.values.Has(row.name(key)); row = f.row(list, len(rows)) {
		rows = append(rows, row)
	}
	return rows
}

// filled leaves out the rows in which all the fields are empty, which is how one is removed.
func (f planForm) filled(list string, fields ...string) []planForm {
	return slices.DeleteFunc(f.Rows(list, fields[0]), func(row planForm) bool {
		return !slices.ContainsFunc(fields, func(field string) bool { return row.Value(field) != "" })
	})
}

// set takes fields and values in turn.
func (f planForm) set(fieldsAndValues ...string) {
	for pair := range slices.Chunk(fieldsAndValues, 2) {
		f.values.Set(f.name(pair[0]), pair[1])
	}
}

func (f planForm) refuse(field, reason string) {
	f.fault = cmp.Or(f.fault, error(problem.Invalid(f.name(field), "The field %s %s.", f.name(field), reason)))
}

func (f planForm) amount(field string) int64 {
	amount, err := strconv.ParseInt(f.Value(field), 10, 64)
	if err != nil {
		f.refuse(field, "must be a whole number, without separators")
	}
	return amount
}

// count reads an empty field as 0.
func (f planForm) count(field string) int {
	if f.Value(field) == "" {
		return 0
	}
	return int(f.amount(field))
}

func countText(count int) string {
	if count == 0 {
		return ""
	}
	return strconv.Itoa(count)
}

func amountText(amount int64) string { return strconv.FormatInt(amount, 10) }

// formOf is the reverse of planForm.draft.
func formOf(draft billing.Draft) planForm {
	form := newPlanForm(url.Values{})
	for i, plan := range draft.Plans {
		form.row("plans", i).setPlan(plan)
		if plan.ID == draft.DefaultPlan {
			form.set("defaultPlan", strconv.Itoa(i))
		}
	}
	for i, pack := range draft.CreditPacks {
		form.row("creditPacks", i).set("id", pack.ID, "name", pack.Name, "stripePrice", pack.StripePrice, "meter", pack.Meter, "amount", amountText(pack.Amount))
	}
	form.setLabels(draft)
	return form
}

func (f planForm) setPlan(plan storage.Plan) {
	f.set(
		"id", plan.ID, "name", plan.Name, "description", plan.Description, "quotaPeriod", plan.QuotaPeriod,
		"features", strings.Join(plan.Features, "\n"), "metadata", string(plan.Metadata), "hidden", strconv.FormatBool(plan.Hidden),
		"maxSessions", countText(plan.MaxSessions), "trialDays", countText(plan.TrialDays), "checkoutTrialDays", countText(plan.CheckoutTrialDays),
		"maxMembers", countText(plan.MaxMembers), "perSeat", strconv.FormatBool(plan.PerSeat),
	)
	for i, price := range plan.StripePrices {
		f.row("stripePrices", i).set("id", price)
	}
	for i, limit := range plan.Quota {
		f.row("quota", i).set("meter", limit.Meter, "amount", amountText(limit.Value))
	}
	for i, limit := range plan.RateLimits {
		f.row("rateLimits", i).set("limit", countText(limit.Limit), "per", limit.Per)
	}
	for i, terms := range plan.Overage {
		row := f.row("overage", i)
		if row.set("meter", terms.Meter, "stripePrice", terms.StripePrice, "stripeMeter", terms.StripeMeter); terms.Limit != nil {
			row.set("limit", amountText(*terms.Limit))
		}
	}
}

// draft reads the form. It refuses only what a draft could not hold, and leaves the rules to billing.
func (f planForm) draft() (billing.Draft, error) {
	draft := billing.Draft{CreditPacks: []storage.CreditPack{}, Labels: f.labels()}
	for _, row := range f.Rows("plans", "id") {
		draft.Plans = append(draft.Plans, row.plan())
		if row.IsDefault() {
			draft.DefaultPlan = row.Value("id")
		}
	}
	for _, row := range f.filled("creditPacks", "id", "name", "stripePrice", "meter", "amount") {
		draft.CreditPacks = append(draft.CreditPacks, storage.CreditPack{
			ID: row.Value("id"), Name: row.Value("name"), StripePrice: row.Value("stripePrice"), Meter: row.Value("meter"), Amount: row.amount("amount"),
		})
	}
	return draft, f.fault
}

// IsDefault goes by a plan's place, as its ID may be changing.
func (f planForm) IsDefault() bool { return f.values.Get("defaultPlan") == strconv.Itoa(f.Index) }

func (f planForm) plan() storage.Plan {
	plan := storage.Plan{
		ID: f.Value("id"), Name: f.Value("name"), Description: f.Value("description"), QuotaPeriod: f.Value("quotaPeriod"), Hidden: f.Value("hidden") == "true",
		MaxSessions: f.count("maxSessions"), TrialDays: f.count("trialDays"), CheckoutTrialDays: f.count("checkoutTrialDays"),
		MaxMembers: f.count("maxMembers"), PerSeat: f.Value("perSeat") == "true", Quota: f.quota(), Overage: f.overage(),
	}
	for line := range strings.Lines(f.Value("features")) {
		if feature := strings.TrimSpace(line); feature != "" {
			plan.Features = append(plan.Features, feature)
		}
	}
	for _, row := range f.filled("stripePrices", "id") {
		plan.StripePrices = append(plan.StripePrices, row.Value("id"))
	}
	for _, row := range f.filled("rateLimits", "limit", "per") {
		plan.RateLimits = append(plan.RateLimits, storage.RateLimit{Limit: row.count("limit"), Per: row.Value("per")})
	}
	if json.Unmarshal([]byte(cmp.Or(f.Value("metadata"), "null")), &plan.Metadata) != nil {
		f.refuse("metadata", "is not valid JSON")
	}
	return plan
}

func (f planForm) quota() storage.Amounts {
	quota := storage.Amounts{}
	for _, row := range f.filled("quota", "meter", "amount") {
		if _, listed := quota.Get(row.Value("meter")); listed {
			row.refuse("meter", "repeats an earlier meter")
		}
		quota = quota.With(row.Value("meter"), row.amount("amount"))
	}
	return quota
}

func (f planForm) overage() storage.Overages {
	var overage storage.Overages
	for _, row := range f.filled("overage", "meter", "stripePrice", "stripeMeter", "limit") {
		terms := storage.Overage{Meter: row.Value("meter"), StripePrice: row.Value("stripePrice"), StripeMeter: row.Value("stripeMeter")}
		if overage.Get(terms.Meter) != nil {
			row.refuse("meter", "repeats an earlier meter")
		}
		if row.Value("limit") != "" {
			terms.Limit = new(row.amount("limit"))
		}
		overage = append(overage, terms)
	}
	slices.SortFunc(overage, func(a, b storage.Overage) int { return strings.Compare(a.Meter, b.Meter) })
	return overage
}
