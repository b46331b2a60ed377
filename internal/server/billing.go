package server

import (
	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/pages"
)

func (d *doors) mountBilling() {
	a := d.app
	(&api.Billing{Guard: d.guard, Plans: a.Plans, Service: a.Billing, Stripe: a.Stripe}).Mount(d.api)
	(&pages.Billing{Account: d.account, Clients: a.Clients, Plans: a.Plans, Service: a.Billing, Stripe: a.Stripe}).Mount()
}
