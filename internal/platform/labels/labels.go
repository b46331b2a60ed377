// Package labels puts the catalogue's meters, features and scopes into a customer's words.
package labels

import (
	"cmp"
	"strings"

	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Labels are those of one catalogue. What has none goes by its identifier.
type Labels storage.Labels

// Feature names a feature.
func (l Labels) Feature(id string) words.Text {
	return nameOf(l.Features.Get(id)).Or(words.Verbatim(id))
}

// FeatureList names each of several.
func (l Labels) FeatureList(ids []string) []words.Text {
	names := make([]words.Text, len(ids))
	for i, id := range ids {
		names[i] = l.Feature(id)
	}
	return names
}

// Scope is what the seller says that a scope allows, and empty if they say nothing. Package clients has the words for the standard ones.
func (l Labels) Scope(id string) words.Text { return nameOf(l.Scopes.Get(id)) }

// Meter returns a meter's words.
func (l Labels) Meter(id string) Meter { return Meter{l.Meters.Get(id)} }

func nameOf(label storage.Label) words.Text {
	return translated(label, func(wording storage.Wording) string { return wording.Name })
}

// translated is a part of a label in the reader's language, or else as the label itself has it.
func translated(label storage.Label, part func(storage.Wording) string) words.Text {
	byTag := map[string]string{}
	for tag, wording := range label.Translations {
		byTag[tag] = part(wording)
	}
	return words.Translated(part(label.Wording), byTag)
}

// Meter words amounts of one meter.
type Meter struct{ label storage.Label }

// Name is the meter's own. Without one, a unit of the seller's says more than the identifier does.
func (m Meter) Name() words.Text {
	name := nameOf(m.label)
	if scaleOf(m.label.Unit) == nil {
		name = name.Or(translated(m.label, func(wording storage.Wording) string { return cmp.Or(wording.Name, wording.Unit) }))
	}
	return name.Or(words.Verbatim(m.label.ID))
}

// HasUnit reports whether amounts are more than a number.
func (m Meter) HasUnit() bool { return m.label.Unit != "" }

// Amount is exact, as in "1 hour 30 minutes". It is for what is promised or charged.
func (m Meter) Amount(amount int64) words.Text {
	if text, exact := m.scaled(amount); exact {
		return text
	}
	return m.Count(amount)
}

// Roughly is Amount without the smallest parts, for what has been used or is left. It never rounds up.
func (m Meter) Roughly(amount int64) words.Text {
	text, _ := m.scaled(amount)
	return text
}

// Of is Amount with the name, as in "10 hours of transcription".
func (m Meter) Of(amount int64) words.Text {
	switch {
	case !m.HasUnit():
		return words.T("{amount} {meter} // as in 1,000 credits", "amount", amount, "meter", m.Name())
	case m.label.Name == "" || strings.EqualFold(m.label.Name, m.label.Unit):
		return m.Amount(amount)
	}
	return words.T("{amount} of {meter} // as in: 10 hours of transcription", "amount", m.Amount(amount), "meter", m.Name())
}

// Count is an amount in the unit that the meter counts, as in "5,400 seconds".
func (m Meter) Count(amount int64) words.Text {
	if scale := scaleOf(m.label.Unit); scale != nil {
		return scale[len(scale)-1].say(amount)
	}
	if !m.HasUnit() {
		return words.Number(amount)
	}
	unit := translated(m.label, func(wording storage.Wording) string {
		if amount == 1 {
			return cmp.Or(wording.Singular, wording.Unit)
		}
		return wording.Unit
	})
	return words.T("{amount} {unit} // a number and its unit", "amount", amount, "unit", unit)
}
