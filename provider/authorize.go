package provider

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// authorizationTTL is as long as a sign-up link lasts, which resumes the request that led to it.
const authorizationTTL = 24 * time.Hour

// errNeedsLogin reports that the user must sign in before the request can go on.
var errNeedsLogin = errors.New("the user must sign in")

// authorize starts a request. It goes on through the login and consent pages
// as needed, each of which comes back to proceed, and ends at the callback.
func (p *Provider) authorize(w http.ResponseWriter, r *http.Request) error {
	if isPushed(r) {
		return p.authorizePushed(w, r)
	}
	client, target, err := p.findCallback(r.Context(), r.Form)
	if err != nil {
		return err
	}
	if client.RequirePAR {
		return p.answerError(w, r, target, invalidRequest("This client must push its authorization requests."))
	}
	pending, err := p.parseAuthorization(r.Context(), clientRequest{client: client, form: r.Form}, target)
	if err != nil {
		return p.answerError(w, r, target, err)
	}
	if r.Method == http.MethodGet {
		return p.proceed(w, r, client, pending, decision{})
	}
	// A POST from another site comes without our cookie; the GET that follows has it.
	sealed, err := p.authorizations.SealJSON(pending)
	if err != nil {
		return err
	}
	p.site.Redirect(w, resumePathFor(sealed))
	return nil
}

func resumePathFor(sealed string) string { return resumePath + "?request=" + sealed }

func (p *Provider) resume(w http.ResponseWriter, r *http.Request) error {
	client, pending, err := p.openAuthorization(r.Context(), r.Form.Get("request"))
	if err != nil {
		return err
	}
	return p.proceed(w, r, client, pending, decision{})
}

// openAuthorization checks the client again, as it may have changed while the user was away.
func (p *Provider) openAuthorization(ctx context.Context, sealed string) (*storage.Client, *authorization, error) {
	var pending authorization
	if p.authorizations.OpenJSON(sealed, &pending) != nil || p.deps.Now().Sub(pending.CreatedAt) > authorizationTTL {
		return nil, nil, problem.Invalid("request", "This sign-in has expired. Go back to the app and start again.")
	}
	client, err := p.browserClient(ctx, pending.ClientID)
	if err != nil {
		return nil, nil, err
	}
	pending.Scopes = clients.AllowedScopes(client, pending.Scopes)
	return client, &pending, checkRegistered(client, pending.RedirectURI)
}

// Waiting tells the login page about the authorization request that its next
// path resumes. Both results are empty if there is none.
func (p *Provider) Waiting(ctx context.Context, next string) (clientName, loginHint string) {
	sealed, isResume := strings.CutPrefix(next, resumePathFor(""))
	if !isResume {
		return "", ""
	}
	client, pending, err := p.openAuthorization(ctx, sealed)
	if err != nil {
		return "", "" // resuming will say what is wrong
	}
	return client.DisplayName(), pending.LoginHint
}

func (p *Provider) proceed(w http.ResponseWriter, r *http.Request, client *storage.Client, pending *authorization, decided decision) error {
	p.deps.Pages.AskFor(w, r, pending.Language)
	if err := p.advance(w, r, client, pending, decided); err != nil {
		return p.answerError(w, r, pending.callback, err)
	}
	return nil
}

func (p *Provider) advance(w http.ResponseWriter, r *http.Request, client *storage.Client, pending *authorization, decided decision) error {
	if pending.hasPrompt(promptCreate) {
		pending.Prompts = slices.DeleteFunc(pending.Prompts, func(prompt string) bool { return prompt == promptCreate })
		return p.detour(w, signUpPath, pending)
	}
	caller, err := p.signedInFor(r, pending)
	if errors.Is(err, errNeedsLogin) {
		return p.askToSignIn(w, pending)
	}
	if err != nil {
		return err
	}
	grant, err := p.grantFor(r.Context(), caller, client, pending, decided)
	if err != nil {
		return err
	}
	if grant == nil {
		return p.askForConsent(w, r, client, pending, caller.User, "account_selection_required")
	}
	grant.KeyThumbprint = pending.KeyThumbprint
	consented, err := p.settleConsent(r.Context(), client, pending, grant, decided)
	if err != nil {
		return err
	}
	if !consented {
		return p.askForConsent(w, r, client, pending, caller.User, "consent_required")
	}
	code, err := p.issueCode(r.Context(), client, pending, grant)
	if err != nil {
		return err
	}
	// A new password or a withdrawal may have listed the grants just before this one was stored. Its code then goes to nobody.
	if err := p.deps.Sessions.Confirm(r.Context(), caller.Session); errors.Is(err, sessions.ErrSignedOut) {
		return p.askToSignIn(w, pending)
	} else if err != nil {
		return err
	}
	if err := p.confirmConsent(r.Context(), client, grant); err != nil {
		return err
	}
	// A browser session that is about to lapse must still be there when the code is redeemed.
	if err := p.deps.Sessions.Use(r.Context(), caller.Session, grant.ExpiresAt); err != nil {
		return err
	}
	return p.answer(w, r, pending.callback, url.Values{"code": {code}})
}

// signedInFor returns the browser's session if it will do for the request, or errNeedsLogin.
func (p *Provider) signedInFor(r *http.Request, pending *authorization) (*guard.Caller, error) {
	caller, err := p.deps.Browser.Caller(r)
	if errors.Is(err, sessions.ErrSignedOut) {
		return nil, errNeedsLogin
	}
	if err != nil {
		return nil, err
	}
	authTime := caller.SignedInAt
	otherUser := pending.Subject != "" && pending.Subject != caller.User.ID
	switch {
	case authTime.Before(pending.SignedInAfter), otherUser && authTime.Before(pending.CreatedAt):
		return nil, errNeedsLogin
	case otherUser:
		return nil, refuse("login_required", "The user who signed in is not the one in id_token_hint.")
	}
	return caller, nil
}

func (p *Provider) askToSignIn(w http.ResponseWriter, pending *authorization) error {
	if pending.hasPrompt(promptNone) {
		return refuse("login_required", "The user has to sign in.")
	}
	return p.detour(w, web.LoginPath, pending)
}

// detour sends the browser to a page that resumes the request when it is done.
func (p *Provider) detour(w http.ResponseWriter, path string, pending *authorization) error {
	sealed, err := p.authorizations.SealJSON(pending)
	if err != nil {
		return err
	}
	p.site.Redirect(w, web.WithNext(path, resumePathFor(sealed)))
	return nil
}

func (p *Provider) issueCode(ctx context.Context, client *storage.Client, pending *authorization, grant *storage.Grant) (string, error) {
	parsed, err := p.fositeRequest(ctx, client, pending, "code", string(pending.Mode))
	if err != nil {
		return "", err
	}
	state := &exchange{grant: grant, code: storage.Code{Challenge: pending.Challenge, Nonce: pending.Nonce}}
	if !pending.RedirectImplied {
		state.code.RedirectURI = pending.RedirectURI
	}
	response, err := p.fosite.NewAuthorizeResponse(withExchange(ctx, state), parsed, emptySession{})
	if err != nil {
		return "", fromFosite(err)
	}
	return response.GetCode(), nil
}
