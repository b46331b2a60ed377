package web

import (
	"cmp"
	"context"
	"html/template"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	flashCookie = "flash"
	// TeamVariable stands for the team's ID in the paths of an area that is ForTeams.
	TeamVariable = "{teamId}"
)

// Area is a set of pages for signed-in users that share a menu, such as the account pages.
// Their templates call the layout "area", and find their own data in .Page.
type Area struct {
	Pages   *Pages
	Browser *Browser
	// Menu's first item is the area's home.
	Menu []MenuItem
	// ForTeams makes each visitor act for the team in the path.
	ForTeams bool
	// Switcher, if set, lists the accounts that a visitor can go to.
	Switcher func(*Visit) ([]MenuItem, error)
}

// MenuItem is a link in an area's menu.
type MenuItem struct {
	Path string
	// Label is a message from words.Mark in an area's Menu, and finished text elsewhere.
	Label string
	// ForAdmins hides the link from other users.
	ForAdmins bool
	// Need, if set, hides the link from whoever does not meet it.
	Need    guard.Need
	Current bool
}

// Visit is one request to an area by a signed-in user.
type Visit struct {
	*guard.Caller
	Writer  http.ResponseWriter
	Request *http.Request
	// Warning, if set, stands above the page.
	Warning *Notice
	// ReturnURL, if set, is the way back to the app that sent the visitor. It must have been checked.
	ReturnURL template.URL

	area *Area
}

type areaView struct {
	Menu, Switcher []MenuItem
	// Home is the path of the area's home, and Team the name of the team that it is for, if any.
	Home, Team string
	Account    string
	Flash      string
	Warning    *Notice
	ReturnURL  template.URL
	Problem    *problem.Problem
	Page       any
}

// For returns the area's pages for users who meet need.
func (a *Area) For(need guard.Need) Routes[func(*Visit) error] { return a.Using(need, OneUse{}) }

// Using is For with routes that use up a value.
func (a *Area) Using(need guard.Need, use OneUse) Routes[func(*Visit) error] {
	group := a.Pages.Using(a.Browser.Pages(a.Pages, a.returnPath), use)
	group.Revisit = a.section
	return Adapt(group.For(need), func(handle func(*Visit) error) Guarded {
		return func(w http.ResponseWriter, r *http.Request, caller *guard.Caller) (err error) {
			if a.ForTeams {
				if caller, err = caller.ForTeam(r.Context(), teamID(r)); err == nil {
					err = caller.Require(r.Context(), need)
				}
				if err != nil {
					return err
				}
			}
			return handle(&Visit{Caller: caller, Writer: w, Request: r, area: a})
		}
	})
}

// Home is the pattern of the area's home, under which pages that several areas share are mounted.
func (a *Area) Home() string { return a.Menu[0].Path }

func teamID(r *http.Request) string { return PathValue(r, strings.Trim(TeamVariable, "{}")) }

// resolve returns the path that a pattern of the menu has for a request.
func resolve(pattern string, r *http.Request) string {
	return strings.Replace(pattern, TeamVariable, url.PathEscape(teamID(r)), 1)
}

// returnPath is the page that was asked for. A form cannot be posted again, so for one it is its next path, or the menu's page.
func (a *Area) returnPath(r *http.Request) string {
	if r.Method == http.MethodGet {
		return strings.TrimPrefix(r.URL.RequestURI(), a.Pages.Site.prefix)
	}
	return cmp.Or(Next(r), a.section(r))
}

// section is the path of the menu item that a request falls under.
func (a *Area) section(r *http.Request) string {
	path, best := strings.TrimPrefix(r.URL.Path, a.Pages.Site.prefix)+"/", resolve(a.Home(), r)
	for _, item := range a.Menu {
		if own := resolve(item.Path, r); strings.HasPrefix(path, own+"/") && len(own) > len(best) {
			best = own
		}
	}
	return best
}

// Context returns the request's context.
func (v *Visit) Context() context.Context { return v.Request.Context() }

// Site returns where the server is reached.
func (v *Visit) Site() Site { return v.area.Pages.Site }

// Home returns the path of the area's home.
func (v *Visit) Home() string { return resolve(v.area.Home(), v.Request) }

// Labels returns the seller's words for meters, features and scopes.
func (v *Visit) Labels() (labels.Labels, error) { return v.area.Pages.Labels(v.Context()) }

// May reports whether the visitor meets a need, so that a page offers only what would be allowed.
func (v *Visit) May(need guard.Need) bool { return v.Require(v.Context(), need) == nil }

// T words a message, as words.T takes it, in the visitor's language.
func (v *Visit) T(source string, values ...any) string { return v.Say(words.T(source, values...)) }

// Say words a text in the visitor's language.
func (v *Visit) Say(text words.Text) string { return v.area.Pages.Language(v.Request).Say(text) }

// Field returns a field of the posted form.
func (v *Visit) Field(name string) string { return v.Request.PostForm.Get(name) }

// Render shows a page of the area.
func (v *Visit) Render(name string, page any) error {
	v.area.Browser.Keep(v.Writer, v.Caller)
	view, err := v.view(page)
	if err != nil {
		return err
	}
	return v.area.Pages.Render(v.Writer, v.Request, name, view)
}

// Refuse shows a page under err's message if err is a refusal, and plainly if it is nil. It returns any other error.
func (v *Visit) Refuse(err error, name string, page any) error {
	if err == nil {
		return v.Render(name, page)
	}
	if !problem.IsRefusal(err) || problem.Has(err, guard.CodeSignInAgain) {
		return err
	}
	view, failure := v.view(page)
	if failure != nil {
		return failure
	}
	return v.area.Pages.RenderRefusal(v.Writer, v.Request, err, name, func(refusal *problem.Problem) any {
		view.Problem = refusal
		return view
	})
}

// Done ends a form's action by going to path, which shows message once.
func (v *Visit) Done(path, message string) error {
	site := v.Site()
	v.area.Browser.Keep(v.Writer, v.Caller)
	site.Flash(v.Writer, message)
	site.Redirect(v.Writer, path)
	return nil
}

// Flash has the next page of any area show message.
func (s Site) Flash(w http.ResponseWriter, message string) {
	http.SetCookie(w, s.NewCookie(flashCookie, url.QueryEscape(message), time.Minute))
}

func (v *Visit) view(page any) (view areaView, err error) {
	view = areaView{Home: v.Home(), Account: cmp.Or(v.User.Email, v.User.Name), Flash: v.takeFlash(), Warning: v.Warning, ReturnURL: v.ReturnURL, Page: page}
	if v.Team != nil {
		view.Team = v.Team.Name
	}
	section := v.area.section(v.Request)
	for _, item := range v.area.Menu {
		item.Path = resolve(item.Path, v.Request)
		item.Current = item.Path == section
		if (!item.ForAdmins || v.User.Role == storage.RoleAdmin) && (item.Need == guard.Need{} || v.May(item.Need)) {
			view.Menu = append(view.Menu, item)
		}
	}
	if v.area.Switcher != nil {
		view.Switcher, err = v.area.Switcher(v)
	}
	return view, err
}

func (v *Visit) takeFlash() string {
	site := v.Site()
	message, err := url.QueryUnescape(site.Cookie(v.Request, flashCookie))
	if err != nil || message == "" {
		return ""
	}
	http.SetCookie(v.Writer, site.NewCookie(flashCookie, "", -time.Second))
	return message
}
