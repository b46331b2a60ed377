package pages

import (
	"context"
	"net/http"
	"strconv"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/credentials"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	changePasswordPath = "/account/security/password"
	changeEmailPath    = "/account/email"
)

// Credentials is the pages that change a user's password and address.
type Credentials struct {
	Account *web.Area
	Flows   *credentials.Flows
}

type credentialsPage struct {
	Email                 string
	Verified, HasPassword bool
	// Typed is the new address, when the form comes back.
	Typed string
	// Version names the password that the form replaces, so that a second tab is known for a repeat.
	Version string
}

// Mount adds the pages.
func (c *Credentials) Mount() {
	// So that the user signs in again before filling anything in.
	routes := c.Account.For(credentials.ChangeNeed())
	routes.Get(changePasswordPath, c.show("account/password"))
	c.Account.Using(credentials.ChangeNeed(), web.OneUse{Value: passwordChange}).Post(changePasswordPath, c.changePassword)
	routes.Get(changeEmailPath, c.show("account/email"))
	routes.Post(changeEmailPath, c.requestEmail)

	routes.Post(credentials.AccessPath, c.endLasting)
	c.Account.For(guard.Owner()).Get(credentials.AccessPath, func(visit *web.Visit) error { return c.showLasting(visit, nil) })
	c.mountConfirmation()
}

// passwordChange is the whole form, as one with other passwords asks for another change.
func passwordChange(r *http.Request) string {
	if r.PostForm.Get("replaces") == "" {
		return ""
	}
	return r.PostForm.Encode()
}

func credentialsOf(visit *web.Visit) credentialsPage {
	user := visit.User
	return credentialsPage{
		Email: user.Email, Verified: user.EmailVerified, HasPassword: user.PasswordHash != "", Typed: visit.Field("email"),
		Version: user.ID + "." + strconv.Itoa(user.CredentialVersion),
	}
}

func (c *Credentials) show(name string) func(*web.Visit) error {
	return func(visit *web.Visit) error {
		return visit.Render(name, credentialsOf(visit))
	}
}

func (c *Credentials) changePassword(visit *web.Visit) error {
	if err := c.Flows.ChangePassword(visit.Context(), visit.Caller, visit.Field("currentPassword"), visit.Field("password")); err != nil {
		return visit.Refuse(err, "account/password", credentialsOf(visit))
	}
	return visit.Done(lastingOr(visit.Context(), c.Flows, visit.User, changePasswordPath), visit.T("Your password is saved, and your other devices are signed out."))
}

func (c *Credentials) requestEmail(visit *web.Visit) error {
	if err := c.Flows.RequestEmailChange(visit.Context(), visit.Caller, visit.Field("email"), credentials.Origin{}); err != nil {
		return visit.Refuse(err, "account/email", credentialsOf(visit))
	}
	return visit.Done(emailCodePath, visit.T("Check your mail at that address. Nothing changes until you confirm the link or the code in it."))
}

// lastingOr is the page to show after a new password: that of what has outlasted it, if anything has.
func lastingOr(ctx context.Context, flows *credentials.Flows, user *storage.User, otherwise string) string {
	if lasting, err := flows.Holdings.Lasting(ctx, user.ID); err == nil && len(lasting) == 0 {
		return otherwise
	}
	return credentials.AccessPath
}

func (c *Credentials) showLasting(visit *web.Visit, refusal error) error {
	lasting, err := c.Flows.Lasting(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "account/access", lasting)
}

func (c *Credentials) endLasting(visit *web.Visit) error {
	if err := c.Flows.EndLasting(visit.Context(), visit.Caller); err != nil {
		return c.showLasting(visit, err)
	}
	return visit.Done(credentials.AccessPath, visit.T("It has all ended, and your other devices are signed out."))
}
