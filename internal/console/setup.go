package console

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/signin"
)

// SetupPath is the page that makes the first admin. It takes a token from admin.Setup.
const SetupPath = "/setup"

type setupPage struct {
	Token, Email, Name string
	Problem            *problem.Problem
}

func (c *Console) mountSetup() {
	c.area.Pages.SameSite.Get(SetupPath, c.showSetup)
	c.area.Pages.SameSite.Post(SetupPath, c.finishSetup)
}

func (c *Console) showSetup(w http.ResponseWriter, r *http.Request) error {
	if err := c.Admin.Setup.Check(r.Context(), r.Form.Get("token")); err != nil {
		return err
	}
	return c.area.Pages.Render(w, "admin/setup", setupPage{Token: r.Form.Get("token")})
}

func (c *Console) finishSetup(w http.ResponseWriter, r *http.Request) error {
	page := setupPage{Token: r.PostForm.Get("token"), Email: r.PostForm.Get("email"), Name: r.PostForm.Get("name")}
	user, err := c.Admin.Setup.Finish(r.Context(), page.Token, admin.NewUser{Email: page.Email, Name: page.Name, Password: r.PostForm.Get("password")})
	if err != nil {
		return c.area.Pages.RenderRefusal(w, r, err, "admin/setup", func(refusal *problem.Problem) any {
			page.Problem = refusal
			return page
		})
	}
	return c.Finisher.Finish(w, r, signin.Proof{User: user, AMR: []string{signin.MethodPassword}}, homePath)
}
