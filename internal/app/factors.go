package app

import (
	"github.com/tollgate-id/tollgate/internal/factors"
	"github.com/tollgate-id/tollgate/internal/signin"
)

type factorsServices struct {
	Factors      *factors.Factors
	SecondFactor signin.SecondFactor
}

func (a *App) wireFactors() error {
	relyingParty, err := factors.NewRelyingParty(a.Config.Issuer, a.Config.Name, a.Config.API.CORSOrigins)
	if err != nil {
		return err
	}
	a.Factors = &factors.Factors{
		Store: a.Store.Factors, Spent: a.Store.Spent, Users: a.Users, Sessions: a.Sessions,
		Limiter: a.Limiter, Mailer: a.Mailer, Audit: a.Audit, Log: a.Log,
		Secrets: a.Vault.Sealer("totp secrets"), Challenges: a.Vault.Sealer("second factor challenges"),
		Ceremonies: a.Vault.Sealer("passkey ceremonies"), RecoveryCodes: a.Vault.Hasher("recovery codes"),
		SiteName: a.Config.Name, RelyingParty: relyingParty, Now: a.Now,
	}
	a.SecondFactor = a.Factors
	a.Accounts.Add(a.Factors.Holding())
	return nil
}
