package words

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/nicksnyder/go-i18n/v2/i18n/template"
	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Language words messages.
type Language struct {
	// Name is what its speakers call it.
	Name string
	tag  language.Tag
	// messages is nil for the English of the code.
	messages func() *i18n.Localizer
	// fallback has the messages that this lacks. After the last comes the English of the code.
	fallback *Language
}

// Source returns the English of the code, without a seller's changes.
func Source() *Language { return &Language{Name: "English", tag: language.English} }

// Tag returns the BCP 47 tag, such as "pt-PT".
func (l *Language) Tag() string { return l.tag.String() }

// RightToLeft reports the direction of the language's script.
func (l *Language) RightToLeft() bool {
	script, _ := l.tag.Script()
	return slices.Contains([]string{"Arab", "Hebr", "Thaa", "Syrc", "Nkoo", "Adlm"}, script.String())
}

// T is Say for one message.
func (l *Language) T(source string, values ...any) string { return l.Say(T(source, values...)) }

// Say returns plain text.
func (l *Language) Say(text Text) string {
	var said strings.Builder
	for i, sentence := range text {
		if i > 0 && !strings.HasSuffix(said.String(), "。") {
			said.WriteByte(' ')
		}
		for part := range pieces(l.pattern(sentence)) {
			if value, given := sentence.value(part.name); given && part.kind == placeholder {
				part.raw = l.Format(value)
			}
			said.WriteString(part.raw)
		}
	}
	return said.String()
}

// SayEach is Say for a list.
func (l *Language) SayEach(texts []Text) []string {
	said := make([]string, len(texts))
	for i, text := range texts {
		said[i] = l.Say(text)
	}
	return said
}

// Decimal is a number with a fixed count of digits after the point.
type Decimal struct {
	Value  float64
	Places int
}

// Format writes a placeholder's value.
func (l *Language) Format(value any) string {
	switch value := value.(type) {
	case Text:
		return l.Say(value)
	case translations:
		return value.in(l.tag)
	case int, int64:
		return message.NewPrinter(l.tag).Sprintf("%d", value)
	case Decimal:
		return message.NewPrinter(l.tag).Sprintf("%."+strconv.Itoa(value.Places)+"f", value.Value)
	}
	return fmt.Sprint(value)
}

// pattern returns the form of a message that suits its count, from the first language that has the message.
func (l *Language) pattern(sentence phrase) string {
	var count any
	if sentence.One != "" {
		count, _ = sentence.value(countName)
		if decimal, ok := count.(Decimal); ok {
			count = strconv.FormatFloat(decimal.Value, 'f', decimal.Places, 64)
		}
	}
	for source := l; source != nil && source.messages != nil && sentence.Key != ""; source = source.fallback {
		// The error is for a missing message, or for a missing plural form, in whose place "other" is given.
		found, _ := source.messages().Localize(&i18n.LocalizeConfig{MessageID: sentence.Key, PluralCount: count, TemplateParser: template.IdentityParser{}})
		if found != "" {
			return found
		}
	}
	if count != nil && fmt.Sprint(count) == "1" {
		return sentence.One
	}
	return sentence.Other
}
