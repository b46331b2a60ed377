package pages

import (
	"cmp"
	"fmt"
	"html/template"
	"net/http"
	"net/url"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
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
	Identities *external.Identities
}

// ProviderLinks returns the buttons of the providers that a browser can use.
func ProviderLinks(providers []*external.Provider) (links []web.ProviderLink) {
	for _, provider := range providers {
		if provider.InBrowser {
			links = append(links, web.ProviderLink{
				ID: provider.ID, Name: provider.Name, Path: "/federation/" + provider.ID + "/start",
				Logo: template.URL(provider.Logo), //nolint:gosec // the config made it from an image
			})
		}
	}
	return links
}

// Mount adds the pages.
func (f *Federation) Mount() {
	f.Pages.SameSite.Open().Get("/federation/{provider}/start", f.start)
	state := web.OneUse{Value: func(r *http.Request) string { return r.Form.Get("state") }, ByGet: true}
	f.Pages.Using(f.Pages.CrossSite, state).Open().Handle("/federation/{provider}/callback", f.callback, http.MethodGet)
	f.Pages.CrossSite.Open().Post("/federation/{provider}/callback", f.postedCallback)
	f.mountPending()
	f.mountAccount()
}

func callbackPath(provider *external.Provider) string {
	return "/federation/" + provider.ID + "/callback"
}

func (f *Federation) provider(id string) (*external.Provider, error) {
	provider, err := f.Identities.Provider(id)
	if err == nil && !provider.InBrowser {
		return nil, problem.NotFound("This identity provider is set up for apps only.")
	}
	return provider, err
}

func (f *Federation) start(w http.ResponseWriter, r *http.Request) error {
	provider, err := f.provider(web.PathValue(r, "provider"))
	if err != nil {
		return err
	}
	caller, err := f.Finisher.Browser.Visitor(r)
	if err != nil {
		return err
	}
	next := web.Next(r)
	if err := f.depart(w, r, provider, external.Purpose{Next: next, Afresh: caller != nil || next == confirmLinkPath}); err != nil {
		return f.refuse(w, r, err, next)
	}
	return nil
}

func (f *Federation) depart(w http.ResponseWriter, r *http.Request, provider *external.Provider, purpose external.Purpose) error {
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
	http.SetCookie(w, site.NewCookie(tripCookie, browser, external.BrowserTTL))
	if provider.PostsCallback() {
		cookie := site.NewCookie(postedTripCookie, browser, external.BrowserTTL) //nolint:gosec // it has to cross sites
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
		return problem.Unfit("", "{provider} does not answer with a form.", "provider", provider.Name)
	}
	// Only the GET has the cookies to tell a repeat from a stranger, so it is left to refuse.
	if err := f.Identities.Hold(r.Context(), provider, f.browserSecret(r), r.PostForm); err != nil && !problem.Has(err, external.CodeExpired) {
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
	caller, err := f.Finisher.Browser.Visitor(r)
	if err != nil {
		return err
	}
	identity, purpose, err := f.Identities.Return(r.Context(), provider, f.browserSecret(r), r.Form)
	if purpose.Next != "" {
		web.KeepReply(w, true) // the trip is used up, and even a refusal's page holds the way on
	}
	if purpose.LinkSessionID != "" {
		if err == nil {
			err = f.Identities.LinkReturned(r.Context(), caller, purpose, identity)
		}
		if !purpose.IsLinkFor(caller) {
			return f.refuse(w, r, err, IdentitiesPath)
		}
		f.Finisher.Browser.Keep(w, caller)
		return f.reportLink(w, r, err)
	}
	if err == nil {
		// A link can lead straight to a provider, so a new person may not have seen the terms yet.
		err = f.arrive(w, r, identity, external.Arrival{Next: purpose.Next, OfferEmail: true, AskFirst: purpose.Afresh, AcceptTerms: new(false)})
	}
	if err != nil {
		return f.refuse(w, r, err, purpose.Next)
	}
	return nil
}

func (f *Federation) arrive(w http.ResponseWriter, r *http.Request, identity external.Verified, arrival external.Arrival) error {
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
	case external.CodeUnavailable:
		shown.Status = http.StatusFailedDependency
	case external.CodeCancelled:
		shown.Status = http.StatusOK
	default:
		return err
	}
	return fmt.Errorf("%w: %w", &shown, err)
}
