package pages

import (
	"cmp"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/credentials"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	emailCodePath = changeEmailPath + "/code"
	// emailLinkCookie holds a link's token while its reader signs in, so that no redirect has to carry it.
	emailLinkCookie = "email_link"
	emailLinkWait   = 30 * time.Minute
)

func (c *Credentials) mountConfirmation() {
	owner := c.Account.Using(guard.Owner(), web.OneUse{Value: func(r *http.Request) string { return r.PostForm.Get("code") }})
	owner.Get(emailCodePath, func(visit *web.Visit) error { return visit.Render("account/email_code", nil) })
	owner.Post(emailCodePath, c.confirmCode)
	open, way := linkRoutes(c.Account.Pages, c.emailToken), wayOn{AccountPath, words.T("Go to your account")}
	open.Get(credentials.ConfirmEmailPath, orDeadLink(c.Account.Pages, c.withLink(c.showConfirm), way))
	open.Post(credentials.ConfirmEmailPath, orDeadLink(c.Account.Pages, c.withLink(c.confirmEmail), way))
}

func (c *Credentials) confirmCode(visit *web.Visit) error {
	user, err := c.Flows.ConfirmEmailCode(visit.Context(), visit.Caller, visit.Field("code"))
	if err != nil {
		return visit.Refuse(err, "account/email_code", nil)
	}
	return visit.Done(AccountPath, visit.T("Your account now uses {email}.", "email", user.Email))
}

func (c *Credentials) emailToken(r *http.Request) string {
	return cmp.Or(linkToken(r), c.Account.Pages.Site.Cookie(r, emailLinkCookie))
}

// withLink asks a browser that is signed out, or in another account, to sign in and come back.
func (c *Credentials) withLink(handle func(http.ResponseWriter, *http.Request, *guard.Caller, string) error) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		site, token := c.Account.Pages.Site, c.emailToken(r)
		if _, err := c.Flows.Link(r.Context(), storage.LinkChangeEmail, token); err != nil {
			return err
		}
		caller, err := c.Account.Browser.Visitor(r)
		if err == nil {
			err = handle(w, r, caller, token)
		}
		if !problem.Has(err, problem.CodeForbidden) {
			return err
		}
		http.SetCookie(w, site.NewCookie(emailLinkCookie, token, emailLinkWait))
		return c.Account.Pages.RenderRefusal(w, r, err, "notice", func(*problem.Problem) any {
			return web.Notice{
				Title:    words.T("Sign in to confirm"),
				Text:     words.T("This link works only in the account that asked for it. If you did not ask, close this page: nobody gets your address."),
				LinkPath: web.WithNext(web.LoginPath, credentials.ConfirmEmailPath), LinkText: words.T("Sign in"),
			}
		})
	}
}

func (c *Credentials) showConfirm(w http.ResponseWriter, r *http.Request, caller *guard.Caller, token string) error {
	link, err := c.Flows.EmailLink(r.Context(), caller, token)
	if err != nil {
		return err
	}
	return c.Account.Pages.Render(w, r, "mailed/email_confirm", linkPage{Token: token, Email: link.NewEmail})
}

func (c *Credentials) confirmEmail(w http.ResponseWriter, r *http.Request, caller *guard.Caller, token string) error {
	user, err := c.Flows.ConfirmEmail(r.Context(), caller, token)
	if err != nil {
		return err
	}
	c.Account.Browser.Keep(w, caller)
	return c.Account.Pages.Notify(w, r, web.Notice{
		Title: words.T("Address confirmed"), Text: words.T("Your account now uses {email}.", "email", user.Email),
		LinkPath: AccountPath, LinkText: words.T("Go to your account"),
	})
}
