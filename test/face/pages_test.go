package face

import (
	"io/fs"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/static"
	"github.com/tollgate-id/tollgate/templates"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

func assertFace(t *testing.T, page *harness.Page) {
	t.Helper()
	assert.NotContains(t, strings.ToLower(page.Body), "tollgate", page.URL)
	for _, selector := range []string{
		`img[src*="brand-logo.svg"][alt="Example Speech"]`, `link[rel=icon][href*="brand-icon.svg"]`, `link[href*="colors.css"]`, `link[href*="custom.css"]`,
		`a[href="` + home + `"]:contains("Back to Example Speech")`, `a[href="` + terms + `"]`, `a[href="` + privacy + `"]`, `a[href="mailto:` + support + `"]`,
	} {
		assert.NotZero(t, page.DOM.Find(selector).Length(), "%s lacks %s", page.URL, selector)
	}
}

// crawl opens every page that links lead to, and returns how many there were.
func crawl(t *testing.T, browser *harness.Browser, paths ...string) int {
	seen := map[string]bool{}
	for ; len(paths) > 0; paths = paths[1:] {
		route, _, _ := strings.Cut(paths[0], "?")
		if seen[route] {
			continue
		}
		seen[route] = true
		page := browser.Open(t, paths[0])
		if page.Left || !strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") {
			continue
		}
		require.Less(t, page.Status, http.StatusInternalServerError, page.URL)
		assertFace(t, page)
		for _, link := range page.DOM.Find(`a[href^="/"]`).EachIter() {
			paths = append(paths, link.AttrOr("href", ""))
		}
	}
	return len(seen)
}

func (s shop) everyPage(t *testing.T) {
	assert.Greater(t, crawl(t, s.Browser(), "/login", "/pricing", "/absent", "/oauth2/authorize?client_id=absent", "/reset?token=dead", "/oauth2/logout"), 7)
	user := s.AddUser(t)
	s.Login(t, user)
	browser := s.signIn(t, user)
	assertFace(t, browser.Open(t, "/account/teams").Submit(t, "Create team", "name", "Studio"))
	assertFace(t, browser.Open(t, "/account/api-keys").Submit(t, "Create key", "name", "Laptop"))
	assertFace(t, browser.Open(t, "/account/security").Submit(t, "Set up an authenticator app"))
	assertFace(t, browser.Open(t, harness.NewAuthorization(harness.Partner()).Path()))
	assert.Greater(t, crawl(t, browser, "/account", "/device", "/admin"), 20)
	signedOut := browser.Open(t, "/account").Submit(t, "Sign out")
	assertFace(t, signedOut)

	served := func(selector, attribute string) harness.Reply {
		return s.Do(t, request{URL: signedOut.DOM.Find(selector).AttrOr(attribute, "")})
	}
	logo := served("header img", "src")
	assert.Equal(t, wideLogo, logo.Body)
	assert.Contains(t, logo.Header.Get("Content-Security-Policy"), "sandbox")
	assert.Regexp(t, "--brand: #ffcc00;.*--on-brand: #000000", served(`link[href*="colors.css"]`, "href").Body)
	assert.Equal(t, ":root { --radius: 0 }", served("link[rel=stylesheet]:last-of-type", "href").Body)
}

func (s shop) mails(t *testing.T) {
	email := providers.Address("example.com")
	s.post(t, "/api/register/signup", http.StatusOK, object{"email": email, "password": password})
	mail := s.mailbox.Await(t, email, "Confirm")
	for _, part := range []string{mail.Text, mail.HTML} {
		assert.NotContains(t, strings.ToLower(part), "tollgate")
		for _, want := range []string{"Example Speech", home, terms, privacy, support} {
			assert.Contains(t, part, want)
		}
	}
	assert.Contains(t, mail.HTML, "background:#ffcc00;color:#000000")
	assert.Contains(t, mail.Header.Get("Reply-To"), support)
	assert.Equal(t, wideLogo, s.Do(t, request{URL: regexp.MustCompile(`<img src="([^"]+)`).FindStringSubmatch(mail.HTML)[1]}).Body)
}

// eachSource visits the built-in templates and static files, which covers the pages that no walk reaches.
func eachSource(t *testing.T, visit func(name, text string)) {
	for _, files := range []fs.FS{templates.Files(), static.Files()} {
		require.NoError(t, fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			text, err := fs.ReadFile(files, name)
			visit(name, string(text))
			return err
		}))
	}
}

func TestNothingForCustomersNamesTheProduct(t *testing.T) {
	t.Parallel()
	eachSource(t, func(name, text string) {
		if !strings.Contains(name, "admin") {
			assert.NotContains(t, strings.ToLower(text), "tollgate", name)
		}
	})
	messages, err := words.Messages()
	require.NoError(t, err)
	for _, message := range messages {
		assert.NotContains(t, strings.ToLower(message.Other), "tollgate")
	}
}

func TestEveryPasswordCanBeShownAndEverySecretCopied(t *testing.T) {
	t.Parallel()
	eachSource(t, func(name, text string) {
		for _, field := range regexp.MustCompile(`<input id="(\w+)"[^>]* type="password"`).FindAllStringSubmatch(text, -1) {
			assert.Contains(t, text, `{{template "show-password" "`+field[1]+`"}}`, name)
		}
		for _, well := range regexp.MustCompile(`class="well[^"]*" id="([\w-]+)"`).FindAllStringSubmatch(text, -1) {
			assert.Contains(t, text, `{{template "copy" "`+well[1]+`"}}`, name)
		}
	})
}

func TestWhatCannotBeUndoneIsAskedFirst(t *testing.T) {
	t.Parallel()
	// These pages are themselves the question, or their buttons can be undone.
	exempt := regexp.MustCompile(`pages/(account/(access|delete)|team/(delete|leave|remove)|admin/plans)\.html|layouts/controls\.html|End sessions|Disable endpoint`)
	eachSource(t, func(name, text string) {
		for _, button := range regexp.MustCompile(`<button class="button danger.*`).FindAllString(text, -1) {
			assert.Regexp(t, exempt, name+" "+button, `use the template "confirm"`)
		}
	})
}
