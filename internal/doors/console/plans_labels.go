package console

import (
	"maps"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/storage"
)

// The lists of the plan editor's labels. A row with a language is a translation.
const (
	meterLabels   = "labels.meters"
	featureLabels = "labels.features"
	scopeLabels   = "labels.scopes"
)

// setLabels also gives a row to each meter and feature that has no label yet.
func (f planForm) setLabels(draft billing.Draft) {
	var meters, features []string
	for _, plan := range draft.Plans {
		features = append(features, plan.Features...)
		for _, limit := range plan.Quota {
			meters = append(meters, limit.Meter)
		}
	}
	f.setLabelRows(meterLabels, draft.Labels.Meters, meters)
	f.setLabelRows(featureLabels, draft.Labels.Features, features)
	f.setLabelRows(scopeLabels, draft.Labels.Scopes, nil)
}

func (f planForm) setLabelRows(list string, set storage.LabelSet, ids []string) {
	for _, label := range set {
		ids = append(ids, label.ID)
	}
	rows := 0
	add := func(id, language string, wording storage.Wording) {
		f.row(list, rows).set("id", id, "language", language, "name", wording.Name, "unit", wording.Unit, "singular", wording.Singular)
		rows++
	}
	slices.Sort(ids)
	for _, id := range slices.Compact(ids) {
		label := set.Get(id)
		add(id, "", label.Wording)
		for _, language := range slices.Sorted(maps.Keys(label.Translations)) {
			add(id, language, label.Translations[language])
		}
	}
}

// labels is nil for a form that has no such rows, as from an earlier release, so that saving it keeps them.
func (f planForm) labels() *storage.Labels {
	if len(f.Rows(meterLabels, "id")) == 0 {
		return nil
	}
	return &storage.Labels{Meters: f.labelSet(meterLabels), Features: f.labelSet(featureLabels), Scopes: f.labelSet(scopeLabels)}
}

func (f planForm) labelSet(list string) storage.LabelSet {
	byID := map[string]storage.Label{}
	for _, row := range f.Rows(list, "id") {
		wording := storage.Wording{Name: row.Value("name"), Unit: row.Value("unit"), Singular: row.Value("singular")}
		if wording == (storage.Wording{}) {
			continue
		}
		label, language := byID[row.Value("id")], row.Value("language")
		label.ID = row.Value("id")
		_, translated := label.Translations[language]
		switch {
		case label.ID == "":
			row.refuse("id", "is missing")
		case translated || (language == "" && label.Wording != storage.Wording{}):
			row.refuse("id", "repeats an earlier label in the same language")
		case language == "":
			label.Wording = wording
		case label.Translations == nil:
			label.Translations = map[string]storage.Wording{language: wording}
		default:
			label.Translations[language] = wording
		}
		byID[label.ID] = label
	}
	return slices.SortedFunc(maps.Values(byID), func(a, b storage.Label) int { return strings.Compare(a.ID, b.ID) })
}
