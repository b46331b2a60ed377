package words

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Messages returns the English list, by key.
func Messages() (map[string]Message, error) {
	content, err := Shipped("en")
	if err != nil {
		return nil, err
	}
	english, err := readFile("en.yaml", content)
	messages := map[string]Message{}
	for _, e := range english.entries {
		messages[e.key] = Message{Key: e.key, One: e.forms["one"], Other: e.forms["other"]}
	}
	return messages, err
}

// Check returns the faults of a language's file, and the keys of the messages that it lacks.
func Check(path string, content []byte, english map[string]Message) (missing []string, err error) {
	read, err := readFile(path, content)
	if err != nil {
		return nil, err
	}
	left := maps.Clone(english)
	for _, e := range read.entries {
		delete(left, e.key)
	}
	return slices.Sorted(maps.Keys(left)), read.check(english)
}

func (f file) check(english map[string]Message) error {
	var faults []error
	for _, e := range f.entries {
		source, known := english[e.key]
		switch {
		case !known:
			faults = append(faults, f.fault(e.line, "there is no message %q: `tollgate messages` lists them", e.key))
		case source.One == "" && len(e.forms) > 1:
			faults = append(faults, f.fault(e.line, "the message %q has no plural forms", e.key))
		default:
			for _, form := range slices.Sorted(maps.Keys(e.forms)) {
				if err := source.admits(e.forms[form], form); err != nil {
					faults = append(faults, f.fault(e.line, "%v", err))
				}
			}
		}
	}
	return errors.Join(faults...)
}

// admits requires a translation to have the placeholders and tags of the English and no others. A form for particular counts may leave the count out.
func (m Message) admits(translation, form string) error {
	var wanted, found []string
	for part := range pieces(m.Other) {
		if part.kind != literal {
			wanted = append(wanted, part.raw)
		}
	}
	open := ""
	for part := range pieces(translation) {
		switch {
		case part.kind == literal && strings.ContainsAny(part.raw, "{}<>"):
			return fmt.Errorf("%q has a bracket that belongs to no placeholder or tag of the English", translation)
		case part.kind == literal:
		case !slices.Contains(wanted, part.raw):
			return fmt.Errorf("%s is not in the English, %q", part.raw, m.Other)
		case part.kind == opening && open == "":
			open = part.name
		case part.kind == closing && open == part.name:
			open = ""
		case part.kind != placeholder:
			return fmt.Errorf("%s is out of place in %q", part.raw, translation)
		}
		found = append(found, part.raw)
	}
	if open != "" {
		return fmt.Errorf("<%s> is not closed in %q", open, translation)
	}
	for _, raw := range wanted {
		if !slices.Contains(found, raw) && (raw != "{"+countName+"}" || form == "other") {
			return fmt.Errorf("%s is missing from %q", raw, translation)
		}
	}
	return nil
}
