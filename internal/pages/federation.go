package pages

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/tollgate-id/tollgate/internal/identities"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/keys"
)

// Both cookies hold the secret that binds a trip to its browser. The second also comes with a POST from another site.
const (
	tripCookie       = "federation"
	postedTripCookie = "federation_post"
)

// Federation is the pages for signing in through an identity provider, and for linking one.
type Federation struct {
	Pages      *web.Pages
	Account    *web.Area
	Login      *Login
	Finisher   *Finisher
	Identities *identities.Identities
}

// Mount adds the pages, and the providers' buttons.
func (f *Federation) Mount() {
	for _, provider := range f.Identities.Providers() {
		if provider.InBrowser {
			f.Pages.Providers = append(f.Pages.Providers, web.ProviderLink{ID: provider.ID, Name: provider.Name, Path: "/federation/" + provider.ID + "/start"})
		}
	}
	f.Pages.SameSite.Get("/federation/{provider}/start", f.start)
	f.Pages.CrossSite.Handle("/federation/{provider}/callback", f.callback, http.MethodGet)
	f.Pages.CrossSite.Post("/federation/{provider}/callback", f.postedCallback)
	f.mountPending()
	f.mountAccount()
}

func callbackPath(provider *identities.Provider) string {
	return "/federation/" + provider.ID + "/callback"
}

func (f *Federation) provider(id string) (*identities.Provider, error) {
	provider, err := f.Identities.Provider(id)
	if err == nil && !provider.InBrowser {
		return nil, problem.NotFound("This identity provider is set up for apps only.")
	}
	return provider, err
}

// signedIn returns the browser's session, or nil.
func (f *Federation) signedIn(r *http.Request) (*sessions.Current, error) {
	current, err := f.Finisher.Browser.Current(r)
	if errors.Is(err, sessions.ErrSignedOut) {
		return nil, nil
	}
	return &current, err
}

func (f *Federation) start(w http.ResponseWriter, r *http.Request) error {
	provider, err := f.provider(web.PathValue(r, "provider"))
	if err != nil {
		return err
	}
	current, err := f.signedIn(r)
	if err != nil {
		return err
	}
	next := web.Next(r)
	if err := f.depart(w, r, provider, identities.Purpose{Next: next, Afresh: current != nil || next == confirmLinkPath}); err != nil {
		return f.refuse(w, r, err, next)
	}
	return nil
}

func (f *Federation) depart(w http.ResponseWriter, r *http.Request, provider *identities.Provider, purpose identities.Purpose) error {
	// The secret is kept, so that trips in several tabs do not undo each other.
	browser := f.browserSecret(r)
	if fresh := keys.NewSecret(); len(browser) != len(fresh) {
		browser = fresh
	}
	site := f.Pages.Site
	address, err := f.Identities.Depart(r.Context(), provider, browser, site.URL(callbackPath(provider)), purpose)
	if err != nil {
		return err
	}
	http.SetCookie(w, site.NewCookie(tripCookie, browser, identities.BrowserTTL))
	if provider.PostsCallback() {
		cookie := site.NewCookie(postedTripCookie, browser, identities.BrowserTTL) //nolint:gosec // it has to cross sites
		cookie.SameSite, cookie.Secure = http.SameSiteNoneMode, true
		http.SetCookie(w, cookie)
	}
	web.RedirectTo(w, address)
	return nil
}

func (f *Federation) browserSecret(r *http.Request) string {
	return cmp.Or(f.Pages.Site.Cookie(r, tripCookie), f.Pages.Site.Cookie(r, postedTripCookie))
}

func (f *Federation) postedCallback(w http.ResponseWriter, r *http.Request) error {
	provider, err := f.provider(web.PathValue(r, "provider"))
	if err != nil {
		return err
	}
	if !provider.PostsCallback() {
		return problem.Invalid("", "%s does not answer with a form.", provider.Name)
	}
	if err := f.Identities.Hold(r.Context(), provider, f.browserSecret(r), r.PostForm); err != nil {
		return f.refuse(w, r, err, "")
	}
	f.Pages.Site.Redirect(w, callbackPath(provider)+"?state="+url.QueryEscape(r.PostForm.Get("state")))
	return nil
}

func (f *Federation) callback(w http.ResponseWriter, r *http.Request) error {
	provider, err := f.provider(web.PathValue(r, "provider"))
	if err != nil {
		return err
	}
	current, err := f.signedIn(r)
	if err != nil {
		return err
	}
	identity, purpose, err := f.Identities.Return(r.Context(), provider, f.browserSecret(r), r.Form)
	if purpose.LinkSessionID != "" {
		if current == nil || current.Session.ID != purpose.LinkSessionID {
			return f.refuse(w, r, problem.Forbidden("You were signed out meanwhile, so nothing was linked."), identitiesPath)
		}
		if err == nil {
			err = f.Identities.Link(r.Context(), current.User.ID, identity)
		}
		return f.reportLink(w, r, err)
	}
	if err == nil {
		err = f.arrive(w, r, identity, identities.Arrival{Next: purpose.Next, OfferEmail: true, AskFirst: purpose.Afresh})
	}
	if err != nil {
		return f.refuse(w, r, err, purpose.Next)
	}
	return nil
}

func (f *Federation) arrive(w http.ResponseWriter, r *http.Request, identity identities.Verified, arrival identities.Arrival) error {
	next := arrival.Next
	// An identity that was meant to prove a link, and is itself new, takes over where that link was headed.
	if next == confirmLinkPath {
		waiting, err := f.pending(r)
		if err != nil && !problem.IsRefusal(err) {
			return err
		}
		arrival.Next = waiting.Next
	}
	outcome, err := f.Identities.Arrive(r.Context(), identity, arrival)
	if err != nil {
		return err
	}
	if outcome.Pending == nil {
		return f.Finisher.Finish(w, r, outcome.Proof, next)
	}
	return f.proceed(w, r, outcome)
}

// refuse goes back to the login page, also for a provider's outage: the other ways in still work.
func (f *Federation) refuse(w http.ResponseWriter, r *http.Request, err error, next string) error {
	r.PostForm = nil // a callback's fields are not the login form's
	return f.Login.Refuse(w, r, showable(err), next)
}

func showable(err error) error {
	shown := *problem.From(err)
	switch shown.Code {
	case identities.CodeUnavailable:
		shown.Status = http.StatusFailedDependency
	case identities.CodeCancelled:
		shown.Status = http.StatusOK
	default:
		return err
	}
	return fmt.Errorf("%w: %w", &shown, err)
}
