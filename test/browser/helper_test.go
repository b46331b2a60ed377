package browser

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
)

// servePage serves one page on a port of its own.
func servePage(t *testing.T, body string) string {
	t.Helper()
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `<!doctype html><html lang="en"><title>Page</title>`+body)
	}))
	t.Cleanup(site.Close)
	return site.URL
}

// complaints collects what would have failed a test.
type complaints struct {
	testing.TB
	text string
}

func (c *complaints) Errorf(format string, args ...any) { c.text += fmt.Sprintf(format, args...) }

func TestTabNoticesAFaultyPage(t *testing.T) {
	t.Parallel()
	heard := &complaints{TB: t}
	t.Cleanup(func() { // after the tab's own
		if t.Skipped() {
			return
		}
		for _, fault := range []string{"scrolls sideways", "color-contrast", "dark on a phone", "Content Security Policy", "broken script"} {
			assert.Contains(t, heard.text, fault)
		}
		assert.NotContains(t, heard.text, "light on a desktop")
	})
	tab := chrome.New(heard)
	tab.Open(servePage(t, `<meta http-equiv="Content-Security-Policy" content="img-src 'none'">
		<style>div { width: 900px; height: 1px } @media (prefers-color-scheme: dark) { p { color: #222; background: #111 } }</style>
		<p>Hard to read</p><div></div><img src="/picture" alt=""><script>throw new Error("broken script")</script>`))
	tab.Inspect("faulty-fixture")
}

func TestTabFillsInAFormWithoutScripts(t *testing.T) {
	t.Parallel()
	tab := chrome.New(t)
	tab.DisableScripts()
	tab.Open(servePage(t, `<form><label>Name <input name="name" value="old"></label>
		<select name="plan"><option>Free<option value="pro">Professional</select>
		<label><input type="checkbox" name="agree">I agree</label><button>Save</button></form>
		<script>document.body.append("scripts ran")</script>`))
	tab.Fill("Name", "Test User")
	tab.Fill("plan", "Professional")
	tab.Press("I agree")
	tab.Click("Save")
	assert.Equal(t, "name=Test+User&plan=pro&agree=on", tab.URL().RawQuery)
	assert.Equal(t, http.StatusOK, tab.Status())
	assert.NotContains(t, tab.Text(), "scripts ran")
}
