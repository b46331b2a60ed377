package server

import (
	"github.com/tollgate-id/tollgate/internal/dpop"
	"github.com/tollgate-id/tollgate/provider"
)

func (d *doors) mountProvider() *provider.Provider {
	a := d.app
	proofs := &dpop.Verifier{Origin: d.pages.Site.Origin, Tokens: a.Tokens, Spent: a.Store.Spent, Now: a.Now}
	d.guard.Proofs = proofs
	oauth := provider.New(provider.Dependencies{
		Pages: d.pages, Browser: d.browser, Clients: a.Clients, Sessions: a.Sessions, Grants: a.Grants, Consents: a.Consents,
		Tokens: a.Tokens, Ring: a.Ring, Vault: a.Vault, Limiter: a.Limiter, Proofs: proofs,
		Assertions: a.ClientAssertions, Registration: a.ClientRegistration, Devices: a.DeviceRequests, Backchannel: a.Backchannel,
		Pushed: a.Store.Protocol.PushedRequests, SignUpOpen: a.Config.SignUp.Enabled, CodeTTL: a.Config.Tokens.CodeTTL, Now: a.Now,
	})
	oauth.Mount(d.router)
	return oauth
}
