package server

import (
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/pages"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/provider"
)

// NewRouter builds every handler and mounts it.
func NewRouter(a *app.App, site web.Site) (*web.Router, error) {
	router := web.NewRouter(site)
	shared, err := web.NewPages(router)
	if err != nil {
		return nil, err
	}
	browser := &web.Browser{Site: site, Sessions: a.Sessions}

	oauth := provider.New(provider.Dependencies{
		Pages: shared, Browser: browser, Clients: a.Clients, Sessions: a.Sessions, Grants: a.Grants, Consents: a.Consents,
		Tokens: a.Tokens, Ring: a.Ring, Vault: a.Vault, CodeTTL: a.Config.Tokens.CodeTTL, Now: a.Now,
	})
	oauth.Mount(router)
	mountHealth(router, a.Store.Ping)
	(&pages.Login{Pages: shared, Browser: browser, Users: a.Users, Waiting: oauth.Waiting}).Mount()
	return router, nil
}
