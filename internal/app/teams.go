package app

import (
	"context"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
)

func newTeams(g *Ground, access Access, payers *accounts.Accounts, holdings users.Holdings) (*teams.Teams, area) {
	service := teams.New(teams.Dependencies{
		Settings: g.Config.Teams, Store: g.Store, Billing: payers.Billing, Keys: access.Keys, Apps: access.Apps, Holdings: holdings.OfAccounts(),
		Secrets: g.Vault.Hasher("team invitations"), Mailer: g.Mailer, FrontEnd: g.Config.Mail.Links.JoinTeam, SiteName: g.Config.Name,
		Queue: g.Queue, Limiter: g.Limiter, Audit: g.Audit, Now: g.Now,
	})
	var menu []web.MenuItem
	if service.Enabled() {
		menu = []web.MenuItem{{Path: billing.TeamsPath, Label: words.Mark("Teams")}}
	}
	return service, area{
		menu: menu,
		holdings: []users.Holding{
			service.Holding(),
			{Name: "accountChoices", Export: exported(access.Consents.ChoicesOf), Erase: access.Consents.ForgetChoices},
		},
		// Their links are dead already.
		rekey: func(ctx context.Context, _ *keys.Vault) error { return service.WithdrawAll(ctx) },
		mount: func(d *doors) {
			(&jsonapi.Teams{Teams: service}).Mount(d.api)
			(&pages.Teams{Account: d.account, Team: d.team, Teams: service}).Mount()
			d.login.Invitation.Mount()
		},
	}
}
