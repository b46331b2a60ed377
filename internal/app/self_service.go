package app

import (
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func newSelfService(g *Ground, access Access) area {
	signIns := &selfservice.Sessions{Sessions: access.Sessions, Limiter: g.Limiter, Notices: g.Notices}
	apps := access.Apps
	connections := &selfservice.Connections{Consents: access.Consents, Clients: access.Clients, Audit: g.Audit}
	menu := []web.MenuItem{{Path: pages.DevicesPath, Label: words.Mark("Devices")}, {Path: pages.ConnectionsPath, Label: words.Mark("Connected apps")}}
	if apps.Policy.MaxPerUser > 0 {
		menu = append(menu, web.MenuItem{Path: pages.AppsPath, Label: words.Mark("API apps"), Need: selfservice.CredentialsNeed()})
	}
	return area{
		holdings: []users.Holding{
			{Name: "sessions", Export: exported(signIns.History), Erase: signIns.Erase, OfHolder: true},
			{Name: "apps", Export: exported(apps.Of), Disable: access.Clients.EndTokensOf, Erase: apps.Erase, Lasting: apps.Lasting, OfAccount: true},
			{Name: "connectedApps", Export: exported(connections.Of), Erase: connections.Erase, Lasting: connections.Lasting},
		},
		menu: menu,
		mount: func(d *doors) {
			(&pages.Devices{Area: d.account, Sessions: signIns}).Mount()
			(&pages.Connections{Area: d.account, Connected: connections}).Mount()
			(&pages.Apps{Area: d.account, Owned: apps}).Mount()
			(&pages.Apps{Area: d.team, Owned: apps}).Mount()
			(&jsonapi.Sessions{Sessions: signIns}).Mount(d.api)
			(&jsonapi.Apps{Owned: apps, Connected: connections}).Mount(d.api)
		},
	}
}
