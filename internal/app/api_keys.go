package app

import (
	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/lastuse"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func newAPIKeys(g *Ground, access Access, payers *accounts.Accounts) area {
	keys := access.Keys
	own := &selfservice.APIKeys{Keys: keys}
	var menu []web.MenuItem
	if keys.Policy.MaxPerUser > 0 {
		menu = []web.MenuItem{{Path: pages.APIKeysPath, Label: words.Mark("API keys"), Need: selfservice.CredentialsNeed()}}
	}
	return area{
		chores:   []chore{{"store when API keys were last used", lastuse.FlushEvery, keys.FlushUses}},
		holdings: []users.Holding{{Name: "apiKeys", Export: exported(keys.Of), Erase: keys.Erase, OfAccount: true, Lasting: keys.Lasting}},
		menu:     menu,
		mount: func(d *doors) {
			pages.MountAPIKeys(d.account, own, payers, g.Config.SampleURL())
			pages.MountAPIKeys(d.team, own, payers, g.Config.SampleURL())
			(&jsonapi.APIKeys{Keys: own}).Mount(d.api)
		},
	}
}
