package app

import "github.com/tollgate-id/tollgate/internal/tokens"

func (a *App) wireTokens() error {
	a.Tokens = tokens.New(tokens.Dependencies{
		Issuer: a.Config.Issuer, Lifetimes: a.Config.Tokens, Store: a.Store, Ring: a.Ring,
		Clients: a.Clients, Sessions: a.Sessions, Grants: a.Grants, Billing: a.Billing, Audit: a.Audit, Now: a.Now,
	})
	return nil
}
