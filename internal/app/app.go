// Package app wires the store and the domain services together. The server and
// every command open the same App, so a rule holds whichever door is used.
package app

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/lifecycle"
	"github.com/tollgate-id/tollgate/internal/mail"
	"github.com/tollgate-id/tollgate/internal/password"
	"github.com/tollgate-id/tollgate/internal/queue"
	"github.com/tollgate-id/tollgate/internal/ratelimit"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/signin"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/internal/userapps"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// App is the wired services. Only the server and the commands hold it; they
// hand each handler the parts that it needs.
type App struct {
	Config *config.Config
	Log    *slog.Logger
	Now    func() time.Time

	Store     *storage.Store
	Vault     *keys.Vault
	Ring      *keys.Ring
	Audit     *audit.Log
	Limiter   *ratelimit.Limiter
	Queue     *queue.Queue
	Mailer    *mail.Mailer
	Users     *accounts.Users
	Passwords *signin.Passwords
	Accounts  *lifecycle.Accounts
	Clients   *clients.Registry
	Sessions  *sessions.Sessions
	Grants    *grants.Grants
	Consents  *grants.Consents
	Tokens    *tokens.Tokens

	selfServices
	billingServices
	factorsServices
	mailedServices
	federationServices
	protocolServices
	adminServices

	backend backend
	chores  []chore
}

// Open connects to the store, sets it up if it is new, and wires the services.
func Open(ctx context.Context, settings *config.Config, log *slog.Logger, now func() time.Time) (*App, error) {
	// A bad config must stop the start before anything is created.
	if err := CheckConfig(settings); err != nil {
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

// CheckConfig applies the rules that package config leaves to the domain packages.
func CheckConfig(settings *config.Config) error {
	return errors.Join(clients.CheckConfigured(settings.Clients), userapps.CheckPolicy(settings.UserApps))
}

func (a *App) wire(ctx context.Context) error {
	err := a.openStore(ctx)
	if err != nil {
		return err
	}
	if a.Ring, err = keys.OpenRing(ctx, a.Store.KeyRings, a.Vault, a.Config.Keys.RotateEvery, a.Now); err != nil {
		return err
	}
	a.every(min(time.Minute, a.Config.Tokens.AccessTTL), "sweep expired records", a.Store.Sweep)
	a.every(min(time.Minute, a.Config.Keys.RotateEvery/4), "rotate signing keys", a.Ring.RotateIfDue)

	// Each step may use what those before it have made.
	for _, step := range []func() error{
		a.wireSupport, a.wireCore, a.wireSelfService, a.wireBilling, a.wireTokens, a.wireFactors, a.wireMailed, a.wireFederation, a.wireProtocol, a.wireAdmin,
	} {
		if err := step(); err != nil {
			return err
		}
	}
	var ownKeys []keys.Use
	for _, client := range a.Clients.Configured() {
		ownKeys = append(ownKeys, tokens.OwnKeys(client)...)
	}
	if len(ownKeys) == 0 {
		return nil
	}
	return a.Ring.Prepare(ctx, ownKeys...)
}

func (a *App) wireSupport() error {
	a.Audit = &audit.Log{Store: a.Store.Audit, Retention: a.Config.Audit.Retention, Fallback: a.Log, Now: a.Now}
	a.Queue = &queue.Queue{Store: a.Store.Jobs, Sealer: a.Vault.Sealer("jobs"), Log: a.Log, Now: a.Now}
	var shared ratelimit.Shared
	if a.backend.redis != nil {
		shared = a.backend.redis
	}
	a.Limiter = ratelimit.New(shared, a.Vault.Hasher("rate limits"), a.Config.RateLimits.Scale, a.Now)

	var transport mail.Transport = mail.Outbox{Folder: a.OutboxFolder()}
	if a.Config.Mail.SMTPURL != "" {
		server, err := a.Config.Mail.Server()
		if err != nil {
			return err
		}
		transport = mail.SMTP{Server: server}
	}
	var err error
	sender := mail.Sender{From: a.Config.Mail.From, Name: a.Config.Name, Issuer: strings.TrimSuffix(a.Config.Issuer, "/")}
	a.Mailer, err = mail.New(a.Queue, transport, sender, a.Now)
	return err
}

// OutboxFolder is where mails go when there is no mail server.
func (a *App) OutboxFolder() string { return filepath.Join(a.Config.DataDir, "outbox") }

func (a *App) wireCore() error {
	a.Users = &accounts.Users{Store: a.Store.Users, Hasher: password.NewHasher(), Now: a.Now}
	limits := a.Config.Sessions
	a.Sessions = &sessions.Sessions{
		Store: a.Store.Sessions, Users: a.Store.Users, Cookies: a.Vault.Hasher("session cookies"), Audit: a.Audit,
		BrowserTTL: limits.BrowserTTL, RecentSignIn: limits.RecentSignIn, MaxPerUser: limits.MaxPerUser, Now: a.Now,
	}
	a.every(sessions.FlushUsesEvery, "store when sessions were last used", a.Sessions.FlushUses)
	a.Passwords = &signin.Passwords{Users: a.Users, Sessions: a.Sessions, Limiter: a.Limiter, Audit: a.Audit}
	a.Accounts = lifecycle.New(a.Store.Users, a.Store.Locks, a.Sessions, a.Queue, a.Audit)
	a.Grants = &grants.Grants{Store: a.Store.Grants, MAC: a.Vault.Hasher("grant tokens"), Grace: a.Config.Tokens.RefreshGrace, Audit: a.Audit, Now: a.Now}
	a.Consents = &grants.Consents{Store: a.Store.Consents, Grants: a.Grants}
	var err error
	a.Clients, err = clients.NewRegistry(a.Store.Clients, a.Store.Users, a.Config.Clients, a.Vault, a.Now)
	return err
}

// Close releases the store and the cache.
func (a *App) Close() error {
	return errors.Join(a.backend.cache.Close(), a.backend.driver.Close())
}
