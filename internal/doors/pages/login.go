// Package pages serves the hosted pages: signing in and up, and a user's own account.
package pages

import (
	"context"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Login is the sign-in page.
type Login struct {
	Pages      *web.Pages
	Finisher   *Finisher
	SignUpOpen bool
	// Passkeys offers them, to browsers that run scripts.
	Passkeys bool
	// Waiting describes the authorization request that a next path resumes.
	Waiting func(ctx context.Context, next string) (clientName, loginHint string)
	// Invitation is as Waiting, for a team.
	Invitation *Invitation
}

type loginPage struct {
	Next                 string
	ClientName, TeamName string
	Email                string
	// Again is set for a user who is signed in already, and has to prove it afresh.
	Again      bool
	SignUpOpen bool
	Passkeys   bool
	Problem    *problem.Problem
}

// Mount adds the pages.
func (l *Login) Mount(passwords *signin.Passwords) {
	l.Pages.SameSite.Open().Get(web.LoginPath, l.show)
	l.Pages.SameSite.Open().Post(web.LoginPath, func(w http.ResponseWriter, r *http.Request) error { return l.submit(w, r, passwords) })
	l.Finisher.Browser.Pages(l.Pages, func(*http.Request) string { return AccountPath }).For(guard.Owner()).Get(elsewherePath, l.showElsewhere)
	l.Pages.SameSite.Open().Get("/", func(w http.ResponseWriter, _ *http.Request) error {
		l.Pages.Site.Redirect(w, AccountPath)
		return nil
	})
}

func (l *Login) page(r *http.Request, next string) loginPage {
	page := loginPage{Next: next, SignUpOpen: l.SignUpOpen, Passkeys: l.Passkeys}
	page.ClientName, page.Email = l.Waiting(r.Context(), next)
	if offer, ok := l.Invitation.waiting(r, next); ok {
		page.TeamName, page.Email = offer.TeamName, offer.Email
	}
	return page
}

func (l *Login) show(w http.ResponseWriter, r *http.Request) error {
	page := l.page(r, web.Next(r))
	caller, err := l.Finisher.Browser.Visitor(r)
	if err != nil {
		return err
	}
	if caller != nil && page.ClientName == "" && page.TeamName == "" && page.Next != "" {
		page.Again, page.Email = true, caller.User.Email
	}
	return l.Pages.Render(w, r, "login", page)
}

func (l *Login) submit(w http.ResponseWriter, r *http.Request, passwords *signin.Passwords) error {
	proof, err := passwords.Verify(r.Context(), r.PostForm.Get("email"), r.PostForm.Get("password"))
	if err == nil {
		err = l.Finisher.Finish(w, r, proof, web.Next(r))
	}
	if err != nil {
		return l.Refuse(w, r, err, web.Next(r))
	}
	return nil
}

// Refuse shows the sign-in page under err's message, if err is a refusal. It returns any other error.
func (l *Login) Refuse(w http.ResponseWriter, r *http.Request, err error, next string) error {
	return l.Pages.RenderRefusal(w, r, err, "login", func(refusal *problem.Problem) any {
		page := l.page(r, next)
		page.Email, page.Problem = r.PostForm.Get("email"), refusal
		return page
	})
}
