package harness

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/require"
)

// Browser is a cookie jar that reads forms and follows redirects within the server. It runs no script.
type Browser struct {
	// Server is the node that gets the requests for the issuer. It may be changed between steps.
	Server *Server
	// Header goes with every request. It starts with an X-Forwarded-For of the browser's own.
	Header http.Header
	Jar    http.CookieJar
}

// ForwardedFor returns a header that makes a request seem to come from an address that no other test uses.
func ForwardedFor() http.Header {
	address := fmt.Sprintf("2001:db8:%x:%x::1", rand.N(1<<16), rand.N(1<<16)) //nolint:gosec // not a secret
	return http.Header{"X-Forwarded-For": {address}}
}

// Browser returns a browser with no cookies.
func (s *Server) Browser() *Browser {
	jar, _ := cookiejar.New(nil) // it cannot fail without options
	return &Browser{Server: s, Header: ForwardedFor(), Jar: jar}
}

// Page is where a browser came to rest: on a page, or at a redirect that leaves the server.
type Page struct {
	Reply
	URL *url.URL
	// Left is set if URL is outside the server, and was not fetched.
	Left bool
	DOM  *goquery.Document

	browser *Browser
}

// Open visits a URL, or a path on the server.
func (b *Browser) Open(t testing.TB, target string) *Page {
	t.Helper()
	return b.Do(t, Request{URL: target})
}

// Do makes a request with the browser's cookies, and follows redirects.
func (b *Browser) Do(t testing.TB, request Request) *Page {
	t.Helper()
	request.URL = b.Server.resolve(request.URL)
	for range 10 {
		header := b.Header.Clone()
		for name, values := range request.Header {
			header[name] = values
		}
		request.Header, request.URL = header, b.onNode(request.URL)
		reply, err := send(t.Context(), b.Jar, request)
		require.NoError(t, err)
		page := &Page{Reply: reply, browser: b}
		page.URL, err = url.Parse(request.URL)
		require.NoError(t, err)
		page.DOM, err = goquery.NewDocumentFromReader(strings.NewReader(reply.Body))
		require.NoError(t, err)

		location := reply.Header.Get("Location")
		if location == "" {
			return page
		}
		page.URL, err = page.URL.Parse(location)
		require.NoError(t, err)
		if page.Left = !strings.HasPrefix(b.onNode(page.URL.String()), b.Server.URL+"/"); page.Left {
			return page
		}
		request = Request{URL: page.URL.String()}
	}
	t.Fatal("too many redirects")
	return nil
}

func (b *Browser) onNode(target string) string {
	if rest, ok := strings.CutPrefix(target, b.Server.Issuer+"/"); ok {
		return b.Server.URL + "/" + rest
	}
	return target
}

// Text returns the page's text, with white space folded.
func (p *Page) Text() string { return strings.Join(strings.Fields(p.DOM.Find("body").Text()), " ") }

// Submit presses the first button whose text is button, having filled in its form with name, value pairs.
func (p *Page) Submit(t testing.TB, button string, pairs ...string) *Page {
	t.Helper()
	return p.browser.Do(t, p.FormRequest(t, button, pairs...))
}

// FormRequest returns the request that Submit would make, addressed to the issuer if it is for this server.
func (p *Page) FormRequest(t testing.TB, button string, pairs ...string) Request {
	t.Helper()
	pressed := p.DOM.Find("form button").FilterFunction(func(_ int, s *goquery.Selection) bool { return strings.TrimSpace(s.Text()) == button }).First()
	require.Equal(t, 1, pressed.Length(), "no button %q on %s (%d): %s", button, p.URL, p.Status, p.Text())
	form := pressed.Closest("form")
	values := filledIn(form)
	if name, ok := pressed.Attr("name"); ok {
		values.Set(name, pressed.AttrOr("value", ""))
	}
	for i := 0; i < len(pairs); i += 2 {
		require.NotZero(t, form.Find(fmt.Sprintf("[name=%q]", pairs[i])).Length(), "the form has no field %q", pairs[i])
		values.Set(pairs[i], pairs[i+1])
	}
	action, err := p.URL.Parse(cmp.Or(pressed.AttrOr("formaction", ""), form.AttrOr("action", "")))
	require.NoError(t, err)
	request := Request{Form: values}
	if !strings.EqualFold(form.AttrOr("method", ""), http.MethodPost) {
		action.RawQuery, request.Form = values.Encode(), nil
	}
	request.URL = action.String()
	if action.Host == p.URL.Host {
		request.URL = p.browser.Server.Issuer + strings.TrimPrefix(action.RequestURI(), p.browser.Server.path)
		request.Header = http.Header{"Sec-Fetch-Site": {"same-origin"}}
	}
	return request
}

func filledIn(form *goquery.Selection) url.Values {
	values := url.Values{}
	for _, field := range form.Find("input[name], textarea[name], select[name]").EachIter() {
		name := field.AttrOr("name", "")
		switch {
		case field.Is("[type=checkbox], [type=radio]"):
			if field.Is("[checked]") {
				values.Add(name, field.AttrOr("value", "on"))
			}
		case field.Is("textarea"):
			values.Add(name, field.Text())
		case field.Is("select"):
			values.Add(name, field.Find("option[selected]").AttrOr("value", field.Find("option").AttrOr("value", "")))
		default:
			values.Add(name, field.AttrOr("value", ""))
		}
	}
	return values
}

// Follow opens the first link whose text is text.
func (p *Page) Follow(t testing.TB, text string) *Page {
	t.Helper()
	link := p.DOM.Find("a[href]").FilterFunction(func(_ int, s *goquery.Selection) bool { return strings.TrimSpace(s.Text()) == text })
	require.NotZero(t, link.Length(), "no link %q on %s: %s", text, p.URL, p.Text())
	target, err := p.URL.Parse(link.AttrOr("href", ""))
	require.NoError(t, err)
	return p.browser.Open(t, target.String())
}

// SignIn fills in the login page.
func (p *Page) SignIn(t testing.TB, user User) *Page {
	t.Helper()
	return p.Submit(t, "Sign in", "email", user.Email, "password", user.Password)
}

// Callback requires that the browser was sent out of the server, and returns the query that it carries.
func (p *Page) Callback(t testing.TB) url.Values {
	t.Helper()
	require.True(t, p.Left, "still on %s (%d): %s", p.URL, p.Status, p.Text())
	return p.URL.Query()
}
