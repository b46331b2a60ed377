package words_test

import (
	"html/template"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

const members = "{count} member|{count} members"

// open takes names and contents of files in turn.
func open(t *testing.T, files ...string) (*words.Catalogue, error) {
	t.Helper()
	folder := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		require.NoError(t, os.WriteFile(filepath.Join(folder, file[0]), []byte(file[1]), 0o600))
	}
	return words.Open(folder)
}

func TestTheFirstWishThatCanBeMetWins(t *testing.T) {
	t.Parallel()
	catalogue, err := open(t, "pt-PT.yaml", "", "zh-Hans.yaml", "")
	require.NoError(t, err)
	for wish, want := range map[string]string{
		"": "", "*": "", "und": "", "nl": "", "<script>": "", "de;q=0": "",
		"DE": "de", "de-AT": "de", "de_CH": "de", "pt-BR": "pt", "pt-PT": "pt-PT", "es-419": "es", "en-GB": "en", "zh-CN": "zh-Hans",
		"fr-CA de": "fr", "af ja": "ja", "klingon-x !! es": "es", "nl, de;q=0.5, ja;q=0.9": "ja", "??,fr;q=0.1": "fr",
		"ja " + strings.Repeat("nl ", 1e5): "ja", strings.Repeat("x", 1e5): "",
	} {
		assert.Equal(t, want, catalogue.Match(wish), "%.40s", wish)
	}
	assert.Equal(t, "fr", catalogue.Match("nl", "fr", "de"))
	assert.Equal(t, "en", catalogue.Choose("nl").Tag())
}

func TestPluralsNumbersAndDatesFollowTheLanguage(t *testing.T) {
	t.Parallel()
	catalogue, err := open(t,
		"pl.yaml", `"{count} members": {one: "członek", few: "{count} członkowie", other: "{count} członków"}`,
		"fr.yaml", `"{count} members": {one: "{count} membre", other: "{count} membres"}`,
		"ja.yaml", `{"Jan": "1月", "{day} {month} {year} // a date with a short month": "{year}年{month}{day}日"}`,
		"ar.yaml", "")
	require.NoError(t, err)
	for _, c := range []struct {
		tag   string
		count any
		want  string
	}{
		{"en", 0, "0 members"}, {"en", int64(1), "1 member"}, {"en", 1234567, "1,234,567 members"}, {"en", words.Decimal{Value: 1, Places: 1}, "1.0 members"},
		{"fr", 0, "0 membre"}, {"fr", words.Decimal{Value: 1.5, Places: 2}, "1,50 membre"}, {"fr", 1000000, "1\u00a0000\u00a0000 membres"},
		{"pl", 1, "członek"}, {"pl", 22, "22 członkowie"}, {"pl", 25, "25 członków"},
	} {
		assert.Equal(t, c.want, catalogue.Choose(c.tag).T(members, "count", c.count))
	}
	moment := time.Date(2031, 1, 3, 1, 4, 0, 0, time.FixedZone("", 2*3600))
	assert.Equal(t, "2 Jan 2031, 23:04 UTC", words.DateTime(moment).String())
	assert.Equal(t, "2031年1月2日", catalogue.Choose("ja").Say(words.Date(moment)))
	assert.True(t, catalogue.Choose("ar").RightToLeft())
	assert.False(t, catalogue.Choose("ja").RightToLeft())
}

func TestASellersFileLiesOverTheShippedOnes(t *testing.T) {
	t.Parallel()
	catalogue, err := open(t, "en.yaml", `"Sign in": Log in`, "de.yaml", `"Sign out": Tschüss`, "de-CH.yml", `"Save": Sichere`, "nl.yaml", "\ufeff_name: Nederlands\r\n", ".hidden", "{")
	require.NoError(t, err)
	assert.Equal(t, []string{"en", "de", "es", "fr", "pt", "ja", "de-CH", "nl"}, catalogue.Tags())
	assert.Equal(t, "Log in", catalogue.Choose("en").T("Sign in"))
	assert.Equal(t, "Sign in", words.T("Sign in").String(), "JSON and the console keep the English of the code")
	swiss, dutch := catalogue.Choose("de-CH"), catalogue.Choose("nl")
	assert.Equal(t, []string{"Sichere", "Tschüss", "Anmelden"}, []string{swiss.T("Save"), swiss.T("Sign out"), swiss.T("Sign in")})
	assert.Equal(t, []string{"Nederlands", "Log in", "1 member"}, []string{dutch.Name, dutch.T("Sign in"), dutch.T(members, "count", 1)})
	assert.Equal(t, "Deutsch", catalogue.Choose("de").Name)
}

func TestEveryShippedFileIsGoodAsASellersOwn(t *testing.T) {
	t.Parallel()
	english, err := words.Shipped("en")
	require.NoError(t, err)
	_, err = open(t, "nl.yaml", string(english))
	require.NoError(t, err)
	_, err = words.Shipped("../en")
	assert.ErrorContains(t, err, "choose from")
}

func TestABrokenFileIsRefusedWithItsLine(t *testing.T) {
	t.Parallel()
	const linked = `"To make a team, first <link>confirm your e-mail address</link>.": `
	for content, want := range map[string]string{
		`"Sign in": "open`:                      "",
		`"Sing in": x`:                          `there is no message "Sing in"`,
		`"Save": x`:                             "given twice",
		`"Sign in":`:                            "one line of text",
		`"Sign in": "a\nBcc: b"`:                "one line of text",
		`"Sign in": [a]`:                        "one line of text",
		`"Sign in": {one: a, other: b}`:         "has no plural forms",
		`"Sign in": <script>x</script>`:         "<script> is not in the English",
		`"Sign in": <img src=x onerror=y>`:      "a bracket",
		`"Sign in": "{{.Secret}}"`:              "a bracket",
		`"Join {team}": "Join {name}"`:          "{name} is not in the English",
		`"Join {team}": Join`:                   "{team} is missing",
		`"Join {team}": {team}`:                 "in quotes",
		`"{count} members": {one: a}`:           "other is missing",
		`"{count} members": {one: a, other: b}`: "{count} is missing",
		linked + "a <link>b":                    "not closed",
		linked + "a </link>b<link>":             "out of place",
		"---\n\"Sign in\": x":                   "one YAML document",
	} {
		_, err := open(t, "de.yaml", "\"Save\": Sichern\n"+content)
		assert.ErrorContains(t, err, "de.yaml:2: ", content)
		assert.ErrorContains(t, err, want, content)
	}
	for _, name := range []string{"german.yaml", "de.json", "und.yaml"} {
		_, err := open(t, name, "")
		assert.ErrorContains(t, err, name+": a file here is named for its language")
	}
	_, err := open(t, "de.yaml", "", "de.yml", "")
	assert.ErrorContains(t, err, "another file is for de")
}

func TestValuesStayText(t *testing.T) {
	t.Parallel()
	english := words.Source()
	html, err := english.HTML("Q&A: <link>{name}</link> {team}", "link", `/a?b="c"`, "name", "<b>{team}</b>", "team", english.Element("bdi", "<i>"))
	require.NoError(t, err)
	assert.Equal(t, template.HTML(`Q&amp;A: <a href="/a?b=&#34;c&#34;">&lt;b&gt;{team}&lt;/b&gt;</a> <bdi>&lt;i&gt;</bdi>`), html)
	_, err = english.HTML("<link>a</link>", "link", "javascript:alert(1)")
	assert.ErrorContains(t, err, "unsafe")
	_, err = english.HTML("Join {team}")
	assert.ErrorContains(t, err, "no value for {team}")

	catalogue, err := words.Open("")
	require.NoError(t, err)
	for _, text := range []string{"Sign in", "a|b // {c}"} {
		assert.Equal(t, text, catalogue.Choose("de").Say(words.Verbatim(text)))
	}
}
