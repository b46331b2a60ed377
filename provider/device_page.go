package provider

import (
	"net/http"
	"net/url"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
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

// usedDeviceCode returns the user code that a request shows or answers.
func usedDeviceCode(r *http.Request) string {
	if r.Method == http.MethodPost && !r.PostForm.Has("decision") {
		return ""
	}
	return grants.NormalUserCode(r.Form.Get("user_code"))
}

// devicePage serves both steps. The user signs in first, so that every guess at a code is someone's.
func (p *Provider) devicePage(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	typed := r.Form.Get("user_code")
	var err error
	switch {
	case r.PostForm.Has("decision"):
		err = p.decideDevice(w, r, caller)
	case typed == "":
		return p.deps.Pages.Render(w, r, "device", deviceCodePage{})
	default:
		err = p.askAboutDevice(w, r, caller, typed)
	}
	if err == nil {
		return nil
	}
	return p.deps.Pages.RenderRefusal(w, r, err, "device", func(refusal *problem.Problem) any {
		return deviceCodePage{UserCode: typed, Problem: refusal}
	})
}

// askAboutDevice asks even for a first-party client, because the code may have come from a stranger.
func (p *Provider) askAboutDevice(w http.ResponseWriter, r *http.Request, caller *guard.Caller, typed string) error {
	waiting, err := p.deps.DeviceCodes.Find(r.Context(), caller.User.ID, typed)
	if err != nil {
		return err
	}
	client, err := p.browserClient(r.Context(), waiting.ClientID)
	if err != nil {
		return err
	}
	page, err := p.consentPage(r.Context(), client, caller.User, clients.ScopesFor(client, caller.User, waiting.Scopes), waiting.Audience)
	if err != nil {
		return err
	}
	if page.Accounts, err = p.accountOptions(r.Context(), caller.User, client, ""); err != nil {
		return err
	}
	page.UserCode = grants.NormalUserCode(typed)
	page.Action, page.Request, page.Resume = devicePagePath, waiting.ID, devicePageFor(page.UserCode)
	web.KeepReply(w, false)
	return p.deps.Pages.Render(w, r, "consent", page)
}

func (p *Provider) decideDevice(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	ctx, id := r.Context(), r.PostForm.Get("request")
	if r.PostForm.Get("decision") != "allow" {
		if err := p.deps.DeviceCodes.Deny(ctx, id); err != nil {
			return err
		}
		return p.deps.Pages.Notify(w, r, web.Notice{Title: words.T("The device was not connected"), Text: words.T("It has no access to your account. You can close this page.")})
	}
	decided := decisionIn(r.PostForm)
	if !decided.isBy(caller) {
		return p.askAboutDevice(w, r, caller, r.PostForm.Get("user_code"))
	}
	waiting, err := p.deps.DeviceCodes.Unanswered(ctx, id)
	if err != nil {
		return err
	}
	client, err := p.browserClient(ctx, waiting.ClientID)
	if err != nil {
		return err
	}
	grant, err := p.admit(ctx, caller, client, decided.account, waiting.Scopes, waiting.Audience)
	if err != nil {
		return err
	}
	if err := p.remember(ctx, client, grant, decided); err != nil {
		return err
	}
	approval := sessions.Approval(caller.User, caller.Session)
	approval.TeamID = grant.TeamID
	if err := p.deps.DeviceCodes.Approve(ctx, id, approval, grant.Scopes); err != nil {
		return err
	}
	return p.deps.Pages.Notify(w, r, web.Notice{Title: words.T("The device is connected"), Text: words.T("You can close this page and go back to it.")})
}
