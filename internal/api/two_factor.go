package api

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/factors"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// TwoFactor is the routes for authenticator apps and recovery codes.
type TwoFactor struct {
	Guard    *Guard
	Finisher *Finisher
	Factors  *factors.Factors
}

// Mount adds the routes.
func (t *TwoFactor) Mount(routes web.Group) {
	routes.Handle("/api/auth/2fa", t.Guard.User(t.summarize), http.MethodGet)
	routes.Post("/api/auth/2fa/init", t.Guard.User(t.begin))
	routes.Post("/api/auth/2fa/confirm", t.Guard.User(t.confirm))
	routes.Post("/api/auth/2fa/disable", t.Guard.User(t.disable))
	routes.Post("/api/auth/2fa/recovery-codes", t.Guard.User(t.replaceRecoveryCodes))
	routes.Post("/api/auth/2fa/login", t.login)
}

type codeInput struct {
	Code string `json:"code"`
}

type recoveryCodesReply struct {
	Envelope
	RecoveryCodes []string `json:"recoveryCodes"`
}

func (t *TwoFactor) summarize(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	summary, err := t.Factors.Summarize(r.Context(), access.User.ID)
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		factors.Summary
	}{OK("How this user signs in."), summary})
}

// begin also confirms, for front ends that know only this route.
func (t *TwoFactor) begin(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input codeInput
	if err := Decode(r, &input); err != nil {
		return err
	}
	if input.Code != "" {
		return t.enable(w, r, access, input.Code)
	}
	enrolment, err := t.Factors.BeginTOTP(r.Context(), signedIn(access))
	if err != nil {
		return err
	}
	return Write(w, struct {
		Envelope
		factors.Enrolment
	}{OK("Add the secret to an authenticator app, then send a code to /api/auth/2fa/confirm."), enrolment})
}

func (t *TwoFactor) confirm(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input codeInput
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("code", input.Code); err != nil {
		return err
	}
	return t.enable(w, r, access, input.Code)
}

func (t *TwoFactor) enable(w http.ResponseWriter, r *http.Request, access *tokens.Access, code string) error {
	codes, err := t.Factors.ConfirmTOTP(r.Context(), signedIn(access), code)
	if err != nil {
		return err
	}
	return Write(w, recoveryCodesReply{OK("Two-factor authentication is on. The recovery codes are shown only once."), codes})
}

func (t *TwoFactor) disable(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	if err := t.Factors.DisableTOTP(r.Context(), signedIn(access)); err != nil {
		return err
	}
	return Write(w, OK("Two-factor authentication is off."))
}

func (t *TwoFactor) replaceRecoveryCodes(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	codes, err := t.Factors.ReplaceRecoveryCodes(r.Context(), signedIn(access))
	if err != nil {
		return err
	}
	return Write(w, recoveryCodesReply{OK("These replace the old recovery codes, and are shown only once."), codes})
}

func (t *TwoFactor) login(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Challenge string `json:"challenge"`
		Code      string `json:"code"`
		AppID     string `json:"appId"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("challenge", input.Challenge, "code", input.Code); err != nil {
		return err
	}
	attempt, err := t.Factors.Resume(r.Context(), factors.JSONAPI, input.Challenge)
	if err != nil {
		return err
	}
	if input.AppID != "" && input.AppID != attempt.AppID {
		return factors.InvalidChallenge()
	}
	// The app showed its secret to get the challenge.
	app, err := t.Finisher.firstPartyApp(r.Context(), attempt.AppID, func(*storage.Client) bool { return true })
	if err != nil {
		return err
	}
	proof, err := t.Factors.Answer(r.Context(), attempt, input.Code)
	if err != nil {
		return err
	}
	return t.Finisher.start(w, r, proof, app)
}
