package jsonapi

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Federation is the routes for apps that get an ID token from a provider by themselves, and Apple's webhook.
type Federation struct {
	Finisher   *Finisher
	Identities *external.Identities
}

// Mount adds the routes and their aliases.
func (f *Federation) Mount(door Door) {
	open, owner := door.Open(), door.For(guard.Owner())
	open.Post("/api/auth/{provider}/nonce", f.nonce)
	open.Post("/api/auth/{provider}/login", f.login)
	open.Post("/api/register/{provider}/confirm", f.login)
	owner.Post("/api/auth/{provider}/link", f.link)
	open.Post("/api/federation/signup", f.signUp)
	owner.Post("/api/federation/link", f.linkPending)
	owner.Handle("/api/federation/identities", f.list, http.MethodGet)
	owner.Handle("/api/federation/identities/{id}", f.unlink, http.MethodDelete)
	open.Post("/webhooks/apple", f.hearFromApple)
}

type nonceReply struct {
	Envelope
	Nonce     string `json:"nonce"`
	ExpiresIn int    `json:"expiresIn"`
}

func (f *Federation) nonce(w http.ResponseWriter, r *http.Request) error {
	provider, err := f.Identities.Provider(web.PathValue(r, "provider"))
	if err != nil {
		return err
	}
	nonce, err := f.Identities.NewNonce(r.Context(), provider)
	if err != nil {
		return err
	}
	return Write(w, nonceReply{Envelope: OK("Put the nonce into your request to the provider."), Nonce: nonce, ExpiresIn: int(external.NonceTTL.Seconds())})
}

func (f *Federation) providerOf(r *http.Request, sent external.AppToken) (*external.Provider, error) {
	provider, err := f.Identities.Provider(web.PathValue(r, "provider"))
	if err != nil {
		return nil, err
	}
	return provider, Require("token", sent.Token)
}

func (f *Federation) login(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		external.AppToken
		AppCredentials
		AcceptTerms *bool `json:"acceptTerms"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	app, err := f.Finisher.App(r, input.AppCredentials, signin.AppNeed())
	if err != nil {
		return err
	}
	provider, err := f.providerOf(r, input.AppToken)
	if err != nil {
		return err
	}
	identity, err := f.Identities.Accept(r.Context(), provider, input.AppToken)
	if err != nil {
		return err
	}
	outcome, err := f.Identities.Arrive(r.Context(), identity, external.Arrival{AcceptTerms: input.AcceptTerms})
	if err != nil {
		return err
	}
	return f.proceed(w, r, outcome, app)
}

func (f *Federation) signUp(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Ticket string `json:"ticket"`
		Code   string `json:"code"`
		external.Details
		AppCredentials
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("ticket", input.Ticket); err != nil {
		return err
	}
	app, err := f.Finisher.App(r, input.AppCredentials, signin.AppNeed())
	if err != nil {
		return err
	}
	var outcome external.Outcome
	if input.Code != "" {
		outcome, err = f.Identities.ConfirmEmail(r.Context(), input.Ticket, input.Code)
	} else {
		outcome, err = f.Identities.SignUp(r.Context(), input.Ticket, input.Details)
	}
	if err != nil {
		return err
	}
	return f.proceed(w, r, outcome, app)
}

type pendingIdentityReply struct {
	Envelope
	Ticket  string   `json:"ticket"`
	Email   string   `json:"email,omitempty"`
	Name    string   `json:"name,omitempty"`
	Missing []string `json:"missing,omitzero"`
}

func (f *Federation) proceed(w http.ResponseWriter, r *http.Request, outcome external.Outcome, app SignInApp) error {
	pending := outcome.Pending
	if pending == nil {
		return f.Finisher.Finish(w, r, outcome.Proof, app)
	}
	reply := pendingIdentityReply{Ticket: outcome.Ticket, Email: pending.Email, Name: pending.Identity.Name}
	var message string
	switch pending.Step {
	case external.StepDetails:
		message = "Send the ticket and the person's details to /api/federation/signup."
		reply.Missing = f.Identities.Missing(*pending)
	case external.StepCode:
		message = "Send the ticket and the code that was mailed to /api/federation/signup."
	case external.StepLink:
		message = "This address has an account. Sign in to it, then send the ticket to /api/federation/link."
	}
	reply.Envelope = Failure(problem.New(http.StatusConflict, string(pending.Step), message))
	return Write(w, reply)
}

func (f *Federation) link(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	var input external.AppToken
	if err := Decode(r, &input); err != nil {
		return err
	}
	provider, err := f.providerOf(r, input)
	if err != nil {
		return err
	}
	if err := f.Identities.LinkToken(r.Context(), caller, provider, input); err != nil {
		return err
	}
	return Write(w, OK("Linked."))
}

func (f *Federation) linkPending(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	var input struct {
		Ticket string `json:"ticket"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("ticket", input.Ticket); err != nil {
		return err
	}
	if err := f.Identities.LinkPending(r.Context(), input.Ticket, caller); err != nil {
		return err
	}
	return Write(w, OK("Linked."))
}

// IdentitiesReply lists a user's linked accounts.
type IdentitiesReply struct {
	Envelope
	Identities []external.Linked `json:"identities"`
}

func (f *Federation) list(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	linked, err := f.Identities.ListOwn(r.Context(), caller)
	if err != nil {
		return err
	}
	return Write(w, IdentitiesReply{Envelope: OK("The linked accounts."), Identities: linked})
}

func (f *Federation) unlink(w http.ResponseWriter, r *http.Request, caller *guard.Caller) error {
	if err := f.Identities.UnlinkOwn(r.Context(), caller, web.PathValue(r, "id")); err != nil {
		return err
	}
	return Write(w, OK("Unlinked."))
}

func (f *Federation) hearFromApple(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Payload string `json:"payload"`
	}
	// The signature is the only proof, so nothing hangs on how Apple labels the body.
	r.Header.Set("Content-Type", "application/json")
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("payload", input.Payload); err != nil {
		return err
	}
	if err := f.Identities.HearFromApple(r.Context(), input.Payload); err != nil {
		return err
	}
	return Write(w, OK("Received."))
}
