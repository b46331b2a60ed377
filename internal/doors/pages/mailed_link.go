package pages

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/credentials"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// linkPage is the page behind a mailed link. Opening it changes nothing; its button posts Token.
type linkPage struct {
	Token, Email string
	// Name and AskPassword are for a sign-up that is confirmed in another browser.
	Name        string
	AskPassword bool
	// Joins is set for a sign-up that ends in a team.
	Joins   *teams.Offer
	Problem *problem.Problem
}

// wayOn is what a page offers when its link no longer works.
type wayOn struct {
	Path string
	Text words.Text
}

type deadLinkPage struct {
	Problem *problem.Problem
	Ways    []wayOn
}

func linkToken(r *http.Request) string { return r.FormValue("token") }

// linkRoutes are for the pages behind mailed links.
func linkRoutes(pages *web.Pages, token func(*http.Request) string) web.Routes[web.Handler] {
	return pages.Using(pages.SameSite, web.OneUse{Value: token}).Open()
}

// orDeadLink shows a page with ways on when handler finds that its link no longer works.
func orDeadLink(pages *web.Pages, handler web.Handler, ways ...wayOn) web.Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		err := handler(w, r)
		if !problem.Has(err, credentials.CodeInvalidLink) {
			return err
		}
		return pages.RenderRefusal(w, r, err, "mailed/dead_link", func(refusal *problem.Problem) any { return deadLinkPage{Problem: refusal, Ways: ways} })
	}
}

// refuseInput shows a link's page again if err is about one of its fields. It returns any other error.
func refuseInput(pages *web.Pages, w http.ResponseWriter, r *http.Request, err error, name string, page linkPage) error {
	if !problem.Has(err, problem.CodeInvalidInput) {
		return err
	}
	return pages.RenderRefusal(w, r, err, name, func(refusal *problem.Problem) any {
		page.Problem = refusal
		return page
	})
}
