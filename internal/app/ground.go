package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"path/filepath"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/outbound"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/webhooks"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
)

const jobsPurpose = "jobs"

// Ground is what every area stands on.
type Ground struct {
	*backend.Backend
	Config *config.Config
	Site   web.Site
	Log    *slog.Logger
	Now    func() time.Time

	Languages *words.Catalogue
	Ring      *keys.Ring
	Audit     *audit.Log
	Limiter   *ratelimit.Limiter
	Queue     *queue.Queue
	Mailer    *mail.Mailer
	Notices   *notice.Notices
	Webhooks  *webhooks.Webhooks
}

func newGround(ctx context.Context, opened *backend.Backend, settings *config.Config, log *slog.Logger, now func() time.Time) (*Ground, area, error) {
	store, vault := opened.Store, opened.Vault
	jobs := &queue.Queue{Store: store.Jobs, Sealer: vault.Sealer(jobsPurpose), Log: log, Now: now}
	face, err := brand.Load(settings.Name, settings.Branding)
	if err != nil {
		return nil, area{}, err
	}
	languages, err := words.Open(settings.Branding.MessagesDir)
	if err != nil {
		return nil, area{}, fmt.Errorf("branding.messages_dir: %w", err)
	}
	site, siteErr := web.NewSite(settings.Issuer, face)
	mailer, mailErr := newMailer(settings, languages, face, jobs, now)
	ring, ringErr := keys.OpenRing(ctx, store.KeyRings, vault, settings.Keys.RotateEvery, now)
	if err := errors.Join(siteErr, mailErr, ringErr); err != nil {
		return nil, area{}, err
	}
	limiter := ratelimit.New(opened.SharedCounter(), vault.Hasher("rate limits"), settings.RateLimits.Scale, now)
	events := &audit.Log{Store: store.Audit, Retention: settings.Audit.Retention, Limiter: limiter, Fallback: log, Now: now}
	g := &Ground{
		Backend: opened, Config: settings, Site: site, Languages: languages, Log: log, Now: now, Ring: ring, Queue: jobs, Mailer: mailer,
		Audit: events, Limiter: limiter, Notices: notice.New(store, jobs, mailer, events),
		Webhooks: webhooks.New(webhooks.Dependencies{
			Configured: settings.Webhooks, Store: store, Sealer: vault.Sealer(webhooksPurpose), Queue: jobs,
			Sender: outbound.New(outbound.IsPublic), Audit: events, Log: log, Now: now,
		}),
	}
	return g, area{
		chores: []chore{
			{"sweep expired records", min(time.Minute, settings.Tokens.AccessTTL), store.Sweep},
			{"rotate signing keys", min(time.Minute, settings.Keys.RotateEvery/4), ring.RotateIfDue},
		},
		holdings: []users.Holding{{Name: "activity", Export: exported(g.Audit.About), OfAccount: true}},
		rekey: func(ctx context.Context, previous *keys.Vault) error {
			return cmp.Or(jobs.Reseal(ctx, previous.Sealer(jobsPurpose)), withdrawKeys(ctx, ring))
		},
		mount: func(d *doors) {
			for _, warning := range face.Warnings() {
				log.Warn(warning)
			}
			web.MountHealth(d.router, store.Ping)
			jsonapi.MountOpenAPI(d.api, site.URL(""))
		},
	}, nil
}

func newMailer(settings *config.Config, languages *words.Catalogue, face *brand.Brand, jobs *queue.Queue, now func() time.Time) (*mail.Mailer, error) {
	var transport mail.Transport = mail.Outbox{Folder: OutboxFolder(settings)}
	if settings.Mail.SMTPURL != "" {
		var err error
		if transport, err = mail.NewSMTP(settings.Mail); err != nil {
			return nil, err
		}
	}
	return mail.New(jobs, transport, mail.Sender{From: settings.Mail.From, Brand: face, Issuer: strings.TrimSuffix(settings.Issuer, "/")}, languages, now)
}

// OutboxFolder is where mails go when there is no mail server.
func OutboxFolder(settings *config.Config) string { return filepath.Join(settings.DataDir, "outbox") }

// withdrawKeys replaces every signing key, which ends every access token.
func withdrawKeys(ctx context.Context, ring *keys.Ring) error {
	published, err := ring.Keys(ctx)
	for _, key := range published {
		err = errors.Join(err, ring.Withdraw(ctx, key.ID))
	}
	return err
}
