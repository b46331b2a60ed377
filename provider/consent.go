package provider

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// decision is the user who has just pressed Allow, if anyone has, and the account that they chose, if they could.
type decision struct{ userID, account string }

func decisionIn(form url.Values) decision {
	return decision{userID: form.Get("user"), account: form.Get("account")}
}

// isBy is false if another tab has signed someone else in since the page was shown.
func (d decision) isBy(caller *guard.Caller) bool { return d.userID == caller.User.ID }

type consentPage struct {
	ClientName  string
	Account     string
	UserID      string
	Permissions []words.Text
	Unverified  bool
	// Publisher is the host of the client's metadata document. OnDevice is set if the answer goes to a local program.
	Publisher string
	OnDevice  bool
	// Accounts are those to choose from. OnlyChoice is set if that is all that is asked.
	Accounts   []accountOption
	OnlyChoice bool
	// Destination is set for a redirect, and UserCode for a device.
	Destination words.Text
	UserCode    string
	// Action takes the form with Request in it. Resume shows the page again.
	Action  string
	Request string
	Resume  string
}

func (p *Provider) consentPage(ctx context.Context, client *storage.Client, user *storage.User, scopes, audience []string) (consentPage, error) {
	named, err := p.deps.Pages.Labels(ctx)
	return consentPage{
		ClientName: client.DisplayName(), Unverified: client.SelfRegistered, Account: accountName(user), UserID: user.ID,
		Publisher: client.DocumentHost(), Permissions: p.permissions(named, client, scopes, audience),
	}, err
}

// settleConsent reports whether the user has agreed to grant, now or earlier.
func (p *Provider) settleConsent(ctx context.Context, client *storage.Client, pending *authorization, grant *storage.Grant, decided decision) (bool, error) {
	if decided.userID == grant.UserID {
		return true, p.remember(ctx, client, grant, decided)
	}
	if client.SelfRegistered || (pending.hasPrompt(promptConsent) && !client.FirstParty) {
		return false, nil
	}
	return p.deps.Consents.Covers(ctx, client, grant)
}

// askForConsent answers with the error ifSilent if the app has asked for no page.
func (p *Provider) askForConsent(w http.ResponseWriter, r *http.Request, client *storage.Client, pending *authorization, user *storage.User, ifSilent string) error {
	if pending.hasPrompt(promptNone) {
		return refuse(ifSilent, "The user has to consent, or to choose an account.")
	}
	sealed, err := p.authorizations.SealJSON(pending)
	if err != nil {
		return err
	}
	page, err := p.consentPage(r.Context(), client, user, clients.ScopesFor(client, user, pending.Scopes), pending.Audience)
	if err != nil {
		return err
	}
	if page.Accounts, err = p.accountOptions(r.Context(), user, client, pending.Team); err != nil {
		return err
	}
	page.OnlyChoice, page.OnDevice = client.FirstParty, clients.IsOnDevice(pending.RedirectURI)
	page.Destination, page.Action, page.Request, page.Resume = destination(pending.RedirectURI), consentPath, sealed, resumePathFor(sealed)
	return p.deps.Pages.Render(w, r, "consent", page)
}

func (p *Provider) decideConsent(w http.ResponseWriter, r *http.Request) error {
	web.KeepReply(w, false) // a repeat needs a new code: a second use of the first would end its tokens
	client, pending, err := p.openAuthorization(r.Context(), r.PostForm.Get("request"))
	if err != nil {
		return err
	}
	if r.PostForm.Get("decision") != "allow" {
		return p.answerError(w, r, pending.callback, refuse("access_denied", "The user did not allow the request."))
	}
	return p.proceed(w, r, client, pending, decisionIn(r.PostForm))
}

// permissions says in plain words what a client would get.
func (p *Provider) permissions(named labels.Labels, client *storage.Client, scopes, audience []string) []words.Text {
	// Every token names its user, and the client's grants decide on refresh tokens, whatever the scopes say.
	permissions := []words.Text{clients.DescribeScope(named, clients.ScopeOpenID)}
	for _, scope := range scopes {
		if scope != clients.ScopeOpenID && scope != clients.ScopeOfflineAccess {
			permissions = append(permissions, clients.DescribeScope(named, scope))
		}
	}
	for _, resource := range audience {
		if resource != p.site.Issuer {
			permissions = append(permissions, words.T("Use {resource} on your behalf", "resource", resource))
		}
	}
	if slices.Contains(client.Grants, clients.GrantRefreshToken) {
		permissions = append(permissions, clients.DescribeScope(named, clients.ScopeOfflineAccess))
	}
	return permissions
}

func accountName(user *storage.User) string { return cmp.Or(user.Email, user.Name, user.ID) }

// destination is the part of a redirect URI that tells a person whose it is.
func destination(uri string) words.Text {
	parsed, err := url.Parse(uri)
	if err != nil {
		return words.Verbatim(uri)
	}
	if parsed.Scheme == "http" || parsed.Scheme == "https" {
		return words.Verbatim(parsed.Host)
	}
	return words.T("the app that opens {scheme}: links", "scheme", parsed.Scheme) // the rest is the app's to choose, and could pose as a site
}

// confirmConsent refuses a grant whose consent has been withdrawn.
func (p *Provider) confirmConsent(ctx context.Context, client *storage.Client, grant *storage.Grant) error {
	consented, err := p.deps.Consents.Covers(ctx, client, grant)
	if err == nil && !consented {
		return refuse("access_denied", "The user has withdrawn their consent.")
	}
	return err
}
