package server

import (
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/pages"
	"github.com/tollgate-id/tollgate/internal/web"
)

// doors is what the handlers of several topics share. Each topic mounts its own in a file of its name.
type doors struct {
	app    *app.App
	router *web.Router

	pages        *web.Pages
	browser      *web.Browser
	account      *web.Area
	login        *pages.Login
	pageFinisher *pages.Finisher

	api         web.Group
	guard       *api.Guard
	apiFinisher *api.Finisher
}

// NewRouter builds every handler and mounts it.
func NewRouter(a *app.App, site web.Site) (*web.Router, error) {
	d := &doors{app: a, router: web.NewRouter(site), browser: &web.Browser{Site: site, Sessions: a.Sessions}}
	var err error
	if d.pages, err = web.NewPages(d.router); err != nil {
		return nil, err
	}
	d.account = &web.Area{Pages: d.pages, Browser: d.browser}
	d.pageFinisher = &pages.Finisher{Browser: d.browser, SecondFactor: a.SecondFactor}
	d.api = api.NewGroup(d.router, a.Config.API.CORSOrigins)
	d.guard = &api.Guard{Tokens: a.Tokens, Limiter: a.Limiter, Audit: a.Audit}
	d.apiFinisher = &api.Finisher{Clients: a.Clients, Sessions: a.Sessions, Tokens: a.Tokens, SecondFactor: a.SecondFactor}

	oauth := d.mountProvider()
	mountHealth(d.router, a.Store.Ping)
	api.MountOpenAPI(d.api, site.URL(""))

	d.login = &pages.Login{Pages: d.pages, Passwords: a.Passwords, Finisher: d.pageFinisher, SignUpOpen: a.Config.SignUp.Enabled, Waiting: oauth.Waiting}
	d.login.Mount()
	(&api.Auth{Guard: d.guard, Finisher: d.apiFinisher, Passwords: a.Passwords, PasswordLogin: a.Config.API.PasswordLogin}).Mount(d.api)
	d.mountAccount()
	d.mountMailed()
	d.mountFactors()
	d.mountBilling()
	d.mountAdmin()
	// Last, because its {provider} patterns would match other topics' paths.
	d.mountFederation()
	d.account.Menu = d.accountMenu()
	return d.router, nil
}
