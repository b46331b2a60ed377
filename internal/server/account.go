package server

import (
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/pages"
	"github.com/tollgate-id/tollgate/internal/web"
)

// accountMenu leaves out the pages of features that are not set up, so it is built once all are mounted.
func (d *doors) accountMenu() []web.MenuItem {
	menu := []web.MenuItem{{Path: pages.AccountPath, Label: "Profile"}, {Path: "/account/security", Label: "Security"}}
	if len(d.pages.Providers) > 0 {
		menu = append(menu, web.MenuItem{Path: "/account/identities", Label: "Linked accounts"})
	}
	menu = append(menu, web.MenuItem{Path: pages.DevicesPath, Label: "Devices"}, web.MenuItem{Path: pages.ConnectionsPath, Label: "Connected apps"})
	if d.app.Config.UserApps.MaxPerUser > 0 {
		menu = append(menu, web.MenuItem{Path: pages.AppsPath, Label: "API apps"})
	}
	return append(menu, web.MenuItem{Path: "/account/billing", Label: "Billing"}, web.MenuItem{Path: "/admin", Label: "Admin console", ForAdmins: true})
}

func (d *doors) mountAccount() {
	a := d.app
	(&pages.Profile{Area: d.account, Profiles: a.Profiles}).Mount()
	(&pages.Devices{Area: d.account, Devices: a.Devices}).Mount()
	(&pages.Apps{Area: d.account, Owned: a.OwnedApps, Connected: a.ConnectedApps}).Mount()
	(&api.Profile{Guard: d.guard, Profiles: a.Profiles}).Mount(d.api)
	(&api.Sessions{Guard: d.guard, Devices: a.Devices}).Mount(d.api)
	(&api.Apps{Guard: d.guard, Owned: a.OwnedApps, Connected: a.ConnectedApps}).Mount(d.api)
}
