package console

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// SetupPath is the page that makes the first admin. It takes a token from Desk.SetupToken.
const SetupPath = "/setup"

type setupPage struct {
	Token, Email, Name string
	Problem            *problem.Problem
}

type setup struct {
	pages    *web.Pages
	finisher *pages.Finisher
	desk     *operator.Desk
}

func (s setup) mount() {
	routes := s.pages.Using(s.pages.SameSite, web.OneUse{Value: func(r *http.Request) string { return r.Form.Get("token") }}).Open()
	routes.Get(SetupPath, s.show)
	routes.Post(SetupPath, s.finish)
}

func (s setup) show(w http.ResponseWriter, r *http.Request) error {
	if err := s.desk.CheckSetup(r.Context(), r.Form.Get("token")); err != nil {
		return err
	}
	return s.pages.Render(w, r, "admin/setup", setupPage{Token: r.Form.Get("token")})
}

func (s setup) finish(w http.ResponseWriter, r *http.Request) error {
	page := setupPage{Token: r.PostForm.Get("token"), Email: r.PostForm.Get("email"), Name: r.PostForm.Get("name")}
	user, err := s.desk.FinishSetup(r.Context(), page.Token, operator.NewUser{Email: page.Email, Name: page.Name, Password: r.PostForm.Get("password")})
	if err != nil {
		return s.pages.RenderRefusal(w, r, err, "admin/setup", func(refusal *problem.Problem) any {
			page.Problem = refusal
			return page
		})
	}
	return s.finisher.Finish(w, r, signin.Proof{User: user, AMR: []string{signin.MethodPassword}}, HomePath)
}
