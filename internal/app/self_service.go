package app

import (
	"context"

	"github.com/tollgate-id/tollgate/internal/devices"
	"github.com/tollgate-id/tollgate/internal/lifecycle"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/userapps"
)

type selfServices struct {
	Profiles      *profile.Profiles
	Devices       *devices.Devices
	OwnedApps     *userapps.Owned
	ConnectedApps *userapps.Connected
}

func (a *App) wireSelfService() error {
	a.Profiles = &profile.Profiles{Users: a.Store.Users, Accounts: a.Accounts, Sessions: a.Sessions, Mailer: a.Mailer, Audit: a.Audit}
	a.Devices = &devices.Devices{Sessions: a.Sessions, Limiter: a.Limiter}
	a.OwnedApps = &userapps.Owned{Policy: a.Config.UserApps, Clients: a.Clients, Sessions: a.Sessions, Locks: a.Store.Locks, Audit: a.Audit, Now: a.Now}
	a.ConnectedApps = &userapps.Connected{Consents: a.Consents, Clients: a.Clients, Audit: a.Audit}

	a.Accounts.Add(lifecycle.Holding{Name: "sessions", Erase: a.Devices.Erase, Export: exported(a.Devices.History)})
	a.Accounts.Add(lifecycle.Holding{Name: "apps", Disable: a.Clients.EndTokensOf, Erase: a.OwnedApps.Erase, Export: exported(a.OwnedApps.List)})
	a.Accounts.Add(lifecycle.Holding{Name: "connectedApps", Erase: a.ConnectedApps.Erase, Export: exported(a.ConnectedApps.List)})
	a.Accounts.Add(lifecycle.Holding{Name: "activity", Export: exported(a.Audit.About)})
	return nil
}

func exported[T any](list func(context.Context, string) (T, error)) func(context.Context, string) (any, error) {
	return func(ctx context.Context, userID string) (any, error) { return list(ctx, userID) }
}
