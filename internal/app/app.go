// Package app wires the store and the domain services together. The server and
// every command open the same App, so a rule holds whichever door is used.
package app

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/password"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// App is the wired services. Only the server and the commands hold it; they
// hand each handler the parts that it needs.
type App struct {
	Config *config.Config
	Log    *slog.Logger
	Now    func() time.Time

	Store    *storage.Store
	Vault    *keys.Vault
	Ring     *keys.Ring
	Users    *accounts.Users
	Clients  *clients.Registry
	Sessions *sessions.Sessions
	Grants   *grants.Grants
	Consents *grants.Consents
	Tokens   *tokens.Tokens

	backend backend
}

// Open connects to the store, sets it up if it is new, and wires the services.
func Open(ctx context.Context, settings *config.Config, log *slog.Logger, now func() time.Time) (*App, error) {
	// A bad config must stop the start before anything is created.
	if err := clients.CheckConfigured(settings.Clients); err != nil {
		return nil, err
	}
	opened, err := openBackend(ctx, settings, log)
	if err != nil {
		return nil, err
	}
	app := &App{Config: settings, Log: log, Now: now, backend: opened}
	if err := app.wire(ctx); err != nil {
		return nil, errors.Join(err, app.Close())
	}
	return app, nil
}

func (a *App) wire(ctx context.Context) error {
	var err error
	if a.Store, a.Vault, err = a.backend.unlock(ctx, a.Config, a.Now); err != nil {
		return err
	}
	if a.Ring, err = keys.OpenRing(ctx, a.Store.KeyRings, a.Vault, a.Config.Keys.RotateEvery, a.Now); err != nil {
		return err
	}
	if a.Clients, err = clients.NewRegistry(a.Store.Clients, a.Config.Clients, a.Vault, a.Now); err != nil {
		return err
	}
	a.Users = &accounts.Users{Store: a.Store.Users, Hasher: password.NewHasher(), Now: a.Now}
	a.Sessions = &sessions.Sessions{
		Store: a.Store.Sessions, Users: a.Store.Users, Cookies: a.Vault.Hasher("session cookies"),
		BrowserTTL: a.Config.Sessions.BrowserTTL, MaxPerUser: a.Config.Sessions.MaxPerUser, Now: a.Now,
	}
	a.Grants = &grants.Grants{Store: a.Store.Grants, MAC: a.Vault.Hasher("grant tokens"), Grace: a.Config.Tokens.RefreshGrace, Now: a.Now}
	a.Consents = &grants.Consents{Store: a.Store.Consents, Grants: a.Grants}
	a.Tokens = tokens.New(tokens.Dependencies{
		Issuer: a.Config.Issuer, Lifetimes: a.Config.Tokens, Store: a.Store, Ring: a.Ring,
		Clients: a.Clients, Sessions: a.Sessions, Grants: a.Grants, Now: a.Now,
	})
	return nil
}

// Close releases the store and the cache.
func (a *App) Close() error {
	return errors.Join(a.backend.cache.Close(), a.backend.driver.Close())
}
