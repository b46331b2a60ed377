package app

import (
	"context"
	"net/http"
	"strings"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/metrics"
	"github.com/tollgate-id/tollgate/internal/platform/tracing/otlp"
)

func (a *App) newMetrics() *metrics.Metrics {
	return metrics.New(metrics.Sources{
		Store: a.Store.Counters, RedisUp: a.RedisUp(), RevokedUses: a.Access.Guard.RevokedUses, Ledger: a.Billing.Ledger.Counts,
		Webhooks: a.Webhooks.Counts, Endpoints: a.Webhooks.CountEndpoints, Jobs: a.Queue.Depths,
	}, doorOf)
}

func doorOf(route string) string {
	switch {
	case route == "/api/check":
		return "check"
	case route == "/oauth2/introspect":
		return "introspection"
	case strings.HasPrefix(route, "/gate/"):
		return "gate"
	}
	return ""
}

// trace returns routes as they are, and no tracer, unless the environment asks for traces.
func (a *App) trace(ctx context.Context, routes http.Handler, version string) (http.Handler, *otlp.Tracer) {
	tracer := otlp.Start(ctx, otlp.Service{Version: version, Store: a.StoreSystem(), Redis: a.RedisUp() != nil}, a.Log)
	if tracer == nil {
		return routes, nil
	}
	a.TraceRedis()
	return tracer.Handler(routes, web.StatusOf, a.Site.Path("/healthz"), a.Site.Path("/readyz")), tracer
}
