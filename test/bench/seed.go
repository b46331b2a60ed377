package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	secret       = "the-secret-of-the-benchmark"
	liveTokens   = 10_000
	seedWorkers  = 128
	floodAddress = "flood@example.com"
)

// The settings are the defaults, but for a lifetime that outlasts the run.
const settings = `
issuer: https://auth.example.com
clients:
  - {id: dashboard, secret: ` + secret + `, redirect_uris: ["https://app.example.com/callback"], first_party: true, access_ttl: 2h}
  - {id: api, secret: ` + secret + `, scopes: [read, "usage:write"], introspect: true}
user_apps: {scopes: [read]}
gates:
  - {id: api, proxy: nginx, secret: ` + secret + `, routes: [{match: "POST /v1/paid", scope: read, meter: batch}, {match: "/v1/{rest...}", scope: read}]}
`

// population is a store of users, each with a paid plan, a month of usage, an API key, a session and its tokens. The lists have liveTokens of them.
type population struct {
	configFile                                             string
	userIDs, apiKeys, accessTokens, refreshTokens, cookies []string
	// openIDTokens are refresh tokens that buy an ID token too.
	openIDTokens []string
}

func (p *population) open(ctx context.Context, use func(*app.App) error) error {
	loaded, err := config.Load(p.configFile, nil)
	if err != nil {
		return err
	}
	a, err := app.Open(ctx, loaded, slog.New(slog.DiscardHandler), clock.System)
	if err != nil {
		return err
	}
	return errors.Join(use(a), a.Close())
}

// seed stores times as many users as the loads use. more is added to the settings.
func seed(ctx context.Context, folder string, times int, more string) (*population, error) {
	p := &population{configFile: filepath.Join(folder, "tollgate.yaml")}
	for _, list := range []*[]string{&p.userIDs, &p.apiKeys, &p.accessTokens, &p.refreshTokens, &p.cookies, &p.openIDTokens} {
		*list = make([]string, liveTokens)
	}
	if err := errors.Join(os.MkdirAll(folder, 0o700), os.WriteFile(p.configFile, []byte(settings+more), 0o600)); err != nil {
		return nil, err
	}
	return p, p.open(ctx, func(a *app.App) error {
		_, err := a.Billing.Editor.Save(ctx, storage.ActorCLI, billing.Draft{DefaultPlan: "free", Plans: []storage.Plan{
			{ID: "free", Name: "Free"},
			{
				ID: "pro", Name: "Pro", Features: []string{"diarization"}, Quota: storage.Amounts{{Meter: "batch", Value: 36_000_000}, {Meter: "live", Value: -1}},
				RateLimits: []storage.RateLimit{{Limit: 1_000_000, Per: "1s"}, {Limit: 50_000_000, Per: "1m"}},
			},
		}}, false)
		if err != nil {
			return err
		}
		if _, err := a.Identity.Users.Create(ctx, users.NewUser{Email: floodAddress, Password: secret}); err != nil {
			return err
		}
		return inParallel(times*liveTokens, seedWorkers, func(i int) error { return p.addUser(ctx, a, i, times) })
	})
}

func (p *population) addUser(ctx context.Context, a *app.App, i, times int) error {
	user, err := a.Identity.Users.Create(ctx, users.NewUser{Email: fmt.Sprintf("user-%d@example.com", i), Name: "Test User", EmailVerified: true})
	if err != nil {
		return err
	}
	if err := a.Billing.Subscribers.Import(ctx, user.ID, billing.Terms{Grant: &storage.PlanGrant{Plan: "pro"}}); err != nil {
		return err
	}
	if _, err := a.Billing.Report(ctx, billing.Report{Subject: user.ID, Meter: "batch", Amount: 60, IdempotencyKey: "first"}, ""); err != nil {
		return err
	}
	key, err := a.Access.Keys.Create(ctx, storage.ActorCLI, user.ID, apikeys.NewKey{Name: "Production"})
	if err != nil {
		return err
	}
	if err := addHistory(ctx, a, user.ID); err != nil {
		return err
	}
	device := storage.Device{IP: "203.0.113.9", UserAgent: "Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:128.0) Gecko/20100101 Firefox/128.0"}
	started, err := a.Access.Sessions.Start(ctx, sessions.SignIn{User: user, AMR: []string{"pwd"}, Device: device, Browser: true})
	if err != nil {
		return err
	}
	client, err := a.Access.Clients.Get(ctx, "dashboard")
	if err != nil {
		return err
	}
	issue := func(scopes ...string) (tokens.Pair, error) {
		return a.Access.Tokens.ForSession(tokens.Holder{Client: client}, started.Current, scopes, a.Access.Tokens.DefaultAudience(client)).Issue(ctx)
	}
	plain, err := issue("profile", "email", "subscription")
	openID, err2 := issue("openid", "profile", "email", "subscription")
	if at := i / times; i%times == 0 {
		p.userIDs[at], p.apiKeys[at], p.cookies[at] = user.ID, key.Secret, started.Cookie
		p.accessTokens[at], p.refreshTokens[at], p.openIDTokens[at] = plain.AccessToken, plain.RefreshToken, openID.RefreshToken
	}
	return errors.Join(err, err2)
}

func addHistory(ctx context.Context, a *app.App, accountID string) error {
	now := a.Now()
	first := time.Date(now.Year(), now.Month()-1, 1, 0, 0, 0, 0, time.UTC)
	month := &storage.UsageMonth{AccountID: accountID}
	month.ID = first.Format("2006-01 ") + accountID
	for day := range 28 {
		month.Days = append(month.Days, storage.UsageDay{Date: first.AddDate(0, 0, day).Format(time.DateOnly), Tallies: []storage.Tally{{Meter: "batch", Amount: 60}}})
	}
	return a.Store.Billing.UsageMonths.Insert(ctx, month)
}

// addSessions stores sessions directly, five for each of as many other users as it takes.
func (p *population) addSessions(ctx context.Context, count int) error {
	const perUser = 5
	return p.open(ctx, func(a *app.App) error {
		return inParallel(count/perUser, seedWorkers, func(int) error {
			userID, now := keys.NewSecret(), a.Now()
			for range perUser {
				session := &storage.Session{UserID: userID, State: storage.SessionLive, AMR: []string{"pwd"}, AuthTime: now, CreatedAt: now, LastUsedAt: now}
				session.ID, session.ExpiresAt = storage.NewID(), now.Add(30*config.Day)
				if err := a.Store.Sessions.Insert(ctx, session); err != nil {
					return err
				}
			}
			return nil
		})
	})
}
