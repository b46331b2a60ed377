package app

import (
	"context"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/backchannel"
	"github.com/tollgate-id/tollgate/internal/access/clientkeys"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/gates"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/lastuse"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/outbound"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/provider"
	"github.com/tollgate-id/tollgate/storage"
)

// Access is the services on what callers hold.
type Access struct {
	Guard       *guard.Guard
	Clients     *clients.Registry
	Keys        *apikeys.Keys
	Apps        *selfservice.Apps
	Sessions    *sessions.Sessions
	Grants      *grants.Grants
	Consents    *grants.Consents
	Tokens      *tokens.Tokens
	Backchannel *backchannel.Logouts
}

func newAccess(ctx context.Context, g *Ground, plans *billing.Service) (Access, area, error) {
	store, settings, calls := g.Store, g.Config, outbound.New(outbound.IsPublic)
	registry, err := newClients(ctx, g)
	if err != nil {
		return Access{}, area{}, err
	}
	proxies, err := gates.New(settings.Gates)
	if err != nil {
		return Access{}, area{}, err
	}
	apiKeys := &apikeys.Keys{
		Store: store.APIKeys, Locks: store.Locks, Hashes: g.Vault.LastingHasher("api keys"), Prefix: settings.APIKeys.Prefix,
		Policy: settings.UserApps, Billing: plans, Audit: g.Audit, Now: g.Now,
	}
	logouts := backchannel.New(backchannel.Dependencies{
		Issuer: settings.Issuer, Watches: store.Protocol.LogoutWatches, Sessions: store.Sessions, Clients: registry,
		Ring: g.Ring, Queue: g.Queue, Caller: calls, Log: g.Log, Now: g.Now,
	})
	granted := &grants.Grants{Store: store.Grants, MAC: g.Vault.Hasher("grant tokens"), Grace: settings.Tokens.RefreshGrace, Audit: g.Audit, Now: g.Now}
	signIns := &sessions.Sessions{
		Store: store.Sessions, Users: store.Users, Grants: granted, Limiter: g.Limiter, Cookies: g.Vault.Hasher("session cookies"), BrowserTTL: settings.Sessions.BrowserTTL,
		MaxPerUser: settings.Sessions.MaxPerUser, PlanLimit: plans.SessionLimit, Watcher: logouts, Audit: g.Audit, Now: g.Now,
	}
	issuer := tokens.New(tokens.Dependencies{
		Issuer: settings.Issuer, Lifetimes: settings.Tokens, Teams: settings.Teams, Strict: strict.Mode(settings.API.Strict), Store: store, Ring: g.Ring,
		Clients: registry, Keys: apiKeys, Sessions: signIns, Grants: granted, Billing: plans, Audit: g.Audit, Now: g.Now, Settings: settings.Digest(),
	})
	access := Access{
		Clients: registry, Keys: apiKeys, Sessions: signIns, Grants: granted, Consents: &grants.Consents{Store: store.Consents, Choices: store.Teams.Choices, Grants: granted}, Tokens: issuer, Backchannel: logouts,
		Apps: &selfservice.Apps{Policy: settings.UserApps, Clients: registry, Locks: store.Locks, Audit: g.Audit, Now: g.Now},
		Guard: &guard.Guard{
			Users: store.Users, Teams: store.Teams, Factors: store.Factors, Spent: store.Spent, Sessions: signIns, Grants: granted, Tokens: issuer, Clients: registry, Gates: proxies, Limiter: g.Limiter, Audit: g.Audit,
			Proofs:       &dpop.Verifier{Origin: g.Site.Origin, Tokens: issuer, Spent: store.Spent, Now: g.Now},
			Assertions:   &clients.Assertions{Keys: clientkeys.NewSets(calls, g.Now), Spent: store.Spent, IDs: g.Vault.LastingHasher("client assertions"), Now: g.Now},
			RecentSignIn: settings.Sessions.RecentSignIn, AdminsNeedSecondFactor: settings.Admin.RequireSecondFactor, Strict: strict.Mode(settings.API.Strict), Now: g.Now,
		},
	}
	return access, area{
		chores: []chore{
			{"store when sessions were last used", lastuse.FlushEvery, signIns.FlushUses},
			{"check watched sessions", backchannel.CheckEvery, logouts.CheckDue},
			{"read the epochs of the config's clients", clients.ReadEpochsEvery, registry.ReadEpochs},
		},
		// Their cookies and tokens are dead already. Ending them tells the apps, and the lists of devices.
		rekey: func(ctx context.Context, _ *keys.Vault) error {
			return store.Sessions.EachPage(ctx, docstore.Query{}, func(ids []string) error {
				_, err := signIns.End(ctx, storage.ReasonSecurityBreach, storage.ActorCLI, ids...)
				return err
			})
		},
		mount: func(d *doors) { d.oauth.Mount(d.router) },
	}, nil
}

// newClients also publishes the keys that the config's clients have to themselves.
func newClients(ctx context.Context, g *Ground) (*clients.Registry, error) {
	registry, err := clients.NewRegistry(g.Store.Clients, g.Store.Accounts, g.Config.Clients, g.Config.Registration, g.Config.UserApps, g.Vault, g.Now)
	if err == nil {
		err = registry.ReadEpochs(ctx)
	}
	if err != nil {
		return nil, err
	}
	if g.Config.Registration.MetadataDocuments {
		registry.AcceptDocuments(clientDocuments(g))
	}
	var ownKeys []keys.Use
	for _, client := range registry.Configured() {
		ownKeys = append(ownKeys, tokens.OwnKeys(client)...)
	}
	if len(ownKeys) == 0 {
		return registry, nil
	}
	return registry, g.Ring.Prepare(ctx, ownKeys...)
}

func newProvider(g *Ground, access Access, pages *web.Pages, browser *web.Browser) *provider.Provider {
	settings, protocol := g.Config, g.Store.Protocol
	return provider.New(provider.Dependencies{
		Guard: access.Guard, Pages: pages, Browser: browser, Clients: access.Clients, Sessions: access.Sessions, Grants: access.Grants, Consents: access.Consents,
		Tokens: access.Tokens, Proofs: access.Guard.Proofs, Backchannel: access.Backchannel, Ring: g.Ring, Vault: g.Vault, Limiter: g.Limiter,
		Registration: clients.NewRegistration(access.Clients, settings.Registration, g.Limiter, g.Audit),
		DeviceCodes:  &grants.DeviceCodes{Store: protocol.DeviceRequests, Codes: g.Vault.Hasher("device codes"), Settings: settings.Device, Limiter: g.Limiter, Now: g.Now},
		Pushed:       protocol.PushedRequests, SignUpOpen: settings.SignUp.Enabled, CodeTTL: settings.Tokens.CodeTTL, Now: g.Now,
		Strict: access.Guard.Strict, Log: g.Log,
	})
}
