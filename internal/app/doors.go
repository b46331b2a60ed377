package app

import (
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/provider"
)

// doors is what the handlers of several areas share.
type doors struct {
	router *web.Router
	oauth  *provider.Provider

	pages *web.Pages
	// account is a user's own pages, and team those of one of their teams.
	account, team *web.Area
	teams         *teams.Teams
	login         *pages.Login

	api         jsonapi.Door
	apiFinisher *jsonapi.Finisher
}

// Router builds every area's doors, and mounts them.
func (a *App) Router() (*web.Router, error) {
	router, access, secondFactors := web.NewRouter(a.Site), a.Access, a.Identity.Factors
	browser := &web.Browser{Site: a.Site, Guard: access.Guard, Sessions: access.Sessions}
	steps := &web.Steps{Store: a.Store.Steps, Browser: browser, Vault: a.Vault, Limiter: a.Limiter, Log: a.Log, Now: a.Now}
	shared, err := web.NewPages(router, steps, a.Languages, pages.ProviderLinks(a.Identity.External.Providers()))
	if err != nil {
		return nil, err
	}
	shared.Labels = a.Billing.Plans.Labels
	menu := []web.MenuItem{{Path: pages.AccountPath, Label: words.Mark("Profile")}}
	for _, area := range a.areas {
		menu = append(menu, area.menu...)
	}
	oauth := newProvider(a.Ground, access, shared, browser)
	account := &web.Area{Pages: shared, Browser: browser, Menu: menu, Switcher: pages.Switcher(a.Identity.Teams)}
	d := &doors{
		router: router, oauth: oauth, pages: shared, account: account, team: pages.TeamArea(account), teams: a.Identity.Teams,
		login: &pages.Login{
			Pages: shared, Finisher: &pages.Finisher{Browser: browser, SecondFactor: secondFactors},
			SignUpOpen: a.Config.SignUp.Enabled, Passkeys: secondFactors.PasskeysAvailable(), Waiting: oauth.Waiting,
			Invitation: &pages.Invitation{Pages: shared, Browser: browser, Teams: a.Identity.Teams, SignUpOpen: a.Config.SignUp.Enabled},
		},
		api:         jsonapi.NewDoor(router, access.Guard, a.Config.API.CORSOrigins),
		apiFinisher: &jsonapi.Finisher{Guard: access.Guard, Apps: &signin.Apps{Sessions: access.Sessions, Tokens: access.Tokens}, SecondFactor: secondFactors},
	}
	for _, area := range a.areas {
		area.mount(d)
	}
	return router, nil
}
