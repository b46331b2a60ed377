package pages

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// FactorLogin is the page that asks for a code, and signing in with a passkey.
type FactorLogin struct {
	Login   *Login
	Factors *factors.Factors
}

type secondFactorPage struct {
	// Next travels with the page rather than in the challenge, because tabs share the cookie.
	Next     string
	Account  string
	Recovery bool
	Passkeys bool
	Problem  *problem.Problem
}

// Mount adds the pages.
func (f *FactorLogin) Mount() {
	routes := f.Login.Pages.SameSite.Open()
	routes.Get(secondFactorPath, f.withAttempt(f.show))
	routes.Post(secondFactorPath, f.withAttempt(f.submit))
	routes.Post("/login/passkey/options", f.beginPasskey)
	routes.Post("/login/passkey", f.submitPasskey)
}

// withAttempt runs handle for the browser's challenge, and leads on from one that is no longer good.
func (f *FactorLogin) withAttempt(handle func(http.ResponseWriter, *http.Request, factors.Attempt) error) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		challenge := f.Login.Pages.Site.Cookie(r, challengeCookie)
		if challenge == "" {
			return f.withoutChallenge(w, r)
		}
		attempt, err := f.Factors.Resume(r.Context(), factors.HostedPage, challenge)
		if err == nil {
			err = handle(w, r, attempt)
		}
		if err != nil {
			return f.Login.Refuse(w, r, err, web.Next(r))
		}
		return nil
	}
}

// withoutChallenge lets a tab go on if another has just finished the sign-in for both.
func (f *FactorLogin) withoutChallenge(w http.ResponseWriter, r *http.Request) error {
	caller, err := f.Login.Finisher.Browser.Visitor(r)
	if err != nil {
		return err
	}
	if caller == nil || f.Factors.Now().Sub(caller.SignedInAt) >= signin.ChallengeTTL {
		return f.Login.Refuse(w, r, factors.InvalidChallenge(), web.Next(r))
	}
	f.Login.Finisher.goOn(w, web.Next(r))
	return nil
}

func (f *FactorLogin) page(r *http.Request, attempt factors.Attempt, refusal *problem.Problem) secondFactorPage {
	return secondFactorPage{
		Next: web.Next(r), Account: attempt.User.Email, Recovery: r.FormValue("use") == "recovery",
		Passkeys: f.Login.Passkeys, Problem: refusal,
	}
}

func (f *FactorLogin) show(w http.ResponseWriter, r *http.Request, attempt factors.Attempt) error {
	return f.Login.Pages.Render(w, r, "second_factor", f.page(r, attempt, nil))
}

func (f *FactorLogin) submit(w http.ResponseWriter, r *http.Request, attempt factors.Attempt) error {
	proof, err := f.Factors.Answer(r.Context(), attempt, r.PostForm.Get("code"))
	switch {
	case err == nil:
		return f.Login.Finisher.start(w, r, proof, web.Next(r))
	case problem.Has(err, factors.CodeInvalidChallenge):
		return err
	}
	return f.Login.Pages.RenderRefusal(w, r, err, "second_factor", func(refusal *problem.Problem) any { return f.page(r, attempt, refusal) })
}

func (f *FactorLogin) beginPasskey(w http.ResponseWriter, _ *http.Request) error {
	ceremony, err := f.Factors.BeginPasskeySignIn("")
	if err != nil {
		return err
	}
	return web.WriteJSON(w, http.StatusOK, ceremony)
}

func (f *FactorLogin) submitPasskey(w http.ResponseWriter, r *http.Request) error {
	proof, err := f.Factors.VerifyPasskey(r.Context(), "", passkeyResponse(r))
	if err == nil {
		err = f.Login.Finisher.start(w, r, proof, web.Next(r))
	}
	if err != nil {
		return f.Login.Refuse(w, r, err, web.Next(r))
	}
	return nil
}

// passkeyResponse reads the fields that passkeys.js fills in.
func passkeyResponse(r *http.Request) factors.Response {
	return factors.Response{State: r.PostForm.Get("state"), Credential: []byte(r.PostForm.Get("credential"))}
}
