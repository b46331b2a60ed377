package server

import "github.com/tollgate-id/tollgate/provider"

func (d *doors) mountProvider() *provider.Provider {
	a := d.app
	oauth := provider.New(provider.Dependencies{
		Pages: d.pages, Browser: d.browser, Clients: a.Clients, Sessions: a.Sessions, Grants: a.Grants, Consents: a.Consents,
		Tokens: a.Tokens, Ring: a.Ring, Vault: a.Vault, CodeTTL: a.Config.Tokens.CodeTTL, Now: a.Now,
	})
	oauth.Mount(d.router)
	return oauth
}
