package words

import (
	"strings"
	"testing"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/language"
)

// FuzzLanguageFile wants a translation that passes the check to give a page the English's markup, and no other.
func FuzzLanguageFile(f *testing.F) {
	const source = "Read <terms>the terms</terms>, <strong>{name}</strong>."
	f.Add([]byte(`"` + source + `": "<strong>{name}</strong> & <terms>Regeln</terms>"`))
	f.Add([]byte("_name: Deutsch\n\"" + source + "\": {one: a, other: '<terms>{name}'}\n---\n"))
	english := map[string]Message{Parse(source).Key: Parse(source)}
	ours := strings.NewReplacer(`<a href="/terms">`, "", "</a>", "", "<strong>", "", "</strong>", "")
	f.Fuzz(func(t *testing.T, content []byte) {
		read, err := readFile("de.yaml", content)
		if err != nil || read.check(english) != nil {
			return
		}
		messages, err := read.localizer(language.German)
		require.NoError(t, err)
		german := &Language{tag: language.German, messages: func() *i18n.Localizer { return messages }}
		html, err := german.HTML(source, "terms", "/terms", "name", "<b>")
		require.NoError(t, err)
		require.Contains(t, html, "&lt;b&gt;")
		require.NotContains(t, ours.Replace(string(html)), "<")
	})
}

func FuzzAcceptLanguage(f *testing.F) {
	for _, seed := range []string{"de-CH, fr;q=0.9, *;q=0.5", "pt-BR en", "x-a,;q=,zh-Hant-u-co-pinyin"} {
		f.Add(seed)
	}
	catalogue, err := Open("")
	require.NoError(f, err)
	offered := append(catalogue.Tags(), "")
	f.Fuzz(func(t *testing.T, wish string) { require.Contains(t, offered, catalogue.Match(wish)) })
}
