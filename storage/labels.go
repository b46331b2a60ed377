package storage

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Labels are what customers read in place of identifiers. The json tags are also the fields in the API.
type Labels struct {
	Meters   LabelSet `json:"meters,omitempty"`
	Features LabelSet `json:"features,omitempty"`
	Scopes   LabelSet `json:"scopes,omitempty"`
}

// Label names one meter, feature or scope.
type Label struct {
	// ID is the key in JSON.
	ID      string `json:"-" bson:"id"`
	Wording `bson:",inline"`
	// Translations are by language tag.
	Translations map[string]Wording `json:"translations,omitempty"`
}

// Wording is a label in one language.
type Wording struct {
	Name string `json:"name,omitempty"`
	// Unit is what a meter counts, in the plural. Singular is that word for an amount of 1.
	Unit     string `json:"unit,omitempty"`
	Singular string `json:"singular,omitempty"`
}

// LabelSet has each ID once, in order. Like Amounts, it is an object in JSON and an array in MongoDB.
type LabelSet []Label

// Get returns an ID's label, which says nothing if there is none.
func (s LabelSet) Get(id string) Label {
	if i := slices.IndexFunc(s, func(label Label) bool { return label.ID == id }); i >= 0 {
		return s[i]
	}
	return Label{ID: id}
}

// MarshalJSON implements json.Marshaler.
func (s LabelSet) MarshalJSON() ([]byte, error) {
	byID := make(map[string]Label, len(s))
	for _, label := range s {
		byID[label.ID] = label
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // the plan editor shows this text
	err := encoder.Encode(byID)
	return text.Bytes(), err
}

// UnmarshalJSON implements json.Unmarshaler. A string stands for a label that has only a name.
func (s *LabelSet) UnmarshalJSON(data []byte) error {
	var byID map[string]json.RawMessage
	if json.Unmarshal(data, &byID) != nil {
		return problem.Invalid("labels", "The meters, features and scopes of labels must each be an object, with a label for each identifier.")
	}
	*s = nil
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		label := Label{ID: id}
		decoder := json.NewDecoder(bytes.NewReader(byID[id]))
		decoder.DisallowUnknownFields()
		if json.Unmarshal(byID[id], &label.Name) != nil && decoder.Decode(&label) != nil {
			return problem.Invalid("labels", `The label of %.70q must be a string, or an object with only name, unit, singular and translations, such as {"name": "Audio", "unit": "seconds", "translations": {"de": {"name": "Ton"}}}.`, id)
		}
		*s = append(*s, label)
	}
	return nil
}
