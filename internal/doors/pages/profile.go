package pages

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// Profile is the account's home page, with export and deletion.
type Profile struct {
	Area      *web.Area
	Lifecycle *users.Lifecycle
	Teams     *teams.Teams
}

// Mount adds the pages.
func (p *Profile) Mount() {
	routes := p.Area.For(guard.Owner())
	routes.Get(AccountPath, func(visit *web.Visit) error { return visit.Render("account/profile", users.ProfileOf(visit.User)) })
	routes.Post(AccountPath, p.save)
	routes.Post("/account/export", p.export)
	p.Area.For(users.WholeNeed()).Get("/account/delete", func(visit *web.Visit) error { return p.askToDelete(visit, nil) })
	routes.Post("/account/delete", p.delete)
}

func (p *Profile) save(visit *web.Visit) error {
	change := users.ProfileChange{Name: new(visit.Field("name"))}
	if visit.Request.PostForm.Has("locale") {
		change.Locale = new(visit.Field("locale"))
	}
	user, err := p.Lifecycle.ChangeOwn(visit.Context(), visit.Caller, change)
	if err != nil {
		page := users.ProfileOf(visit.User)
		page.Name, page.Locale = visit.Field("name"), visit.Field("locale")
		return visit.Refuse(err, "account/profile", page)
	}
	if user.Locale == visit.User.Locale {
		return visit.Done(AccountPath, visit.T("Your name has been saved."))
	}
	// The user's choice must show at once, whatever an app has asked for before.
	p.Area.Pages.AskFor(visit.Writer, visit.Request, "")
	return visit.Done(AccountPath, p.Area.Pages.Languages.For(visit.Context(), user.Locale).T("Your profile has been saved."))
}

func (p *Profile) export(visit *web.Visit) error {
	export, err := p.Lifecycle.Export(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	return downloadJSON(visit, "account.json", export)
}

func downloadJSON(visit *web.Visit, name string, export any) error {
	return visit.Download(name, "application/json", func(out io.Writer) error {
		encoder := json.NewEncoder(out)
		encoder.SetIndent("", "  ")
		return encoder.Encode(export)
	})
}

func (p *Profile) askToDelete(visit *web.Visit, refusal error) error {
	parting, err := p.Teams.Parting(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "account/delete", parting)
}

// requireTypedDelete reads the field of the template "confirm-deletion".
func requireTypedDelete(visit *web.Visit) error {
	typed, word := strings.TrimSpace(visit.Field("confirm")), words.T("delete // the word to type before a deletion")
	if !strings.EqualFold(typed, visit.Say(word)) && !strings.EqualFold(typed, word.String()) {
		return problem.Unfit("confirm", "Type the word “{word}” to go ahead.", "word", word)
	}
	return nil
}

func (p *Profile) delete(visit *web.Visit) error {
	if err := requireTypedDelete(visit); err != nil {
		return p.askToDelete(visit, err)
	}
	if err := p.Lifecycle.DeleteOwn(visit.Context(), visit.Caller); err != nil {
		return p.askToDelete(visit, err)
	}
	p.Area.Browser.Forget(visit.Writer, visit.Request)
	return p.Area.Pages.Notify(visit.Writer, visit.Request, web.Notice{Title: words.T("Your account has been deleted"), Text: words.T("You are signed out everywhere. You can close this page.")})
}
