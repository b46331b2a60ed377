package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

const flashCookie = "flash"

// Area is a set of pages for signed-in users that share a menu, such as the account pages.
// Their templates call the layout "area", and find their own data in .Page.
type Area struct {
	Pages   *Pages
	Browser *Browser
	// Menu's first item is the area's home.
	Menu []MenuItem
	// Admit, if set, may refuse a signed-in user.
	Admit func(context.Context, sessions.Current) error
}

// MenuItem is a link in an area's menu.
type MenuItem struct {
	Path, Label string
	// ForAdmins hides the link from other users.
	ForAdmins bool
	Current   bool
}

// Visit is one request to an area by a signed-in user.
type Visit struct {
	sessions.Current
	Writer  http.ResponseWriter
	Request *http.Request

	area *Area
}

type areaView struct {
	Menu    []MenuItem
	Account string
	Flash   string
	Problem *problem.Problem
	Page    any
}

// Get mounts a page. Someone who is not signed in gets there through the login page.
func (a *Area) Get(path string, handle func(*Visit) error) {
	a.Pages.SameSite.Get(path, a.wrap(handle))
}

// Post mounts a form's action.
func (a *Area) Post(path string, handle func(*Visit) error) {
	a.Pages.SameSite.Post(path, a.wrap(handle))
}

// wrap also sends the user through the login page when a handler refuses with sessions.CodeSignInAgain.
func (a *Area) wrap(handle func(*Visit) error) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		current, err := a.Browser.Current(r)
		if err == nil && a.Admit != nil {
			err = a.Admit(r.Context(), current)
		}
		if err == nil {
			err = handle(&Visit{Current: current, Writer: w, Request: r, area: a})
		}
		if errors.Is(err, sessions.ErrSignedOut) || problem.Has(err, sessions.CodeSignInAgain) {
			a.Pages.Site.Redirect(w, WithNext(LoginPath, a.returnPath(r)))
			return nil
		}
		return err
	}
}

// returnPath is the page that was asked for, or the menu's page for a form, which cannot be posted again.
func (a *Area) returnPath(r *http.Request) string {
	if r.Method == http.MethodGet {
		return strings.TrimPrefix(r.URL.RequestURI(), a.Pages.Site.prefix)
	}
	return a.section(r)
}

// section is the path of the menu item that a request falls under.
func (a *Area) section(r *http.Request) string {
	path, best := strings.TrimPrefix(r.URL.Path, a.Pages.Site.prefix)+"/", a.Menu[0].Path
	for _, item := range a.Menu {
		if strings.HasPrefix(path, item.Path+"/") && len(item.Path) > len(best) {
			best = item.Path
		}
	}
	return best
}

// Context returns the request's context.
func (v *Visit) Context() context.Context { return v.Request.Context() }

// Field returns a field of the posted form.
func (v *Visit) Field(name string) string { return v.Request.PostForm.Get(name) }

// Actor is the user, acting on their own account.
func (v *Visit) Actor() storage.Actor { return storage.UserActor(v.User.ID) }

// RequireRecent is sessions.RequireRecent for this visit.
func (v *Visit) RequireRecent() error { return v.area.Browser.Sessions.RequireRecent(v.Session) }

// Render shows a page of the area.
func (v *Visit) Render(name string, page any) error {
	return v.area.Pages.Render(v.Writer, name, v.view(page, nil))
}

// Refuse shows a page under err's message if err is a refusal, and plainly if it is nil. It returns any other error.
func (v *Visit) Refuse(err error, name string, page any) error {
	if err == nil {
		return v.Render(name, page)
	}
	if problem.Has(err, sessions.CodeSignInAgain) {
		return err
	}
	return v.area.Pages.RenderRefusal(v.Writer, v.Request, err, name, func(refusal *problem.Problem) any { return v.view(page, refusal) })
}

// Done ends a form's action by going to path, which shows message once.
func (v *Visit) Done(path, message string) error {
	site := v.area.Pages.Site
	http.SetCookie(v.Writer, site.NewCookie(flashCookie, url.QueryEscape(message), time.Minute))
	site.Redirect(v.Writer, path)
	return nil
}

func (v *Visit) view(page any, refusal *problem.Problem) areaView {
	view := areaView{
		Account: cmp.Or(v.User.Email, v.User.Name),
		Flash:   v.takeFlash(), Problem: refusal, Page: page,
	}
	section := v.area.section(v.Request)
	for _, item := range v.area.Menu {
		if item.Current = item.Path == section; !item.ForAdmins || v.User.Role == storage.RoleAdmin {
			view.Menu = append(view.Menu, item)
		}
	}
	return view
}

func (v *Visit) takeFlash() string {
	site := v.area.Pages.Site
	message, err := url.QueryUnescape(site.Cookie(v.Request, flashCookie))
	if err != nil || message == "" {
		return ""
	}
	http.SetCookie(v.Writer, site.NewCookie(flashCookie, "", -time.Second))
	return message
}
