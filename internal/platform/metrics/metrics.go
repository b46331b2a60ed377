// Package metrics reports the server's workings to Prometheus.
package metrics

import (
	"context"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/metrics/counts"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
)

// Sources are read at each scrape.
type Sources struct {
	Store       func() docstore.Counters
	RevokedUses func() int64
	Ledger      func() counts.Ledger
	Webhooks    func() counts.Webhooks
	Endpoints   func(context.Context) (counts.Endpoints, error)
	Jobs        func(context.Context) ([]queue.Depth, error)
	// RedisUp is nil without Redis.
	RedisUp func() bool
}

// Metrics is one server's registry.
type Metrics struct {
	*requests
	registry *prometheus.Registry
}

// New returns a registry that has counted no request yet. doorOf names the routes that check a credential, and is empty for the rest.
func New(sources Sources, doorOf func(route string) string) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), sources)
	return &Metrics{registry: registry, requests: newRequests(promauto.With(registry), doorOf)}
}

// Handler serves /metrics. A store outage leaves out what is read from the store, not the rest.
func (m *Metrics) Handler() http.Handler {
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{ErrorHandling: promhttp.ContinueOnError}))
	return routes
}
