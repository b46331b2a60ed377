package server

import (
	"github.com/tollgate-id/tollgate/internal/adminapi"
	"github.com/tollgate-id/tollgate/internal/console"
)

func (d *doors) mountAdmin() {
	a := d.app
	routes := adminapi.Routes{Group: d.api, Guard: d.guard}
	(&adminapi.Users{Users: a.Admin.Users}).Mount(routes)
	(&adminapi.Sessions{Sessions: a.Admin.Sessions}).Mount(routes)
	(&adminapi.Clients{Clients: a.Admin.Clients}).Mount(routes)
	(&adminapi.Server{Keys: a.Admin.Keys, Audit: a.Admin.Audit, Stats: a.Admin.Stats}).Mount(routes)
	(&adminapi.Plans{Catalogue: a.Plans}).Mount(routes)
	(&adminapi.Billing{Service: a.Billing, Stripe: a.Stripe}).Mount(routes)

	(&console.Console{Admin: a.Admin, Plans: a.Plans, Billing: a.Billing, Stripe: a.Stripe, Finisher: d.pageFinisher}).Mount(d.pages, d.browser)
}
