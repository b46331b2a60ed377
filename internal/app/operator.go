package app

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/adminapi"
	"github.com/tollgate-id/tollgate/internal/doors/console"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/operate/doctor"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func newOperator(g *Ground, plans *billing.Service, access Access, identity Identity) (*operator.Desk, area) {
	desk := &operator.Desk{
		Config: g.Config, Store: g.Store, Vault: g.Vault, Ring: g.Ring, Queue: g.Queue, Notices: g.Notices, Audit: g.Audit, Webhooks: g.Webhooks, Now: g.Now,
		Billing: plans, Clients: access.Clients, Keys: access.Keys, Sessions: access.Sessions,
		Users: identity.Users, Lifecycle: identity.Lifecycle, Factors: identity.Factors, Identities: identity.External, Credentials: identity.Credentials, Teams: identity.Teams,
	}
	return desk, area{
		menu: []web.MenuItem{{Path: console.HomePath, Label: words.Mark("Admin console"), ForAdmins: true}},
		mount: func(d *doors) {
			adminapi.Mount(d.api, desk)
			console.Mount(d.pages, d.login.Finisher, desk)
		},
	}
}

// Examine has the doctor check the config that load returns, and the server that it describes.
func Examine(ctx context.Context, load func() (*config.Config, error), now func() time.Time) []doctor.Finding {
	loadChecked := func() (*config.Config, error) {
		settings, err := load()
		if err != nil {
			return nil, err
		}
		return settings, errors.Join(checkConfig(settings), checkBranding(settings))
	}
	return doctor.Examine(ctx, loadChecked, func(settings *config.Config, log *slog.Logger) (*doctor.Server, error) {
		a, err := Open(ctx, settings, log, now)
		if err != nil {
			return nil, err
		}
		return &doctor.Server{
			Backend: a.Backend, Config: settings, Queue: a.Queue, Webhooks: a.Webhooks, Users: a.Identity.Users, Lifecycle: a.Identity.Lifecycle, Identities: a.Identity.External, Billing: a.Billing, Now: now,
		}, nil
	}, now)
}
