package provider

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const logoutTTL = time.Hour

// logout is a checked request of OpenID Connect RP-Initiated Logout. The zero value is the user's own.
type logout struct {
	// SessionID and UserID are those of id_token_hint.
	SessionID string `json:"sid,omitempty"`
	UserID    string `json:"sub,omitempty"`
	// ReturnTo is the registered URI with the client's state, or empty.
	ReturnTo string `json:"to,omitempty"`
	// Stranded is set if the app named an address to return to that could not be checked.
	Stranded  bool      `json:"stranded,omitempty"`
	CreatedAt time.Time `json:"at"`
}

type logoutPage struct {
	Account string
	Request string
	Problem *problem.Problem
}

func (p *Provider) endSession(w http.ResponseWriter, r *http.Request) error {
	if r.Method == http.MethodPost && r.Form.Get("id_token_hint") == "" && (r.Form.Has("refresh_token") || r.Form.Has("token") || web.BearerToken(r) != "") {
		return problem.Unfit("id_token_hint", "Nothing was ended. Send the session's ID token as id_token_hint, or revoke a token at {url}.", "url", p.site.URL(revokePath))
	}
	pending, err := p.parseLogout(r.Context(), r.Form)
	if err != nil {
		return p.refuseLogout(w, r, err)
	}
	if r.Method == http.MethodGet {
		return p.logOut(w, r, pending, false)
	}
	if err := p.endPosted(r, pending); err != nil {
		return err
	}
	// A POST from another site comes without our cookie; the GET that follows has it.
	sealed, err := p.logouts.SealJSON(pending)
	if err != nil {
		return err
	}
	p.site.Redirect(w, logoutPath+"?request="+sealed)
	return nil
}

// endPosted ends the hinted session at once, as a server follows no redirect. Like GET, it leaves a browser in another session to be asked.
func (p *Provider) endPosted(r *http.Request, pending logout) error {
	caller, err := p.deps.Browser.Visitor(r)
	if err != nil || pending.SessionID == "" || (caller != nil && caller.Session.ID != pending.SessionID) {
		return err
	}
	return p.endByLogout(r.Context(), pending.UserID, pending.SessionID)
}

// refuseLogout says what is wrong with an app's request, and still lets a user who is signed in sign out.
func (p *Provider) refuseLogout(w http.ResponseWriter, r *http.Request, refusal error) error {
	caller, err := p.deps.Browser.Visitor(r)
	if err != nil || caller == nil {
		return cmp.Or(err, refusal)
	}
	return p.deps.Pages.RenderRefusal(w, r, refusal, "logout", func(shown *problem.Problem) any {
		return logoutPage{Account: accountName(caller.User), Problem: shown}
	})
}

func (p *Provider) parseLogout(ctx context.Context, form url.Values) (logout, error) {
	if err := checkParameters(form); err != nil || isTooLong(form.Get("state"), maxStateLength) {
		return logout{}, problem.Invalid("", "The app's sign-out request has a parameter that is repeated, too long or not text.")
	}
	pending := logout{CreatedAt: p.deps.Now()}
	clientID := form.Get("client_id")
	if hint := form.Get("id_token_hint"); hint != "" {
		claims, err := p.deps.Tokens.ReadIDTokenHint(ctx, hint)
		if err != nil && !grants.IsRefusal(err) {
			return logout{}, err
		}
		if err != nil || (clientID != "" && !claims.Audience.Contains(clientID)) {
			return logout{}, problem.Invalid("id_token_hint", "The app's sign-out request has an id_token_hint that we did not issue to it.")
		}
		pending.SessionID, pending.UserID, clientID = claims.SessionID, claims.Subject, claims.Audience[0]
	}

	// The other names are those of older Keycloak, Auth0 and Cognito.
	standard := form.Get("post_logout_redirect_uri")
	uri := cmp.Or(standard, form.Get("redirect_uri"), form.Get("returnTo"), form.Get("logout_uri"))
	if uri == "" {
		return pending, nil
	}
	switch err := p.checkReturn(ctx, clientID, uri); {
	case err == nil && form.Get("state") != "":
		pending.ReturnTo = addQuery(uri, url.Values{"state": {form.Get("state")}})
	case err == nil:
		pending.ReturnTo = uri
	case problem.IsRefusal(err) && (clientID == "" || standard == ""):
		pending.Stranded, request.From(ctx).Err = true, err
	default:
		return logout{}, err
	}
	return pending, nil
}

func (p *Provider) checkReturn(ctx context.Context, clientID, uri string) error {
	client, err := namedClient(ctx, clientID, p.deps.Clients.Get) // signing out must not wait for a client's site
	if err == nil && !clients.MatchesRedirect(client, client.PostLogoutRedirectURIs, uri) {
		return problem.Invalid("post_logout_redirect_uri",
			"The app asked us to send you to an address that is not registered for it: its post_logout_redirect_uri does not match.")
	}
	return err
}

func (p *Provider) resumeLogout(w http.ResponseWriter, r *http.Request) error {
	return p.logOut(w, r, p.openLogout(r.Form.Get("request")), false)
}

func (p *Provider) confirmLogout(w http.ResponseWriter, r *http.Request) error {
	return p.logOut(w, r, p.openLogout(r.PostForm.Get("request")), true)
}

// openLogout takes a missing or stale request as the user's own, so that signing out always works.
func (p *Provider) openLogout(sealed string) logout {
	var pending logout
	if p.logouts.OpenJSON(sealed, &pending) != nil || p.deps.Now().Sub(pending.CreatedAt) > logoutTTL {
		return logout{CreatedAt: p.deps.Now()}
	}
	return pending
}

// logOut asks first unless the hint names this browser's session, so that a
// mere link cannot sign anyone out. The hinted session ends even if the browser
// has lost its cookie, because the client's refresh token may have outlived it.
func (p *Provider) logOut(w http.ResponseWriter, r *http.Request, pending logout, confirmed bool) error {
	caller, err := p.deps.Browser.Visitor(r)
	if err != nil {
		return err
	}
	if caller != nil && caller.Session.ID != pending.SessionID {
		if !confirmed {
			return p.askToLogOut(w, r, pending, caller.User)
		}
		if err := p.endByLogout(r.Context(), caller.User.ID, caller.Session.ID); err != nil {
			return err
		}
	}
	if pending.SessionID != "" {
		if err := p.endByLogout(r.Context(), pending.UserID, pending.SessionID); err != nil {
			return err
		}
	}
	web.KeepReply(w, caller != nil) // or anyone could fill the store with pages
	p.deps.Browser.Forget(w, r)
	if pending.ReturnTo != "" {
		p.deps.Pages.EndAsking(w, r)
		web.RedirectTo(w, pending.ReturnTo)
		return nil
	}
	text := words.T("You can close this page.")
	if pending.Stranded {
		text = words.Join(text, words.T("We cannot send you back to the app: that needs its client_id or an id_token_hint, and a registered post_logout_redirect_uri."))
	}
	return p.deps.Pages.Notify(w, r, web.Notice{Title: words.T("You are signed out"), Text: text, LinkPath: web.LoginPath, LinkText: words.T("Sign in again")})
}

func (p *Provider) endByLogout(ctx context.Context, userID, sessionID string) error {
	_, err := p.deps.Sessions.End(ctx, storage.ReasonLogout, storage.UserActor(userID), sessionID)
	return err
}

func (p *Provider) askToLogOut(w http.ResponseWriter, r *http.Request, pending logout, user *storage.User) error {
	sealed, err := p.logouts.SealJSON(pending)
	if err != nil {
		return err
	}
	return p.deps.Pages.Render(w, r, "logout", logoutPage{Account: accountName(user), Request: sealed})
}
