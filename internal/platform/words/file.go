package words

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/language"
)

// nameKey is the entry of a file that names its language.
const nameKey = "_name"

// file is one language's messages, as YAML has them.
type file struct {
	path, name string
	entries    []entry
}

type entry struct {
	key  string
	line int
	// forms has "other", and any further plural forms.
	forms map[string]string
}

func (f file) fault(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", f.path, line, fmt.Sprintf(format, args...))
}

func readFile(path string, content []byte) (file, error) {
	read := file{path: path}
	var document, further yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(string(content)))
	if err := cmp.Or(unlessEnd(decoder.Decode(&document)), unlessEnd(decoder.Decode(&further))); err != nil {
		if located, ok := strings.CutPrefix(err.Error(), "yaml: line "); ok {
			return read, fmt.Errorf("%s:%s", path, located)
		}
		return read, read.fault(1, "%v", err)
	}
	if len(further.Content) > 0 {
		return read, read.fault(further.Line, "a file has one YAML document")
	}
	if len(document.Content) == 0 {
		return read, nil
	}
	root := document.Content[0]
	if root.Kind != yaml.MappingNode {
		return read, read.fault(root.Line, `write each message as "its English": "your words"`)
	}
	seen := map[string]bool{}
	for pair := range slices.Chunk(root.Content, 2) {
		key, value := pair[0], pair[1]
		forms, err := formsOf(value)
		switch {
		case err != nil:
			return read, read.fault(key.Line, "%v", err)
		case seen[key.Value]:
			return read, read.fault(key.Line, "the message %q is given twice", key.Value)
		case key.Value == nameKey:
			read.name = forms["other"]
		default:
			read.entries = append(read.entries, entry{key: key.Value, line: key.Line, forms: forms})
		}
		seen[key.Value] = true
	}
	return read, nil
}

func unlessEnd(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func formsOf(value *yaml.Node) (map[string]string, error) {
	pairs := []*yaml.Node{{Value: "other"}, value}
	if value.Kind == yaml.MappingNode {
		pairs = value.Content
	}
	forms := map[string]string{}
	for pair := range slices.Chunk(pairs, 2) {
		form, text := pair[0].Value, strings.TrimSpace(pair[1].Value)
		switch {
		case !slices.Contains([]string{"zero", "one", "two", "few", "many", "other"}, form):
			return nil, fmt.Errorf("%q is none of the plural forms zero, one, two, few, many and other: put a text that starts with { in quotes", form)
		case forms[form] != "":
			return nil, fmt.Errorf("the form %s is given twice", form)
		case pair[1].Kind != yaml.ScalarNode || pair[1].Tag == "!!null" || text == "" || strings.ContainsFunc(text, unicode.IsControl):
			return nil, errors.New("a message must be one line of text")
		}
		forms[form] = text
	}
	if forms["other"] == "" {
		return nil, errors.New("the plural form other is missing")
	}
	return forms, nil
}

// localizer fails for a language whose plural rules are not known, and then has no messages.
func (f file) localizer(tag language.Tag) (*i18n.Localizer, error) {
	var messages []*i18n.Message
	for _, e := range f.entries {
		messages = append(messages, &i18n.Message{
			ID: e.key, Zero: e.forms["zero"], One: e.forms["one"], Two: e.forms["two"], Few: e.forms["few"], Many: e.forms["many"], Other: e.forms["other"],
		})
	}
	bundle := i18n.NewBundle(tag)
	err := bundle.AddMessages(tag, messages...)
	return i18n.NewLocalizer(bundle, tag.String()), err
}
