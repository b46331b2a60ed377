// Package words puts what customers read into their language.
//
// A message is known by its English, which stands where it is used:
//
//	words.T("You have joined the team “{team}”.", "team", name)
//	words.T("{count} member|{count} members", "count", n)
//	words.T("Set // said of a password")
//
// A bar parts the singular from the plural, between which count chooses. What follows " // " is a note for translators.
package words

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/language"
)

const (
	noteMark  = " // "
	countName = "count"
)

// Text is sentences that wait for their reader's language. It is empty if there are none, and prints as English.
type Text []phrase

type phrase struct {
	Message
	// values alternates names and values.
	values []any
}

// Message is an entry of the catalogues.
type Message struct {
	// Key is the plural, or only, form with its note.
	Key string
	// One is the English singular, if there is one, and Other the plural or only form.
	One, Other string
}

// Parse reads a message as the code writes it.
func Parse(source string) Message {
	english, _, _ := strings.Cut(source, noteMark)
	if one, other, counted := strings.Cut(english, "|"); counted {
		return Message{Key: source[len(one)+1:], One: one, Other: other}
	}
	return Message{Key: source, Other: english}
}

// T returns a message, which must be a constant, with its placeholders' names and values in turn.
// Numbers and Texts among the values follow the language. Any other value stays as it is.
func T(source string, values ...any) Text { return Text{{Parse(source), values}} }

// Mark has a message listed for translation that is kept as a string, to be passed to T later, or that is in a problem
// of a package whose other problems are for programmers.
func Mark(source string) string { return source }

// Finished is for English that has been put together already. It is translated only if it is a message word for word.
func Finished(english string) Text { return Text{{Message: Message{Key: english, Other: english}}} }

// Verbatim is for what is the same in any language, such as a name.
func Verbatim(text string) Text {
	if text == "" {
		return nil
	}
	return Text{{Message: Message{Other: text}}}
}

// Translated is a seller's own text, with its translations by language tag.
func Translated(text string, byTag map[string]string) Text {
	if text == "" {
		return nil
	}
	return valueOnly(translations{text, byTag})
}

type translations struct {
	original string
	byTag    map[string]string
}

// in lets a language stand in for its regions, as pt does for pt-BR.
func (t translations) in(tag language.Tag) string {
	base, _ := tag.Base()
	return cmp.Or(t.byTag[tag.String()], t.byTag[base.String()], t.original)
}

// Number is a number by itself.
func Number(number int64) Text { return valueOnly(number) }

func valueOnly(value any) Text { return Text{{Message{Other: "{value}"}, []any{"value", value}}} }

// Join puts whole sentences one after another.
func Join(sentences ...Text) Text { return slices.Concat(sentences...) }

// Or returns the text, or otherwise if it is empty.
func (t Text) Or(otherwise Text) Text {
	if len(t) == 0 {
		return otherwise
	}
	return t
}

// String returns the English.
func (t Text) String() string {
	if len(t) == 0 {
		return ""
	}
	return Source().Say(t)
}

// MarshalText keeps JSON in English.
func (t Text) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

func (p phrase) value(name string) (any, bool) {
	for i := 0; i+1 < len(p.values); i += 2 {
		if p.values[i] == name {
			return p.values[i+1], true
		}
	}
	return nil, false
}
