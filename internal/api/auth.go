package api

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/signin"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

// Auth is the routes that give, renew and verify tokens.
type Auth struct {
	Guard     *Guard
	Finisher  *Finisher
	Passwords *signin.Passwords
	// PasswordLogin is false if the operator has switched it off.
	PasswordLogin bool
}

// Mount adds the routes and their aliases.
func (a *Auth) Mount(routes web.Group) {
	for _, path := range []string{"/api/auth/login", "/auth/login"} {
		routes.Post(path, takingPasswords(a.PasswordLogin, a.login))
	}
	routes.Post("/api/auth/renew", a.refresh(tokens.Renew, "Access token renewed."))
	for _, path := range []string{"/api/auth/extend", "/auth/refresh-token"} {
		routes.Post(path, a.refresh(tokens.Replace, "Session extended."))
	}
	routes.Handle("/api/auth/verify", a.verify, http.MethodGet)
	routes.Post("/auth/verify-token", a.verify)
}

// takingPasswords closes a route that takes a password, unless the operator allows those.
func takingPasswords(allowed bool, next web.Handler) web.Handler {
	if allowed {
		return next
	}
	return func(http.ResponseWriter, *http.Request) error {
		return problem.New(http.StatusForbidden, "PASSWORD_LOGIN_DISABLED", "Passwords are switched off in this API. Use the hosted pages and the code flow.")
	}
}

func (a *Auth) login(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Email    string `json:"email"`
		Password string `json:"password"`
		AppCredentials
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	if err := Require("email", input.Email, "password", input.Password); err != nil {
		return err
	}
	app, err := a.Finisher.App(r.Context(), input.AppCredentials)
	if err != nil {
		return err
	}
	proof, err := a.Passwords.Verify(r.Context(), input.Email, input.Password)
	if err != nil {
		return err
	}
	return a.Finisher.Finish(w, r, proof, app)
}

// refresh takes only refresh tokens that this API issued. Those of the code flow
// stay behind the token endpoint's client authentication and rotation.
func (a *Auth) refresh(mode tokens.RefreshMode, message string) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		var input struct {
			RefreshToken string `json:"refreshToken"`
		}
		if err := Decode(r, &input); err != nil {
			return err
		}
		if err := Require("refreshToken", input.RefreshToken); err != nil {
			return err
		}
		issuance, err := a.Guard.Tokens.ForRefresh(r.Context(), input.RefreshToken, mode, func(grant *storage.Grant) bool { return grant.Direct })
		if err != nil {
			return a.Guard.limitRevoked(r.Context(), input.RefreshToken, err)
		}
		return writeTokens(w, r, issuance, message)
	}
}

type verifyReply struct {
	Envelope
	User tokens.Claims `json:"user"`
}

func (a *Auth) verify(w http.ResponseWriter, r *http.Request) error {
	var input struct {
		Token string `json:"token"`
	}
	if err := Decode(r, &input); err != nil {
		return err
	}
	var access *tokens.Access
	var err error
	if input.Token != "" {
		access, err = a.Guard.check(r.Context(), input.Token)
	} else {
		access, err = a.Guard.checkRequest(r)
	}
	if err != nil {
		return err
	}
	// A caller that trusts "user" must not be handed a machine, or another company's app, in its place.
	if err := requireFirstPartyUser(access); err != nil {
		return err
	}
	return Write(w, verifyReply{Envelope: OK("The token is valid."), User: access.Claims})
}
