package web

import (
	"context"
	"fmt"
	"html/template"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// contentSecurityPolicy has no form-action: Chrome applies it to every redirect
// that follows a form, and a sign-in ends wherever the client sends the browser.
const contentSecurityPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; " +
	"font-src 'self' data:; connect-src 'self'; base-uri 'none'; frame-ancestors 'none'"

const htmlType = "text/html; charset=utf-8"

// Pages mounts and renders HTML pages.
type Pages struct {
	Site Site
	// SameSite is for all ordinary pages: it refuses a form that another origin posts, and makes any other safe to repeat.
	// Handlers of both groups find the request's form parsed.
	SameSite Group
	// CrossSite is for the few endpoints that other sites post to by design.
	CrossSite Group
	Languages *words.Catalogue
	// Labels reads the current ones from the plan catalogue.
	Labels func(context.Context) (labels.Labels, error)

	renderer *renderer
	steps    *Steps
}

// ProviderLink starts a sign-in at an identity provider.
type ProviderLink struct {
	ID, Name, Path string
	// Logo is a data URL, or empty.
	Logo template.URL
}

// NewPages also mounts the static files and the page for unknown paths. The sign-in and sign-up pages offer providers.
func NewPages(router *Router, steps *Steps, languages *words.Catalogue, providers []ProviderLink) (*Pages, error) {
	files, err := loadAssets(router.site.Brand)
	if err != nil {
		return nil, err
	}
	pages := &Pages{Site: router.site, Languages: languages, steps: steps}
	if pages.renderer, err = newRenderer(router.site, files, languages, providers); err != nil {
		return nil, err
	}
	protection := http.NewCrossOriginProtection()
	// A proxy may rewrite Host, against which the check would otherwise compare Origin.
	if err := protection.AddTrustedOrigin(router.site.Origin); err != nil {
		return nil, fmt.Errorf("trust the issuer's origin: %w", err)
	}

	pages.CrossSite = Group{Router: router, Fail: pages.fail, Before: pages.prepare}
	pages.SameSite = Group{Router: router, Fail: pages.fail, Before: func(w http.ResponseWriter, r *http.Request) error {
		if protection.Check(r) != nil {
			return problem.Forbidden("This form was sent from another site, so nothing was done. Open the page yourself and try again.")
		}
		return pages.prepare(w, r)
	}}
	pages.SameSite = pages.Using(pages.SameSite, OneUse{})
	pages.SameSite.Revisit = func(*http.Request) string { return "/" }
	plain := Group{Router: router, Fail: pages.fail}
	plain.Open().Get("/static/{name}", files.serve)
	plain.NotFound(func(http.ResponseWriter, *http.Request) error {
		return problem.NotFound("There is no page at this address.")
	})
	return pages, nil
}

func (p *Pages) prepare(w http.ResponseWriter, r *http.Request) error {
	setPageHeaders(w)
	p.noteKept(r)
	switch {
	case r.Method != http.MethodPost || r.ContentLength == 0:
	case HasMediaType(r, FormType):
		if err := ReadForm(r); err != nil {
			return err
		}
	case r.URL.RawQuery == "": // so whatever the request means is in a body that we do not read
		return problem.Unfit("", "Send the parameters as {type}.", "type", FormType)
	}
	if r.ParseForm() != nil {
		return badlyEncoded()
	}
	p.noteAsked(w, r)
	return nil
}

func setPageHeaders(w http.ResponseWriter) {
	header := w.Header()
	header.Set("Cache-Control", "no-store")
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("X-Frame-Options", "DENY")
	// Not no-referrer, under which browsers post our own forms with "Origin: null".
	header.Set("Referrer-Policy", "same-origin")
}

// Render shows templates/pages/NAME.html.
func (p *Pages) Render(w http.ResponseWriter, r *http.Request, name string, data any) error {
	return p.render(w, r, http.StatusOK, name, data)
}

// RenderRefusal shows a form again after err refused it, with the refusal's status.
// withProblem returns the page's data. Any other error is returned for the error page.
func (p *Pages) RenderRefusal(w http.ResponseWriter, r *http.Request, err error, name string, withProblem func(*problem.Problem) any) error {
	if !problem.IsRefusal(err) {
		return err
	}
	request.From(r.Context()).Err = err
	refusal := problem.From(err)
	SetRetryAfter(w, refusal)
	return p.render(w, r, refusal.Status, name, withProblem(refusal))
}

// Notice is a page that only tells the user something.
type Notice struct {
	Title, Text words.Text
	// LinkPath and LinkText, if set, offer a way on.
	LinkPath string
	LinkText words.Text
}

// Notify shows a Notice.
func (p *Pages) Notify(w http.ResponseWriter, r *http.Request, notice Notice) error {
	return p.Render(w, r, "notice", notice)
}

func (p *Pages) render(w http.ResponseWriter, r *http.Request, status int, name string, data any) error {
	html, err := p.renderer.render(name, p.Language(r), data)
	if err != nil {
		return err
	}
	setPageHeaders(w)
	w.Header().Set("Content-Type", htmlType)
	w.WriteHeader(status)
	_, _ = w.Write(withFormIDs(html)) //nolint:gosec // html/template has escaped it; a browser that has gone cannot be told
	return nil
}

type errorPage struct {
	Title, Message words.Text
	RequestID      string
}

func (p *Pages) fail(w http.ResponseWriter, r *http.Request, err error) {
	p.noteKept(r) // the request may not have got as far as a page
	refusal := problem.From(err)
	page := errorPage{Title: errorTitle(refusal.Status), Message: refusal.Text(), RequestID: request.From(r.Context()).ID}
	if p.render(w, r, refusal.Status, "error", page) != nil {
		http.Error(w, refusal.Message, refusal.Status)
	}
}

func errorTitle(status int) words.Text {
	switch status {
	case http.StatusNotFound:
		return words.T("Page not found")
	case http.StatusForbidden:
		return words.T("Not allowed")
	case http.StatusTooManyRequests:
		return words.T("Too many attempts")
	case http.StatusServiceUnavailable:
		return words.T("Back in a moment")
	case http.StatusInternalServerError:
		return words.T("Something went wrong")
	}
	return words.T("This request cannot go on")
}
