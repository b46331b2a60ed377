package pages

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"time"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/credentials"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
)

const (
	signUpFormPath = "/signup"
	signUpSentPath = "/signup/sent"
	// signUpCookie tells the browser that signed up from any other that opens the mail.
	signUpCookie       = "signup"
	signUpCookieMaxAge = 24 * time.Hour
)

// SignUp is the pages that create an account.
type SignUp struct {
	Pages    *web.Pages
	Flows    *credentials.Flows
	Finisher *Finisher
	// Waiting and Invitation are as in Login.
	Invitation *Invitation
	Waiting    func(ctx context.Context, next string) (clientName, loginHint string)
}

type signUpPage struct {
	Next, ClientName, TeamName string
	Email, Name                string
	// Resent is set once the mail has been sent again.
	Resent  bool
	Problem *problem.Problem
}

// Mount adds the pages.
func (s *SignUp) Mount() {
	routes := s.Pages.SameSite.Open()
	linked := func(handler web.Handler) web.Handler {
		return orDeadLink(s.Pages, handler, wayOn{web.LoginPath, words.T("Sign in")}, wayOn{signUpFormPath, words.T("Sign up again")})
	}
	routes.Get(signUpFormPath, s.show)
	routes.Post(signUpFormPath, s.submit)
	routes.Get(signUpSentPath, linked(s.unlessSettled(s.showSent)))
	routes.Post(signUpSentPath, linked(s.unlessSettled(s.resend)))
	routes = linkRoutes(s.Pages, linkToken)
	routes.Get(credentials.ConfirmSignUpPath, linked(s.showConfirm))
	routes.Post(credentials.ConfirmSignUpPath, linked(s.confirm))
	routes.Get(credentials.RejectSignUpPath, linked(s.showReject))
	routes.Post(credentials.RejectSignUpPath, linked(s.reject))
}

func (s *SignUp) cookie(r *http.Request) string { return s.Pages.Site.Cookie(r, signUpCookie) }

func (s *SignUp) page(r *http.Request) signUpPage {
	page := signUpPage{Next: web.Next(r)}
	page.ClientName, page.Email = s.Waiting(r.Context(), page.Next)
	if offer, ok := s.Invitation.waiting(r, page.Next); ok {
		page.TeamName, page.Email = offer.TeamName, offer.Email
	}
	return page
}

func (s *SignUp) show(w http.ResponseWriter, r *http.Request) error {
	if err := s.Flows.RequireSignUpOpen(); err != nil {
		return err
	}
	return s.Pages.Render(w, r, "mailed/signup", s.page(r))
}

func (s *SignUp) submit(w http.ResponseWriter, r *http.Request) error {
	applicant := credentials.Applicant{
		Email: r.PostForm.Get("email"), Password: r.PostForm.Get("password"), Name: r.PostForm.Get("name"),
		Cookie: keys.NewSecret(), Next: web.Next(r),
		AcceptTerms: new(true), // the form says that sending it accepts them
	}
	if err := s.Flows.SignUp(r.Context(), applicant); err != nil {
		return s.Pages.RenderRefusal(w, r, err, "mailed/signup", func(refusal *problem.Problem) any {
			page := s.page(r)
			page.Email, page.Name, page.Problem = applicant.Email, applicant.Name, refusal
			return page
		})
	}
	http.SetCookie(w, s.Pages.Site.NewCookie(signUpCookie, applicant.Cookie, signUpCookieMaxAge))
	s.Pages.Site.Redirect(w, web.WithNext(signUpSentPath, applicant.Next))
	return nil
}

// unlessSettled leads the browser that signed up on to next, once the link has been used in any tab or on any device.
func (s *SignUp) unlessSettled(handler web.Handler) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		err := handler(w, r)
		if s.cookie(r) == "" || !problem.Has(err, credentials.CodeInvalidLink) {
			return err
		}
		return s.Pages.Notify(w, r, web.Notice{
			Title: words.T("This sign-up is no longer waiting"), Text: words.T("If you have confirmed it, here or on another device, go on. Otherwise, sign up again from the sign-in page."),
			LinkPath: cmp.Or(web.Next(r), AccountPath), LinkText: words.T("Continue"),
		})
	}
}

func (s *SignUp) sentPage(r *http.Request) (signUpPage, error) {
	attempt, err := s.Flows.SignUpIn(r.Context(), s.cookie(r))
	if err != nil {
		return signUpPage{}, err
	}
	return signUpPage{Email: attempt.Email, Next: attempt.Next, Resent: r.Form.Has("again")}, nil
}

func (s *SignUp) showSent(w http.ResponseWriter, r *http.Request) error {
	page, err := s.sentPage(r)
	if err != nil {
		return err
	}
	return s.Pages.Render(w, r, "mailed/signup_sent", page)
}

func (s *SignUp) resend(w http.ResponseWriter, r *http.Request) error {
	page, err := s.sentPage(r)
	if err != nil {
		return err
	}
	if err := s.Flows.ResendTo(r.Context(), s.cookie(r)); err != nil {
		return s.Pages.RenderRefusal(w, r, err, "mailed/signup_sent", func(refusal *problem.Problem) any {
			page.Problem = refusal
			return page
		})
	}
	s.Pages.Site.Redirect(w, signUpSentPath+"?"+url.Values{"again": {""}, "next": {page.Next}}.Encode())
	return nil
}

func (s *SignUp) invitation(r *http.Request) (credentials.Invitation, linkPage, error) {
	invitation, err := s.Flows.Invitation(r.Context(), linkToken(r), s.cookie(r))
	if err != nil {
		return invitation, linkPage{}, err
	}
	page := linkPage{Token: linkToken(r), Email: invitation.Email, Name: invitation.Name, AskPassword: !invitation.Own}
	page.Joins, err = s.Invitation.behind(r.Context(), invitation.SignUp)
	return invitation, page, err
}

func (s *SignUp) showConfirm(w http.ResponseWriter, r *http.Request) error {
	_, page, err := s.invitation(r)
	if err != nil {
		return err
	}
	return s.Pages.Render(w, r, "mailed/signup_confirm", page)
}

func (s *SignUp) confirm(w http.ResponseWriter, r *http.Request) error {
	invitation, page, err := s.invitation(r)
	if err != nil {
		return err
	}
	if r.PostForm.Has("name") {
		page.Name = r.PostForm.Get("name")
	}
	proof, err := s.Flows.Accept(r.Context(), invitation, page.Name, r.PostForm.Get("password"))
	if err != nil {
		return refuseInput(s.Pages, w, r, err, "mailed/signup_confirm", page)
	}
	next := invitation.Next
	if page.Joins != nil && r.PostForm.Get(teamParameter) == page.Joins.TeamID { // so the page that was sent has named the team
		next = s.Invitation.welcome(w, r, proof.User, *page.Joins)
	} else if !invitation.Own {
		next = nextElsewhere(r.Context(), s.Waiting, next)
	}
	return s.Finisher.Finish(w, r, proof, next)
}

func (s *SignUp) showReject(w http.ResponseWriter, r *http.Request) error {
	_, page, err := s.invitation(r)
	if err != nil {
		return err
	}
	return s.Pages.Render(w, r, "mailed/signup_reject", page)
}

func (s *SignUp) reject(w http.ResponseWriter, r *http.Request) error {
	if err := s.Flows.RejectSignUp(r.Context(), linkToken(r)); err != nil {
		return err
	}
	return s.Pages.Notify(w, r, web.Notice{Title: words.T("Sign-up cancelled"), Text: words.T("No account was created, and the link no longer works.")})
}
