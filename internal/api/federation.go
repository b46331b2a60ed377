package api

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/identities"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Federation is the routes for apps that get an ID token from a provider by themselves, and Apple's webhook.
type Federation struct {
	Guard      *Guard
	Finisher   *Finisher
	Identities *identities.Identities
}

// Mount adds the routes and their aliases.
func (f *Federation) Mount(routes web.Group) {
	routes.Post("/api/auth/{provider}/nonce", f.nonce)
	routes.Post("/api/auth/{provider}/login", f.login)
	routes.Post("/api/register/{provider}/confirm", f.login)
	routes.Post("/api/auth/{provider}/link", f.Guard.User(f.link))
	routes.Post("/api/federation/signup", f.signUp)
	routes.Post("/api/federation/link", f.Guard.User(f.linkPending))
	routes.Handle("/api/federation/identities", f.Guard.User(f.list), http.MethodGet)
	routes.Handle("/api/federation/identities/{id}", f.Guard.User(f.unlink), http.MethodDelete)
	routes.Post("/webhooks/apple", f.hearFromApple)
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
	return Write(w, nonceReply{Envelope: OK("Put the nonce into your request to the provider."), Nonce: nonce, ExpiresIn: int(identities.NonceTTL.Seconds())})
}

func (f *Federation) accept(r *http.Request, sent identities.AppToken) (identities.Verified, error) {
	provider, err := f.Identities.Provider(web.PathValue(r, "provider"))
	if err == nil {
		err = Require("token", sent.Token)
	}
	if err != nil {
		return identities.Verified{}, err
	}
	return f.Identities.Accept(r.Context(), provider, sent)
}

func (f *Federation) login(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		identities.AppToken
		AppCredentials
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	app, err := f.Finisher.App(r.Context(), input.AppCredentials)
	if err != nil {
		return err
	}
	identity, err := f.accept(r, input.AppToken)
	if err != nil {
		return err
	}
	outcome, err := f.Identities.Arrive(r.Context(), identity, identities.Arrival{})
	if err != nil {
		return err
	}
	return f.proceed(w, r, outcome, app)
}

func (f *Federation) signUp(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Ticket string `json:"ticket"`
		Code   string `json:"code"`
		identities.Details
		AppCredentials
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("ticket", input.Ticket); err != nil {
		return err
	}
	app, err := f.Finisher.App(r.Context(), input.AppCredentials)
	if err != nil {
		return err
	}
	var outcome identities.Outcome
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

func (f *Federation) proceed(w http.ResponseWriter, r *http.Request, outcome identities.Outcome, app *storage.Client) error {
	pending := outcome.Pending
	if pending == nil {
		return f.Finisher.Finish(w, r, outcome.Proof, app)
	}
	reply := pendingIdentityReply{Ticket: outcome.Ticket, Email: pending.Email, Name: pending.Identity.Name}
	var message string
	switch pending.Step {
	case identities.StepDetails:
		message = "Send the ticket and the person's details to /api/federation/signup."
		reply.Missing = f.Identities.Policy().Missing(pending.Identity)
	case identities.StepCode:
		message = "Send the ticket and the code that was mailed to /api/federation/signup."
	case identities.StepLink:
		message = "This address has an account. Sign in to it, then send the ticket to /api/federation/link."
	}
	reply.Envelope = Failure(problem.New(http.StatusConflict, string(pending.Step), message))
	return Write(w, reply)
}

func (f *Federation) link(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input identities.AppToken
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := f.Finisher.Sessions.RequireRecent(access.Session); err != nil {
		return err
	}
	identity, err := f.accept(r, input)
	if err != nil {
		return err
	}
	if err := f.Identities.Link(r.Context(), access.User.ID, identity); err != nil {
		return err
	}
	return Write(w, OK("Linked."))
}

func (f *Federation) linkPending(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	var input struct {
		Ticket string `json:"ticket"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("ticket", input.Ticket); err != nil {
		return err
	}
	if err := f.Identities.LinkPending(r.Context(), input.Ticket, sessions.Current{Session: access.Session, User: access.User}); err != nil {
		return err
	}
	return Write(w, OK("Linked."))
}

type identitiesReply struct {
	Envelope
	Identities []identities.Linked `json:"identities"`
}

func (f *Federation) list(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	linked, err := f.Identities.List(r.Context(), access.User.ID)
	if err != nil {
		return err
	}
	return Write(w, identitiesReply{Envelope: OK("The linked accounts."), Identities: linked})
}

func (f *Federation) unlink(w http.ResponseWriter, r *http.Request, access *tokens.Access) error {
	if err := f.Finisher.Sessions.RequireRecent(access.Session); err != nil {
		return err
	}
	if err := f.Identities.Unlink(r.Context(), storage.UserActor(access.User.ID), access.User.ID, web.PathValue(r, "id")); err != nil {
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
