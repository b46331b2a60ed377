package languages

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

const plans = `{"defaultPlan": "p1", "plans": [{"id": "p1", "name": "P1", "quota": {"m1": 1500}, "maxSessions": 9, "maxMembers": 5, "rateLimits": [{"limit": 10, "per": "1s"}]}]}`

// unworded returns the words of a text that are outside all brackets, but for names: here, those have a digit or an @, or are a scope.
func unworded(text string) []string {
	for inner := regexp.MustCompile(`⟦[^⟦⟧]*⟧`); inner.MatchString(text); {
		text = inner.ReplaceAllString(text, " ")
	}
	return regexp.MustCompile(`\pL{2,}`).FindAllString(regexp.MustCompile(`\S*[\d@]\S*|subscription`).ReplaceAllString(text, ""), -1)
}

// everyPage finds what reading the source cannot: words from Go that a template prints without say.
func (s suite) everyPage(t *testing.T) {
	file := filepath.Join(t.TempDir(), "plans.json")
	require.NoError(t, os.WriteFile(file, []byte(plans), 0o600))
	s.Run(t, "", "plan", "save", file)
	user, browser := s.AddUser(t, "--name", "U1", "--locale", "nl"), s.browserIn("nl")
	browser.Header.Set("User-Agent", "Mozilla/5.0 (Windows NT 10.0; rv:128.0) Gecko/20100101 Firefox/128.0")
	seen, waiting := map[string]bool{}, []string{"/nowhere", "/signup", "/device", "/reset?token=1", "/account/delete"}
	check := func(page *harness.Page) {
		page.DOM.Find(`a[href^="/"]`).Each(func(_ int, link *goquery.Selection) { waiting = append(waiting, link.AttrOr("href", "")) })
		shown := page.DOM.Clone()
		shown.Find("code, option[lang]").Remove()
		shown.Find("*").AppendHtml(" ")
		assert.Empty(t, unworded(shown.Text()), page.URL.Path)
	}
	check(signIn(t, browser.Open(t, "/login"), harness.User{Email: user.Email, Password: "wrong"}))
	check(signIn(t, browser.Open(t, harness.NewAuthorization(harness.Partner()).Path()), user))
	check(press(t, browser.Open(t, "/account/api-keys"), "Create key", "name", "K1"))
	team := press(t, browser.Open(t, "/account/teams"), "Create team", "name", "T1")
	check(press(t, team, "Send invitation", "email", "colleague@example.com"))
	invitation := s.box.Await(t, "colleague@example.com", "⟦You are invited")
	assert.Empty(t, unworded(invitation.Text))
	check(s.browserIn("nl").Open(t, invitation.Link(t, "/invitation")))

	for len(waiting) > 0 {
		path, _, _ := strings.Cut(waiting[0], "?next=")
		if waiting = waiting[1:]; !seen[path] && !strings.HasSuffix(path, ".csv") {
			seen[path] = true
			check(browser.Open(t, path))
		}
	}
	assert.Greater(t, len(seen), 25)
}
