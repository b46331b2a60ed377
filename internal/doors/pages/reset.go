package pages

import (
	"cmp"
	"context"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/credentials"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const forgotSentPath = "/forgot/sent"

// Reset is the pages for a forgotten password.
type Reset struct {
	Pages    *web.Pages
	Flows    *credentials.Flows
	Finisher *Finisher
	// Waiting is as in Login.
	Waiting func(ctx context.Context, next string) (clientName, loginHint string)
}

type forgotPage struct {
	Next, Email string
	Problem     *problem.Problem
}

// Mount adds the pages.
func (p *Reset) Mount() {
	routes := p.Pages.SameSite.Open()
	linked := func(handler web.Handler) web.Handler {
		return orDeadLink(p.Pages, handler, wayOn{credentials.ForgotPath, words.T("Get a new link")}, wayOn{web.LoginPath, words.T("Sign in")})
	}
	routes.Get(credentials.ForgotPath, p.showForgot)
	routes.Post(credentials.ForgotPath, p.request)
	routes.Get(forgotSentPath, func(w http.ResponseWriter, r *http.Request) error {
		return p.Pages.Render(w, r, "mailed/forgot_sent", forgotPage{Next: web.Next(r)})
	})
	routes = linkRoutes(p.Pages, linkToken)
	routes.Get(credentials.ResetPath, linked(p.showLink("mailed/reset")))
	routes.Post(credentials.ResetPath, linked(p.reset))
	routes.Get(credentials.RejectResetPath, linked(p.showLink("mailed/reset_reject")))
	routes.Post(credentials.RejectResetPath, linked(p.reject))
}

func (p *Reset) showForgot(w http.ResponseWriter, r *http.Request) error {
	page := forgotPage{Next: web.Next(r)}
	_, page.Email = p.Waiting(r.Context(), page.Next)
	return p.Pages.Render(w, r, "mailed/forgot", page)
}

func (p *Reset) request(w http.ResponseWriter, r *http.Request) error {
	email, next := r.PostForm.Get("email"), web.Next(r)
	if err := p.Flows.RequestReset(r.Context(), email, p.Flows.InBrowser(p.Pages.BrowserID(r), next)); err != nil {
		return p.Pages.RenderRefusal(w, r, err, "mailed/forgot", func(refusal *problem.Problem) any {
			return forgotPage{Next: next, Email: email, Problem: refusal}
		})
	}
	p.Pages.Site.Redirect(w, web.WithNext(forgotSentPath, next))
	return nil
}

func (p *Reset) showLink(name string) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		link, err := p.Flows.Link(r.Context(), storage.LinkResetPassword, linkToken(r))
		if err != nil {
			return err
		}
		return p.Pages.Render(w, r, name, linkPage{Token: linkToken(r), Email: link.Email})
	}
}

func (p *Reset) reset(w http.ResponseWriter, r *http.Request) error {
	link, err := p.Flows.Link(r.Context(), storage.LinkResetPassword, linkToken(r))
	if err != nil {
		return err
	}
	proof, err := p.Flows.Reset(r.Context(), link, r.PostForm.Get("password"))
	if err != nil {
		return refuseInput(p.Pages, w, r, err, "mailed/reset", linkPage{Token: linkToken(r), Email: link.Email})
	}
	next := link.Next
	if !p.Flows.AskedBy(link, p.Pages.BrowserID(r)) {
		next = nextElsewhere(r.Context(), p.Waiting, next)
	}
	return p.Finisher.Finish(w, r, proof, cmp.Or(next, lastingOr(r.Context(), p.Flows, proof.User, "")))
}

func (p *Reset) reject(w http.ResponseWriter, r *http.Request) error {
	if err := p.Flows.RejectReset(r.Context(), linkToken(r)); err != nil {
		return err
	}
	return p.Pages.Notify(w, r, web.Notice{Title: words.T("Reset cancelled"), Text: words.T("Your password stays as it is, and the link no longer works.")})
}
