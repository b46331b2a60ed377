package plans

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/pmezard/go-difflib/difflib"

	"github.com/tollgate-id/tollgate/storage"
)

const diffContext = 4

// DraftOf returns a version as a draft to edit, which leaves out what is retired.
func DraftOf(catalogue *storage.Catalogue) Draft {
	offered := Offered(catalogue)
	return Draft{DefaultPlan: offered.DefaultPlan, Plans: offered.Plans, CreditPacks: offered.CreditPacks, Labels: &offered.Labels}
}

// Text is the draft as indented JSON, with no difference between a plan's list that is empty and one that is left out.
func (d Draft) Text() string {
	if len(d.Plans) == 0 {
		return ""
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	// Indenting takes the square of the depth, which is unbounded until the draft has been checked.
	if !slices.ContainsFunc(d.Plans, func(plan storage.Plan) bool { return storage.CheckMetadata("", plan.Metadata) != nil }) {
		encoder.SetIndent("", "  ")
	}
	_ = encoder.Encode(Draft{DefaultPlan: d.DefaultPlan, Plans: withOwnLists(d.Plans), CreditPacks: d.CreditPacks, Labels: d.Labels}) // what was decoded always encodes
	return text.String()
}

// DiffLine is a line of a unified diff. Mark is "+", "-", " ", or "…" between two stretches.
type DiffLine struct{ Mark, Text string }

// Diff returns the lines that differ, with a few around them. It is empty if none does.
func (d Draft) Diff(after Draft) []DiffLine {
	split := func(draft Draft) []string {
		return strings.FieldsFunc(draft.Text(), func(r rune) bool { return r == '\n' })
	}
	old, changed := split(d), split(after)
	var lines []DiffLine
	add := func(mark string, texts []string) {
		for _, text := range texts {
			lines = append(lines, DiffLine{Mark: mark, Text: text})
		}
	}
	for i, stretch := range difflib.NewMatcher(old, changed).GetGroupedOpCodes(diffContext) {
		if i > 0 {
			add("…", []string{""})
		}
		for _, step := range stretch {
			if step.Tag == 'e' {
				add(" ", old[step.I1:step.I2])
				continue
			}
			add("-", old[step.I1:step.I2])
			add("+", changed[step.J1:step.J2])
		}
	}
	return lines
}

// Changes returns a version, and how it differs from the one before.
func (c *Catalogue) Changes(ctx context.Context, version int) (*storage.Catalogue, []DiffLine, error) {
	after, err := c.Version(ctx, version)
	before := &storage.Catalogue{}
	if err == nil && version > 1 {
		before, err = c.Version(ctx, version-1)
	}
	if err != nil {
		return nil, nil, err
	}
	return after, DraftOf(before).Diff(DraftOf(after)), nil
}
