package app

import (
	"time"

	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func newAccounts(g *Ground, access Access, service *accounts.Accounts) area {
	plans := service.Billing
	chores := []chore{{"file subscribers by plan", time.Minute, plans.Subscribers.Refile}}
	chores = append(chores, chore{"mend plans that an earlier release saved", 5 * time.Second, plans.Plans.Mend})
	if plans.Stripe.Configured() {
		chores = append(chores, chore{"reconcile with Stripe", min(time.Minute, g.Config.Stripe.ReconcileEvery), plans.Stripe.ReconcileIfDue})
	}
	return area{
		chores: chores,
		holdings: []users.Holding{
			// Before the subscription, whose last invoice should have all the overage.
			{Name: "usage", Export: exported(plans.Ledger.Periods), Erase: plans.Ledger.Erase, OfAccount: true},
			{Name: "usageHistory", Export: exported(plans.ExportUsage), OfAccount: true},
			{Name: "subscription", Export: exported(plans.Subscribers.Summary), Erase: plans.Stripe.Erase, OfAccount: true},
		},
		menu: []web.MenuItem{{Path: pages.BillingPath, Label: words.Mark("Billing"), Need: accounts.UsageNeed()}},
		mount: func(d *doors) {
			(&jsonapi.Billing{Service: plans, Accounts: service}).Mount(d.api)
			(&pages.Billing{Account: d.account, Team: d.team, Teams: d.teams, Clients: access.Clients, Service: plans, Accounts: service}).Mount()
		},
	}
}
