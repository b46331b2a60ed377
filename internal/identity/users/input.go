package users

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

const maxNameLength = 200 // characters

// NormalizeName trims a person's name, which may be empty and in any script.
func NormalizeName(typed string) (string, error) {
	name := strings.TrimSpace(typed)
	if !utf8.ValidString(name) || strings.ContainsFunc(name, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) }) {
		return "", problem.Invalid("name", "The name must be one line of text.")
	}
	if utf8.RuneCountInString(name) > maxNameLength {
		return "", problem.Unfit("name", "The name can have at most {most} characters.", "most", maxNameLength)
	}
	return name, nil
}

// NormalizeLocale returns the language on offer that a tag stands for, such as de for de-AT. An empty tag stays so.
func (u *Users) NormalizeLocale(typed string) (string, error) {
	tag := u.Languages.Match(typed)
	if tag == "" && typed != "" {
		return "", problem.Unfit("locale", "The language must be one of {languages}, or empty.", "languages", strings.Join(u.Languages.Tags(), ", "))
	}
	return tag, nil
}
