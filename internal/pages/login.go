// Package pages serves the hosted pages on which people sign in.
package pages

import (
	"context"
	"errors"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/web"
)

// Login is the sign-in page.
type Login struct {
	Pages   *web.Pages
	Browser *web.Browser
	Users   *accounts.Users
	// Waiting describes the authorization request that a next path resumes.
	Waiting func(ctx context.Context, next string) (clientName, loginHint string)
}

type loginPage struct {
	Next       string
	ClientName string
	Email      string
	Problem    *problem.Problem
}

// Mount adds the pages.
func (l *Login) Mount() {
	l.Pages.SameSite.Get(web.LoginPath, l.show)
	l.Pages.SameSite.Post(web.LoginPath, l.submit)
	l.Pages.SameSite.Get("/", l.home)
}

func (l *Login) page(r *http.Request) loginPage {
	page := loginPage{Next: web.Next(r)}
	page.ClientName, page.Email = l.Waiting(r.Context(), page.Next)
	return page
}

func (l *Login) show(w http.ResponseWriter, r *http.Request) error {
	return l.Pages.Render(w, "login", l.page(r))
}

func (l *Login) submit(w http.ResponseWriter, r *http.Request) error {
	email := r.PostForm.Get("email")
	user, err := l.Users.VerifyPassword(r.Context(), email, r.PostForm.Get("password"))
	if err == nil {
		_, err = l.Browser.SignIn(w, r, user, []string{"pwd"})
	}
	if err != nil {
		return l.Pages.RenderRefusal(w, r, err, "login", func(refusal *problem.Problem) any {
			page := l.page(r)
			page.Email, page.Problem = email, refusal
			return page
		})
	}
	next := web.Next(r)
	if next == "" {
		next = "/"
	}
	l.Pages.Site.Redirect(w, next)
	return nil
}

func (l *Login) home(w http.ResponseWriter, r *http.Request) error {
	current, err := l.Browser.Current(r)
	if errors.Is(err, sessions.ErrSignedOut) {
		l.Pages.Site.Redirect(w, web.LoginPath)
		return nil
	}
	if err != nil {
		return err
	}
	return l.Pages.Notify(w, web.Notice{
		Title: "You are signed in", Text: "This browser is signed in as " + current.User.Email + ".", LinkPath: "/logout", LinkText: "Sign out",
	})
}
