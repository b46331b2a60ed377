package jsonapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/credentials"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Credentials is the routes for sign-up, password reset, and changes of password and address.
type Credentials struct {
	Flows    *credentials.Flows
	Finisher *Finisher
	// PasswordLogin is false if the operator has switched it off, and with it every route that takes a password.
	PasswordLogin bool
}

// Mount adds the routes.
func (c *Credentials) Mount(door Door) {
	open, owner := door.Open(), door.For(guard.Owner())
	passwords := takingPasswords(door, c.PasswordLogin)
	passwords.Open().Post("/api/register/signup", c.signUp)
	passwords.Open().Post("/api/register/resend", c.resend)
	passwords.Open().Post("/api/register/confirm", c.confirmSignUp)
	open.Post("/api/register/reject", c.rejectSignUp)
	passwords.Open().Post("/api/auth/reset/init", c.requestReset)
	passwords.Open().Post("/api/auth/reset/finalize", c.reset)
	open.Post("/api/auth/reset/reject", c.rejectReset)
	passwords.For(guard.Owner()).Post("/api/auth/change-password", c.changePassword)
	owner.Post("/api/auth/change-email/init", c.requestEmail)
	open.Post("/api/auth/change-email/confirm", func(w http.ResponseWriter, r *http.Request) error {
		return doneUnless(c.confirmEmail(r, door), w, "The e-mail address is changed.")
	})
	owner.Handle("/api/account/access", c.listLasting, http.MethodGet)
	owner.Handle("/api/account/access", c.endLasting, http.MethodDelete)
}

// doneUnless answers 200 with message, or returns err.
func doneUnless(err error, w http.ResponseWriter, message string) error {
	if err != nil {
		return err
	}
	return Write(w, OK(message))
}

func (c *Credentials) rejectSignUp(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Token string `json:"token"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("token", input.Token); err != nil {
		return err
	}
	return doneUnless(c.Flows.RejectSignUp(r.Context(), input.Token), w, "The sign-up is cancelled.")
}

func decodeEmail(r *http.Request) (string, error) {
	var input struct {
		Email string `json:"email"`
	}
	err := Decode(r, &input)
	return input.Email, err
}

func (c *Credentials) signUp(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Email       string `json:"email"`
		Password    string `json:"password"`
		Name        string `json:"name"`
		AcceptTerms *bool  `json:"acceptTerms"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	err := c.Flows.SignUp(r.Context(), credentials.Applicant{Email: input.Email, Password: input.Password, Name: input.Name, AcceptTerms: input.AcceptTerms})
	if err == nil && input.AcceptTerms == nil && c.Flows.Users.Terms.URL != "" {
		Warn(r, "No acceptance of the terms is recorded. Show them, and send acceptTerms: true.")
	}
	return doneUnless(err, w, "Check your mail to confirm the account.")
}

func (c *Credentials) resend(w http.ResponseWriter, r *http.Request) error {
	email, err := decodeEmail(r)
	if err != nil {
		return err
	}
	return doneUnless(c.Flows.Resend(r.Context(), email), w, "If a sign-up is waiting for this address, another mail is on its way.")
}

func (c *Credentials) confirmSignUp(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Token    string `json:"token"`
		Password string `json:"password"`
		AppCredentials
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("token", input.Token); err != nil {
		return err
	}
	app, err := c.Finisher.App(r, input.AppCredentials, signin.AppNeed())
	if err != nil {
		return err
	}
	proof, err := c.Flows.ConfirmSignUp(r.Context(), input.Token, input.Password)
	if err != nil {
		return err
	}
	return c.Finisher.Finish(w, r, proof, app)
}

func (c *Credentials) requestReset(w http.ResponseWriter, r *http.Request) error {
	email, err := decodeEmail(r)
	if err != nil {
		return err
	}
	return doneUnless(c.Flows.RequestReset(r.Context(), email, credentials.Origin{API: true}), w, "If this address has an account, a mail is on its way.")
}

type resetInput struct {
	ResetToken string `json:"resetToken"`
	Password   string `json:"password"`
	AppCredentials
}

func decodeReset(r *http.Request) (resetInput, error) {
	var input resetInput
	if err := Decode(r, &input); err != nil {
		return input, err
	}
	return input, Require("resetToken", input.ResetToken)
}

func (c *Credentials) reset(w http.ResponseWriter, r *http.Request) error {
	input, err := decodeReset(r)
	if err != nil {
		return err
	}
	app, err := c.Finisher.App(r, input.AppCredentials, signin.AppNeed())
	if err != nil {
		return err
	}
	link, err := c.Flows.Link(r.Context(), storage.LinkResetPassword, input.ResetToken)
	if err != nil {
		return err
	}
	proof, err := c.Flows.Reset(r.Context(), link, input.Password)
	if err != nil {
		return err
	}
	return c.Finisher.Finish(w, r, proof, app)
}

func (c *Credentials) rejectReset(w http.ResponseWriter, r *http.Request) error {
	input, err := decodeReset(r)
	if err != nil {
		return err
	}
	return doneUnless(c.Flows.RejectReset(r.Context(), input.ResetToken), w, "The reset is cancelled.")
}

func (c *Credentials) changePassword(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	var input struct {
		CurrentPassword string `json:"currentPassword"`
		Password        string `json:"password"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	err := c.Flows.ChangePassword(r.Context(), caller, input.CurrentPassword, input.Password)
	return doneUnless(err, w, "The password is saved, and the other sessions are ended.")
}

func (c *Credentials) requestEmail(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	email, err := decodeEmail(r)
	if err != nil {
		return err
	}
	err = c.Flows.RequestEmailChange(r.Context(), caller, email, credentials.Origin{API: true})
	return doneUnless(err, w, "Check your mail at that address to confirm it.")
}

func (c *Credentials) confirmEmail(r *http.Request, door Door) error {
	var input struct {
		Token string `json:"token"`
		Code  string `json:"code"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("token", input.Token+input.Code); err != nil {
		return err
	}
	caller, err := door.Identify(r)
	switch {
	case problem.Has(err, guard.CodeTokenMissing) && input.Token != "":
		_, err = c.Flows.ConfirmEmailUnseen(r.Context(), input.Token)
	case err != nil:
	case input.Token != "":
		_, err = c.Flows.ConfirmEmail(r.Context(), caller, input.Token)
	default:
		_, err = c.Flows.ConfirmEmailCode(r.Context(), caller, input.Code)
	}
	return err
}

func (c *Credentials) listLasting(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	lasting, err := c.Flows.Lasting(r.Context(), caller)
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		Access []words.Text `json:"access"`
	}{OK("What still works after a new password."), lasting})
}

func (c *Credentials) endLasting(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	return doneUnless(c.Flows.EndLasting(r.Context(), caller), w, "It has all ended, and so have the other sessions.")
}
