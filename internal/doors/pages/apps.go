package pages

import (
	"cmp"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/doors/web"
)

const (
	// AppsPath is the page of a user's own apps.
	AppsPath = AccountPath + appsPart
	appsPart = "/apps"
)

// Apps is the pages on the apps of a user or of a team, whichever Area is for.
type Apps struct {
	Area  *web.Area
	Owned *selfservice.Apps
}

type appsPage struct {
	labelled
	Apps      []selfservice.App
	Scopes    []string
	CanCreate bool
	Name      string
}

type appSecretPage struct {
	selfservice.App
	TokenURL, Back string
}

// Mount adds the pages.
func (a *Apps) Mount() {
	routes, path := a.Area.For(selfservice.CredentialsNeed()), a.Area.Home()+appsPart
	routes.Get(path, func(visit *web.Visit) error { return a.show(visit, nil) })
	routes.Post(path, a.create)
	routes.Post(path+"/{id}/secret", a.rotate)
	routes.Post(path+"/{id}/delete", a.delete)
}

func (a *Apps) show(visit *web.Visit, refusal error) error {
	apps, err := a.Owned.List(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	named, err := visit.Labels()
	if err != nil {
		return err
	}
	policy := a.Owned.Policy
	return visit.Refuse(refusal, "account/apps", appsPage{labelled: labelled{named}, Apps: apps, Scopes: policy.Scopes, CanCreate: len(apps) < policy.MaxPerUser, Name: visit.Field("name")})
}

func (a *Apps) create(visit *web.Visit) error {
	app, err := a.Owned.Create(visit.Context(), visit.Caller, visit.Field("name"), visit.Request.PostForm["scopes"])
	return a.showSecret(visit, app, err)
}

func (a *Apps) rotate(visit *web.Visit) error {
	overlap, err := clients.ParseOverlap(visit.Field("overlap"))
	if err != nil {
		return a.show(visit, err)
	}
	app, err := a.Owned.RotateSecret(visit.Context(), visit.Caller, web.PathValue(visit.Request, "id"), overlap)
	return a.showSecret(visit, app, err)
}

// showSecret answers the POST itself, since a redirect would have to carry the secret.
func (a *Apps) showSecret(visit *web.Visit, app selfservice.App, err error) error {
	if err != nil {
		return a.show(visit, err)
	}
	back := cmp.Or(web.Next(visit.Request), visit.Home()+appsPart)
	return visit.Render("account/app_secret", appSecretPage{App: app, TokenURL: visit.Site().URL(web.TokenPath), Back: back})
}

func (a *Apps) delete(visit *web.Visit) error {
	if err := a.Owned.Delete(visit.Context(), visit.Caller, web.PathValue(visit.Request, "id")); err != nil {
		return a.show(visit, err)
	}
	return visit.Done(visit.Home()+appsPart, visit.T("The app has been deleted, and its tokens have stopped working."))
}
