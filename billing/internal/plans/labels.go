package plans

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/text/language"

	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/spelling"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	// maxLabels is for each kind.
	maxLabels       = 500
	maxTranslations = 50
	maxLabelID      = 255
	maxLabelName    = 200
)

func checkLabels(all storage.Labels) error {
	return cmp.Or(
		checkLabelSet("labels.meters", all.Meters, true),
		checkLabelSet("labels.features", all.Features, false),
		checkLabelSet("labels.scopes", all.Scopes, false),
	)
}

func checkLabelSet(field string, set storage.LabelSet, counted bool) error {
	if len(set) > maxLabels {
		return invalid(field, "can have at most %d entries", maxLabels)
	}
	for _, label := range set {
		if checkText(field, label.ID, maxLabelID) != nil {
			return invalid(field, "has the identifier %.70q; one is a line of 1 to %d characters, with no space around it", label.ID, maxLabelID)
		}
		own := field + "." + label.ID
		if err := cmp.Or(checkWording(own, label.Wording, counted), checkTranslations(own+".translations", label.Translations, counted)); err != nil {
			return err
		}
	}
	return nil
}

func checkTranslations(field string, translations map[string]storage.Wording, counted bool) error {
	if len(translations) > maxTranslations {
		return invalid(field, "can have at most %d languages", maxTranslations)
	}
	for _, tag := range slices.Sorted(maps.Keys(translations)) {
		if parsed, err := language.Parse(tag); err != nil || parsed.String() != tag {
			return invalid(field, "has the language %.40q; write its tag like de or pt-BR", tag)
		}
		if err := checkWording(field+"."+tag, translations[tag], counted); err != nil {
			return err
		}
	}
	return nil
}

func checkWording(field string, wording storage.Wording, counted bool) error {
	optional := func(part, text string, longest int) error {
		if text == "" {
			return nil
		}
		return checkText(field+"."+part, text, longest)
	}
	switch {
	case !counted && wording.Unit+wording.Singular != "":
		return invalid(field+".unit", "applies only to a meter")
	case wording.Singular != "" && wording.Unit == "":
		return invalid(field+".singular", "needs a unit, which is its plural")
	case wording == storage.Wording{}:
		return invalid(field+".name", "is missing")
	}
	return cmp.Or(optional("name", wording.Name, maxLabelName), optional("unit", wording.Unit, maxName), optional("singular", wording.Singular, maxName))
}

// strayLabels warns of the labels that no customer will see, which a misspelt identifier leaves.
func strayLabels(kind string, set storage.LabelSet, known []string) []string {
	var warnings []string
	for _, label := range set {
		if slices.Contains(known, label.ID) || len(warnings) == maxSlips {
			continue
		}
		warning := fmt.Sprintf("The %s %q has a label, and is in no plan.", kind, label.ID)
		if near := spelling.Nearest(label.ID, known); near != "" {
			warning += fmt.Sprintf(" Did you mean %q?", near)
		}
		warnings = append(warnings, warning)
	}
	return warnings
}

// labelsInUse leaves out those that would give away what only other plans have.
func labelsInUse(catalogue *storage.Catalogue) storage.Labels {
	only := func(set storage.LabelSet, ids []string) storage.LabelSet {
		return slices.DeleteFunc(slices.Clone(set), func(label storage.Label) bool { return !slices.Contains(ids, label.ID) })
	}
	meters := namesIn(catalogue.Plans, metersOf)
	for _, plan := range catalogue.Plans {
		for _, terms := range plan.Overage {
			meters = append(meters, terms.Meter)
		}
	}
	for _, pack := range catalogue.CreditPacks {
		meters = append(meters, pack.Meter)
	}
	all := catalogue.Labels
	return storage.Labels{Meters: only(all.Meters, meters), Features: only(all.Features, namesIn(catalogue.Plans, featuresOf)), Scopes: all.Scopes}
}

// Labels returns the current labels.
func (c *Catalogue) Labels(ctx context.Context) (labels.Labels, error) {
	current, err := c.Current(ctx)
	if err != nil {
		return labels.Labels{}, err
	}
	return labels.Labels(current.Labels), nil
}
