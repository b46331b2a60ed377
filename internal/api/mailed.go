package api

import (
	"context"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/mailed"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Mailed is the routes for sign-up, password reset, and changes of password and address.
type Mailed struct {
	Flows    *mailed.Flows
	Guard    *Guard
	Finisher *Finisher
	// PasswordLogin is false if the operator has switched it off, and with it every route that takes a password.
	PasswordLogin bool
}

// Mount adds the routes.
func (m *Mailed) Mount(routes web.Group) {
	routes.Post("/api/register/signup", takingPasswords(m.PasswordLogin, m.signUp))
	routes.Post("/api/register/resend", takingPasswords(m.PasswordLogin, m.resend))
	routes.Post("/api/register/confirm", takingPasswords(m.PasswordLogin, m.confirmSignUp))
	routes.Post("/api/register/reject", withLinkToken(m.Flows.RejectSignUp, "The sign-up is cancelled."))
	routes.Post("/api/auth/reset/init", takingPasswords(m.PasswordLogin, m.requestReset))
	routes.Post("/api/auth/reset/finalize", takingPasswords(m.PasswordLogin, m.reset))
	routes.Post("/api/auth/reset/reject", m.rejectReset)
	routes.Post("/api/auth/change-password", takingPasswords(m.PasswordLogin, m.Guard.User(m.changePassword)))
	routes.Post("/api/auth/change-email/init", m.Guard.User(m.requestEmail))
	routes.Post("/api/auth/change-email/confirm", withLinkToken(func(ctx context.Context, token string) error {
		_, err := m.Flows.ConfirmEmail(ctx, token)
		return err
	}, "The e-mail address is changed."))
}

// doneUnless answers 200 with message, or returns err.
func doneUnless(err error, w http.ResponseWriter, message string) error {
	if err != nil {
		return err
	}
	return Write(w, OK(message))
}

func withLinkToken(use func(context.Context, string) error, message string) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var input struct {
			Token string `json:"token"`
		}
		if err := Decode(r, &input); err != nil {
			return err
		}
		if err := Require("token", input.Token); err != nil {
			return err
		}
		return doneUnless(use(r.Context(), input.Token), w, message)
	}
}

func decodeEmail(r *http.Request) (string, error) {
	var input struct {
		Email string `json:"email"`
	}
	err := Decode(r, &input)
	return input.Email, err
}

func (m *Mailed) signUp(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Email    string `json:"email"`
		Password string `json:"password"`
		Name     string `json:"name"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	err := m.Flows.SignUp(r.Context(), mailed.Applicant{Email: input.Email, Password: input.Password, Name: input.Name})
	return doneUnless(err, w, "Check your mail to confirm the account.")
}

func (m *Mailed) resend(w http.ResponseWriter, r *http.Request) error {
	email, err := decodeEmail(r)
	if err != nil {
		return err
	}
	return doneUnless(m.Flows.Resend(r.Context(), email), w, "If a sign-up is waiting for this address, another mail is on its way.")
}

func (m *Mailed) confirmSignUp(w http.ResponseWriter, r *http.Request) error {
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
	app, err := m.Finisher.App(r.Context(), input.AppCredentials)
	if err != nil {
		return err
	}
	proof, err := m.Flows.ConfirmSignUp(r.Context(), input.Token, input.Password)
	if err != nil {
		return err
	}
	return m.Finisher.Finish(w, r, proof, app)
}

func (m *Mailed) requestReset(w http.ResponseWriter, r *http.Request) error {
	email, err := decodeEmail(r)
	if err != nil {
		return err
	}
	return doneUnless(m.Flows.RequestReset(r.Context(), email, mailed.Origin{API: true}), w, "If this address has an account, a mail is on its way.")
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

func (m *Mailed) reset(w http.ResponseWriter, r *http.Request) error {
	input, err := decodeReset(r)
	if err != nil {
		return err
	}
	app, err := m.Finisher.App(r.Context(), input.AppCredentials)
	if err != nil {
		return err
	}
	link, err := m.Flows.Link(r.Context(), storage.LinkResetPassword, input.ResetToken)
	if err != nil {
		return err
	}
	proof, err := m.Flows.Reset(r.Context(), link, input.Password)
	if err != nil {
		return err
	}
	return m.Finisher.Finish(w, r, proof, app)
}

func (m *Mailed) rejectReset(w http.ResponseWriter, r *http.Request) error {
	input, err := decodeReset(r)
	if err != nil {
		return err
	}
	return doneUnless(m.Flows.RejectReset(r.Context(), input.ResetToken), w, "The reset is cancelled.")
}

func (m *Mailed) changePassword(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input struct {
		CurrentPassword string `json:"currentPassword"`
		Password        string `json:"password"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	err := m.Flows.ChangePassword(r.Context(), signedIn(access), input.CurrentPassword, input.Password)
	return doneUnless(err, w, "The password is saved, and the other sessions are ended.")
}

func (m *Mailed) requestEmail(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	email, err := decodeEmail(r)
	if err != nil {
		return err
	}
	err = m.Flows.RequestEmailChange(r.Context(), signedIn(access), email, mailed.Origin{API: true})
	return doneUnless(err, w, "Check your mail at that address to confirm it.")
}
