// Package console serves the admin pages.
package console

import (
	"maps"
	"net/url"
	"slices"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// HomePath is the console's overview.
const HomePath = "/admin"

const (
	usersPath   = "/admin/users"
	teamsPath   = "/admin/teams"
	clientsPath = "/admin/clients"
	plansPath   = "/admin/plans"
	keysPath    = "/admin/keys"
	auditPath   = "/admin/audit"
)

// adminVisit is a request by an admin.
type adminVisit struct {
	*web.Visit
	op *operator.Operator
}

type routes = web.Routes[func(*adminVisit) error]

// Mount adds the pages.
func Mount(shared *web.Pages, finisher *pages.Finisher, desk *operator.Desk) {
	area := &web.Area{Pages: shared, Browser: finisher.Browser, Menu: []web.MenuItem{
		{Path: HomePath, Label: "Overview"}, {Path: usersPath, Label: "Users"}, {Path: clientsPath, Label: "Clients"},
		{Path: plansPath, Label: "Plans"}, {Path: usagePath, Label: "Usage"}, {Path: webhooksPath, Label: "Webhooks"}, {Path: keysPath, Label: "Keys"}, {Path: auditPath, Label: "Audit log"},
		{Path: pages.AccountPath, Label: "Your account"},
	}}
	if desk.Teams.Enabled() {
		area.Menu = slices.Insert(area.Menu, 2, web.MenuItem{Path: teamsPath, Label: "Teams"})
	}
	admin := web.Adapt(area.For(guard.Admin()), func(handle func(*adminVisit) error) func(*web.Visit) error {
		return func(visit *web.Visit) error {
			op, err := desk.Admit(visit.Context(), visit.Caller)
			if err != nil {
				return err
			}
			own, err := op.Factors(visit.Context(), visit.User.ID)
			if err != nil {
				return err
			}
			if !own.TOTPEnabled {
				visit.Warning = &web.Notice{Text: words.Verbatim("Your admin account has no second factor."), LinkPath: web.SecurityPath, LinkText: words.Verbatim("Set up an authenticator app")}
			}
			return handle(&adminVisit{Visit: visit, op: op})
		}
	})
	admin.Get(HomePath, overview)
	admin.Get(HomePath+"/", overview)
	for _, mount := range []func(routes){mountUsers, mountUser, mountTeams, mountTeam, mountClients, mountPlans, mountUsage, mountWebhooks, mountKeys, mountAudit} {
		mount(admin)
	}
	for _, kind := range []accountKind{userKind(), teamKind()} {
		kind.mount(admin, desk.Config)
	}
	setup{pages: shared, finisher: finisher, desk: desk}.mount()
}

func pathID(visit *adminVisit) string { return web.PathValue(visit.Request, "id") }

func pagingOf(visit *adminVisit) operator.Paging {
	return operator.Paging{Cursor: visit.Request.Form.Get("cursor")}
}

// nextPage returns the path of the following page under the same filters, or "" on the last.
func nextPage(visit *adminVisit, path, cursor string) string {
	if cursor == "" {
		return ""
	}
	query := url.Values{}
	maps.Copy(query, visit.Request.URL.Query())
	query.Set("cursor", cursor)
	return path + "?" + query.Encode()
}
