package pages

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/web"
)

// Profile is the account's home page, with export and deletion.
type Profile struct {
	Area     *web.Area
	Profiles *profile.Profiles
}

// Mount adds the pages.
func (p *Profile) Mount() {
	p.Area.Get(AccountPath, func(visit *web.Visit) error { return visit.Render("account/profile", profile.Of(visit.User)) })
	p.Area.Post(AccountPath, p.rename)
	p.Area.Post("/account/export", p.export)
	p.Area.Get("/account/delete", p.askToDelete)
	p.Area.Post("/account/delete", p.delete)
}

func (p *Profile) rename(visit *web.Visit) error {
	if _, err := p.Profiles.Rename(visit.Context(), visit.Actor(), visit.User.ID, visit.Field("name")); err != nil {
		page := profile.Of(visit.User)
		page.Name = visit.Field("name")
		return visit.Refuse(err, "account/profile", page)
	}
	return visit.Done(AccountPath, "Your name has been saved.")
}

func (p *Profile) export(visit *web.Visit) error {
	export, err := p.Profiles.Export(visit.Context(), visit.Current)
	if err != nil {
		return err
	}
	return visit.Download("account.json", "application/json", func(out io.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(export)
	})
}

func (p *Profile) askToDelete(visit *web.Visit) error {
	if err := visit.RequireRecent(); err != nil {
		return err
	}
	return visit.Render("account/delete", nil)
}

func (p *Profile) delete(visit *web.Visit) error {
	if !strings.EqualFold(strings.TrimSpace(visit.Field("confirm")), "delete") {
		return visit.Refuse(problem.Invalid("confirm", "Type the word “delete” to go ahead."), "account/delete", nil)
	}
	if err := p.Profiles.Delete(visit.Context(), visit.Current); err != nil {
		return visit.Refuse(err, "account/delete", nil)
	}
	p.Area.Browser.Forget(visit.Writer, visit.Request)
	return p.Area.Pages.Notify(visit.Writer, web.Notice{Title: "Your account has been deleted", Text: "You are signed out everywhere. You can close this page."})
}
