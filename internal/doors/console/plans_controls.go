package console

import (
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// planControl is one field of a planForm, as the template draws it: a list if it has Choices.
type planControl struct {
	Name, Label, Value string
	Choices            []choice
	Invalid            bool
}

type choice struct{ Value, Label string }

// Text is a field that takes any text.
func (f planForm) Text(field, label string) planControl {
	return planControl{Name: f.name(field), Label: label, Value: f.Value(field), Invalid: f.faultyField() == f.name(field)}
}

// pick adds the present value to choices that lack it, so that showing a form changes nothing.
func (f planForm) pick(field, label string, choices []choice) planControl {
	picker := f.Text(field, label)
	if picker.Choices = choices; !slices.ContainsFunc(choices, func(c choice) bool { return c.Value == picker.Value }) {
		picker.Choices = append(slices.Clip(choices), choice{picker.Value, picker.Value})
	}
	return picker
}

// Price is a field for a Stripe price of a kind: "plan", "overage" or "pack".
func (f planForm) Price(field, label, kind string) planControl {
	if f.prices == nil {
		return f.Text(field, label)
	}
	return f.pick(field, label, append([]choice{{"", "None"}}, f.prices[kind]...))
}

// QuotaPeriod is a plan's field of that name.
func (f planForm) QuotaPeriod(label string) planControl {
	return f.pick("quotaPeriod", label, []choice{{storage.QuotaMonthly, "Every month"}, {"", "With each payment"}})
}

// RowsAndBlank is Rows, ending with an empty one to fill in.
func (f planForm) RowsAndBlank(list, key string) []planForm {
	rows := f.Rows(list, key)
	if len(rows) > 0 && rows[len(rows)-1].Value(key) == "" {
		return rows
	}
	return append(rows, f.row(list, len(rows)))
}

// HasFault reports whether the field at fault is in this row.
func (f planForm) HasFault() bool { return strings.HasPrefix(f.faultyField(), f.Path) }

func (f planForm) faultyField() string {
	if f.fault == nil {
		return ""
	}
	return problem.From(f.fault).Field
}

func priceChoices(prices []billing.ListedPrice) map[string][]choice {
	choices := map[string][]choice{}
	for _, price := range prices {
		kind := "plan"
		if price.Metered {
			kind = "overage"
		} else if price.Interval == "" {
			kind = "pack"
		}
		label := slices.DeleteFunc([]string{price.Name, pages.CostOf(price.Price).String(), price.ID}, func(part string) bool { return part == "" })
		choices[kind] = append(choices[kind], choice{price.ID, strings.Join(label, " · ")})
	}
	return choices
}
