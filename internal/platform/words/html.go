package words

import (
	"fmt"
	"html/template"
	"slices"
	"strings"
)

// HTML is T for a template. The message's own text is escaped, and so is every value that is not template.HTML.
// Of its tags, strong and code stand for themselves, and any other is a link to the value of that name.
func (l *Language) HTML(source string, values ...any) (template.HTML, error) {
	sentence := phrase{Parse(source), values}
	var html strings.Builder
	for part := range pieces(l.pattern(sentence)) {
		value, given := sentence.value(part.name)
		switch {
		case part.kind == literal:
			html.WriteString(strings.ReplaceAll(strings.ReplaceAll(part.raw, "&", "&amp;"), "<", "&lt;"))
		case part.kind != placeholder && isStyle(part.name):
			html.WriteString(part.raw)
		case !given:
			return "", fmt.Errorf("the message %q has been given no value for %s", source, part.raw)
		case part.kind == placeholder:
			html.WriteString(l.escape(value))
		case part.kind == closing:
			html.WriteString("</a>")
		case !isSafeLink(value):
			return "", fmt.Errorf("the message %q has been given an unsafe address for %s", source, part.raw)
		case strings.HasPrefix(fmt.Sprint(value), "http"): // another site, for which nobody should lose a form that is half filled in
			html.WriteString(`<a href="` + template.HTMLEscapeString(fmt.Sprint(value)) + `" target="_blank">`)
		default:
			html.WriteString(`<a href="` + template.HTMLEscapeString(fmt.Sprint(value)) + `">`)
		}
	}
	return template.HTML(html.String()), nil //nolint:gosec // escaped piece by piece
}

// Element returns a value inside a tag that the code has chosen, for a placeholder.
func (l *Language) Element(tag string, value any) template.HTML {
	return template.HTML("<" + tag + ">" + l.escape(value) + "</" + tag + ">") //nolint:gosec // escaped
}

func (l *Language) escape(value any) string {
	if html, ok := value.(template.HTML); ok {
		return string(html)
	}
	return template.HTMLEscapeString(l.Format(value))
}

func isSafeLink(address any) bool {
	_, vouched := address.(template.URL)
	return vouched || slices.ContainsFunc([]string{"/", "https://", "http://", "mailto:"}, func(start string) bool {
		return strings.HasPrefix(strings.ToLower(fmt.Sprint(address)), start)
	})
}
