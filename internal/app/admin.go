package app

import (
	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/userimport"
)

type adminServices struct {
	Admin    admin.Admin
	Importer *userimport.Importer
}

func (a *App) wireAdmin() error {
	users := &admin.Users{Users: a.Users, Accounts: a.Accounts, Profiles: a.Profiles, Factors: a.Factors, Mailed: a.Mailed, Stripe: a.Stripe, Audit: a.Audit}
	a.Admin = admin.Admin{
		Users:    users,
		Setup:    &admin.Setup{Users: users, Locks: a.Store.Locks, Sealer: a.Vault.Sealer("set-up links"), Now: a.Now},
		Sessions: &admin.Sessions{Users: users, Sessions: a.Sessions, Mailer: a.Mailer, Audit: a.Audit},
		Clients:  &admin.Clients{Registry: a.Clients, Store: a.Store.Clients, Ring: a.Ring, Audit: a.Audit, Now: a.Now},
		Keys:     &admin.Keys{Ring: a.Ring, Audit: a.Audit},
		Audit:    &admin.Audit{Store: a.Store.Audit, Users: users},
		Stats:    &admin.Stats{Store: a.Store, Subscribers: a.Subscribers, Queue: a.Queue, Now: a.Now},
	}
	a.Importer = &userimport.Importer{Users: a.Store.Users, Clients: a.Clients, Subscribers: a.Subscribers, Audit: a.Audit, Now: a.Now}
	return nil
}
