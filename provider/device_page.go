package provider

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/web"
)

type deviceCodePage struct {
	UserCode string
	Problem  *problem.Problem
}

func devicePageFor(userCode string) string {
	if userCode == "" {
		return devicePagePath
	}
	return devicePagePath + "?user_code=" + url.QueryEscape(userCode)
}

// devicePage serves both steps. The user signs in first, so that every guess at a code is someone's.
func (p *Provider) devicePage(w http.ResponseWriter, r *http.Request) error {
	typed := r.Form.Get("user_code")
	current, err := p.deps.Browser.Current(r)
	switch {
	case errors.Is(err, sessions.ErrSignedOut):
		p.site.Redirect(w, web.WithNext(web.LoginPath, devicePageFor(typed)))
		return nil
	case err != nil:
		return err
	case r.PostForm.Has("decision"):
		err = p.decideDevice(w, r, current)
	case typed == "":
		return p.deps.Pages.Render(w, "device", deviceCodePage{})
	default:
		err = p.askAboutDevice(w, r, current, typed)
	}
	if err == nil {
		return nil
	}
	return p.deps.Pages.RenderRefusal(w, r, err, "device", func(refusal *problem.Problem) any {
		return deviceCodePage{UserCode: typed, Problem: refusal}
	})
}

// askAboutDevice asks even for a first-party client, because the code may have come from a stranger.
func (p *Provider) askAboutDevice(w http.ResponseWriter, r *http.Request, current sessions.Current, typed string) error {
	waiting, err := p.deps.Devices.Find(r.Context(), current.User.ID, typed)
	if err != nil {
		return err
	}
	client, err := p.browserClient(r.Context(), waiting.ClientID)
	if err != nil {
		return err
	}
	page := p.consentPage(client, current.User, clients.ScopesFor(client, current.User, waiting.Scopes), waiting.Audience)
	page.UserCode = grants.NormalUserCode(typed)
	page.Action, page.Request, page.Resume = devicePagePath, waiting.ID, devicePageFor(page.UserCode)
	return p.deps.Pages.Render(w, "consent", page)
}

func (p *Provider) decideDevice(w http.ResponseWriter, r *http.Request, current sessions.Current) error {
	ctx, id := r.Context(), r.PostForm.Get("request")
	if r.PostForm.Get("decision") != "allow" {
		if err := p.deps.Devices.Deny(ctx, id); err != nil {
			return err
		}
		return p.deps.Pages.Notify(w, web.Notice{Title: "The device was not connected", Text: "It has no access to your account. You can close this page."})
	}
	// Another tab may have signed someone else in since the page was shown.
	if r.PostForm.Get("user") != current.User.ID {
		return p.askAboutDevice(w, r, current, r.PostForm.Get("user_code"))
	}
	waiting, err := p.deps.Devices.Unanswered(ctx, id)
	if err != nil {
		return err
	}
	client, err := p.browserClient(ctx, waiting.ClientID)
	if err != nil {
		return err
	}
	scopes := clients.ScopesFor(client, current.User, waiting.Scopes)
	if err := p.deps.Tokens.Admit(ctx, current.User, client, scopes); err != nil {
		return err
	}
	if err := p.deps.Consents.Remember(ctx, current.User.ID, client, scopes, waiting.Audience); err != nil {
		return err
	}
	if err := p.deps.Devices.Approve(ctx, id, current.Approve(), scopes); err != nil {
		return err
	}
	return p.deps.Pages.Notify(w, web.Notice{Title: "The device is connected", Text: "You can close this page and go back to it."})
}
