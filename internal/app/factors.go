package app

import (
	"context"

	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
)

const totpPurpose = "totp secrets"

func newFactors(g *Ground, people *users.Users) (*factors.Factors, area, error) {
	relyingParty, err := factors.NewRelyingParty(g.Config.Issuer, g.Config.Name, g.Config.API.CORSOrigins)
	if err != nil {
		return nil, area{}, err
	}
	service := &factors.Factors{
		Store: g.Store.Factors, Spent: g.Store.Spent, Users: people, Limiter: g.Limiter, Notices: g.Notices, Audit: g.Audit, Log: g.Log,
		Secrets: g.Vault.Sealer(totpPurpose), Challenges: g.Vault.Sealer("second factor challenges"),
		Ceremonies: g.Vault.Sealer("passkey ceremonies"), RecoveryCodes: g.Vault.LastingHasher("recovery codes"),
		SiteName: g.Config.Name, RelyingParty: relyingParty, Now: g.Now,
	}
	return service, area{
		holdings: service.Holdings(),
		rekey: func(ctx context.Context, previous *keys.Vault) error {
			return service.Reseal(ctx, previous.Sealer(totpPurpose))
		},
		menu: []web.MenuItem{{Path: pages.SecurityPath, Label: words.Mark("Security")}},
		mount: func(d *doors) {
			(&pages.FactorLogin{Login: d.login, Factors: service}).Mount()
			(&pages.Security{Factors: service}).Mount(d.account)
			(&jsonapi.TwoFactor{Finisher: d.apiFinisher, Factors: service}).Mount(d.api)
			(&jsonapi.Passkeys{Finisher: d.apiFinisher, Factors: service}).Mount(d.api)
		},
	}, nil
}
