package web

import (
	"net/http"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

const (
	// UILocales is the parameter by which an app, or any link, asks for languages (OpenID Connect Core, section 3.1.2.1).
	UILocales = "ui_locales"
	// languageCookie carries the answer from page to page, for as long as a sign-in may take.
	languageCookie = "language"
	languageTTL    = 24 * time.Hour
)

// NoteLanguages passes the browser's languages on to whatever the request causes, such as a mail.
func NoteLanguages(r *http.Request) {
	request.From(r.Context()).Languages.Accepted = r.Header.Get("Accept-Language")
}

// noteAsked keeps to the language that this request or an earlier one has asked for.
func (p *Pages) noteAsked(w http.ResponseWriter, r *http.Request) {
	if asked := p.Languages.Match(r.Form.Get(UILocales)); asked != "" {
		p.AskFor(w, r, asked)
	}
}

func (p *Pages) noteKept(r *http.Request) {
	NoteLanguages(r)
	if wishes := &request.From(r.Context()).Languages; wishes.Asked == "" {
		wishes.Asked = p.Site.Cookie(r, languageCookie)
	}
}

// AskFor has this page and those after it shown in a language. An empty tag leaves the choice to the user and their browser again.
func (p *Pages) AskFor(w http.ResponseWriter, r *http.Request, tag string) {
	wishes := &request.From(r.Context()).Languages
	if tag != "" {
		http.SetCookie(w, p.Site.NewCookie(languageCookie, tag, languageTTL))
	} else {
		p.EndAsking(w, r)
	}
	wishes.Asked = tag
}

// EndAsking makes this page the last in the language that was asked for.
func (p *Pages) EndAsking(w http.ResponseWriter, r *http.Request) {
	if request.From(r.Context()).Languages.Asked != "" {
		http.SetCookie(w, p.Site.NewCookie(languageCookie, "", -time.Second))
	}
}

// Language returns the language of the page that answers a request. The console's is English.
func (p *Pages) Language(r *http.Request) *words.Language {
	info := request.From(r.Context())
	if section, _, _ := strings.Cut(strings.TrimPrefix(info.Route, "/"), "/"); section == "admin" || section == "setup" {
		return words.Source()
	}
	// An open page has had no reason to ask who is there, and one about an outage must not wait for the store again.
	if info.UserID == "" && info.Languages.Asked == "" && p.Site.Cookie(r, sessionCookie) != "" && (info.Err == nil || problem.IsRefusal(info.Err)) {
		aside := r.WithContext(request.With(r.Context(), &request.Info{IP: info.IP}))
		if caller, err := p.steps.Browser.Caller(aside); err == nil {
			info.Languages.Setting = caller.User.Locale
		}
	}
	return p.Languages.For(r.Context(), info.Languages.Setting)
}
