package pages

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/mailed"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	changePasswordPath = "/account/security/password"
	changeEmailPath    = "/account/email"
)

// Credentials is the pages that change a user's password and address.
type Credentials struct {
	Account *web.Area
	Flows   *mailed.Flows
}

type credentialsPage struct {
	Email                 string
	Verified, HasPassword bool
	// Typed is the new address, when the form comes back.
	Typed string
}

// Mount adds the pages.
func (c *Credentials) Mount() {
	c.Account.Get(changePasswordPath, c.show("account/password"))
	c.Account.Post(changePasswordPath, c.changePassword)
	c.Account.Get(changeEmailPath, c.show("account/email"))
	c.Account.Post(changeEmailPath, c.requestEmail)

	// The link needs no session, as the new mailbox may be on another device.
	pages, way := c.Account.Pages, wayOn{AccountPath, "Go to your account"}
	pages.SameSite.Get(mailed.ConfirmEmailPath, orDeadLink(pages, c.showConfirm, way))
	pages.SameSite.Post(mailed.ConfirmEmailPath, orDeadLink(pages, c.confirmEmail, way))
}

func credentialsOf(visit *web.Visit) credentialsPage {
	user := visit.User
	return credentialsPage{Email: user.Email, Verified: user.EmailVerified, HasPassword: user.PasswordHash != "", Typed: visit.Field("email")}
}

// show asks for a recent sign-in before the user has filled anything in.
func (c *Credentials) show(name string) func(*web.Visit) error {
	return func(visit *web.Visit) error {
		if err := visit.RequireRecent(); err != nil {
			return err
		}
		return visit.Render(name, credentialsOf(visit))
	}
}

func (c *Credentials) changePassword(visit *web.Visit) error {
	if err := c.Flows.ChangePassword(visit.Context(), visit.Current, visit.Field("currentPassword"), visit.Field("password")); err != nil {
		return visit.Refuse(err, "account/password", credentialsOf(visit))
	}
	return visit.Done(changePasswordPath, "Your password is saved, and your other devices are signed out.")
}

func (c *Credentials) requestEmail(visit *web.Visit) error {
	if err := c.Flows.RequestEmailChange(visit.Context(), visit.Current, visit.Field("email"), mailed.Origin{}); err != nil {
		return visit.Refuse(err, "account/email", credentialsOf(visit))
	}
	return visit.Done(AccountPath, "Check your mail at that address. Nothing changes until you confirm the link in it.")
}

func (c *Credentials) showConfirm(w http.ResponseWriter, r *http.Request) error {
	link, err := c.Flows.Link(r.Context(), storage.LinkChangeEmail, linkToken(r))
	if err != nil {
		return err
	}
	return c.Account.Pages.Render(w, "mailed/email_confirm", linkPage{Token: linkToken(r), Email: link.NewEmail})
}

func (c *Credentials) confirmEmail(w http.ResponseWriter, r *http.Request) error {
	user, err := c.Flows.ConfirmEmail(r.Context(), linkToken(r))
	if err != nil {
		return err
	}
	return c.Account.Pages.Notify(w, web.Notice{
		Title: "Address confirmed", Text: "Your account now uses " + user.Email + ".", LinkPath: AccountPath, LinkText: "Go to your account",
	})
}
