package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/signin"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// AppCredentials are the optional fields by which a sign-in asks for an app's audience, scopes and key.
type AppCredentials struct {
	AppID     string `json:"appId"`
	AppSecret string `json:"appSecret"`
}

// Finisher is the end of every sign-in through the JSON API.
type Finisher struct {
	Clients      *clients.Registry
	Sessions     *sessions.Sessions
	Tokens       *tokens.Tokens
	SecondFactor signin.SecondFactor
}

type challengeReply struct {
	Envelope
	Challenge string `json:"challenge"`
}

// App returns the client that a sign-in is for. Call it before spending anything
// of the user's. Only the operator's own apps may handle users' credentials.
func (f *Finisher) App(ctx context.Context, credentials AppCredentials) (*storage.Client, error) {
	if credentials.AppID == "" && credentials.AppSecret != "" {
		return nil, problem.Invalid("appId", "The field appId is missing.")
	}
	return f.firstPartyApp(ctx, cmp.Or(credentials.AppID, clients.BuiltInID), func(app *storage.Client) bool {
		return app.Public || f.Clients.HasSecret(app, credentials.AppSecret)
	})
}

func (f *Finisher) firstPartyApp(ctx context.Context, id string, authentic func(*storage.Client) bool) (*storage.Client, error) {
	app, err := f.Clients.Get(ctx, id)
	if err != nil && !errors.Is(err, clients.ErrUnknown) {
		return nil, err
	}
	if err != nil || !authentic(app) {
		return nil, problem.New(http.StatusUnauthorized, "INVALID_APP", "The appId or appSecret is wrong.")
	}
	if !app.FirstParty {
		return nil, problem.Forbidden("Only a first-party app may sign users in this way. Others use the code flow.")
	}
	if app.RequireDPoP || app.RequirePAR {
		return nil, problem.Forbidden("This app requires DPoP or pushed requests, which only the code flow has.")
	}
	request.From(ctx).ClientID = app.ID
	return app, nil
}

// Finish answers with MFA_REQUIRED and a challenge if the user has a second factor, and otherwise with tokens.
func (f *Finisher) Finish(w http.ResponseWriter, r *http.Request, proof signin.Proof, app *storage.Client) error {
	challenge, err := f.SecondFactor.Challenge(r.Context(), proof, signin.Destination{AppID: app.ID})
	if err != nil {
		return err
	}
	if challenge == "" {
		return f.start(w, r, proof, app)
	}
	refusal := problem.New(http.StatusUnauthorized, "MFA_REQUIRED", "Send the challenge and a code to /api/auth/2fa/login.")
	return Write(w, challengeReply{Envelope: Failure(refusal), Challenge: challenge})
}

func (f *Finisher) start(w http.ResponseWriter, r *http.Request, proof signin.Proof, app *storage.Client) error {
	// Before the session starts, which may end the user's others.
	if err := f.Tokens.Admit(r.Context(), proof.User, app, nil); err != nil {
		return err
	}
	started, err := f.Sessions.Start(r.Context(), sessions.SignIn{User: proof.User, AMR: proof.AMR, Device: web.DeviceOf(r)})
	if err != nil {
		return err
	}
	issuance := f.Tokens.ForSession(started.Current, app, clients.DefaultScopes(app), f.Tokens.DefaultAudience(app))
	issuance.Grant.Direct = true
	return writeTokens(w, r, issuance, "Signed in.")
}
