package app

import "github.com/tollgate-id/tollgate/internal/mailed"

type mailedServices struct {
	Mailed *mailed.Flows
}

func (a *App) wireMailed() error {
	a.Mailed = mailed.New(mailed.Dependencies{
		Store: a.Store.Mailed, Users: a.Users, Passwords: a.Passwords, Sessions: a.Sessions, Mailer: a.Mailer, Limiter: a.Limiter, Audit: a.Audit,
		Secrets: a.Vault.Hasher("mailed links"), Salts: a.Vault.Hasher("sign-up salts"),
		SignUpOpen: a.Config.SignUp.Enabled, FrontEnd: a.Config.Mail.Links, SiteName: a.Config.Name, Log: a.Log, Now: a.Now,
	}, a.Queue)
	a.Accounts.Add(a.Mailed.Holding())
	return nil
}
