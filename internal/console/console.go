// Package console serves the admin pages.
package console

import (
	"context"
	"maps"
	"net/url"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/pages"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	homePath    = "/admin"
	usersPath   = "/admin/users"
	clientsPath = "/admin/clients"
	plansPath   = "/admin/plans"
	keysPath    = "/admin/keys"
	auditPath   = "/admin/audit"
)

// Console is the admin pages.
type Console struct {
	Admin    admin.Admin
	Plans    *plans.Catalogue
	Billing  *billing.Service
	Stripe   *subscriptions.Stripe
	Finisher *pages.Finisher

	area *web.Area
}

// Mount adds the pages.
func (c *Console) Mount(shared *web.Pages, browser *web.Browser) {
	c.area = &web.Area{Pages: shared, Browser: browser, Admit: c.admit, Menu: []web.MenuItem{
		{Path: homePath, Label: "Overview"}, {Path: usersPath, Label: "Users"}, {Path: clientsPath, Label: "Clients"},
		{Path: plansPath, Label: "Plans"}, {Path: keysPath, Label: "Keys"}, {Path: auditPath, Label: "Audit log"},
		{Path: pages.AccountPath, Label: "Your account"},
	}}
	c.area.Get(homePath, c.overview)
	c.area.Get(homePath+"/", c.overview)
	c.mountSetup()
	c.mountUsers()
	c.mountUser()
	c.mountClients()
	c.mountPlans()
	c.mountKeys()
	c.mountAudit()
}

// admit asks the store itself on every request, so that not even a cache stands between a demotion and its effect.
func (c *Console) admit(ctx context.Context, current sessions.Current) error {
	user, err := c.Admin.Users.Find(ctx, current.User.ID)
	if err == nil && (user.Role != storage.RoleAdmin || user.Disabled) {
		return problem.Forbidden("These pages are for admins, and you are not signed in as one.")
	}
	return err
}

func actorOf(visit *web.Visit) storage.Actor { return storage.AdminActor(visit.User.ID) }

func pathID(visit *web.Visit) string { return web.PathValue(visit.Request, "id") }

func pagingOf(visit *web.Visit) admin.Paging {
	return admin.Paging{Cursor: visit.Request.Form.Get("cursor")}
}

// nextPage returns the path of the following page under the same filters, or "" on the last.
func nextPage(visit *web.Visit, path, cursor string) string {
	if cursor == "" {
		return ""
	}
	query := url.Values{}
	maps.Copy(query, visit.Request.URL.Query())
	query.Set("cursor", cursor)
	return path + "?" + query.Encode()
}
