package metrics

import (
	"cmp"
	"maps"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/tollgate-id/tollgate/internal/platform/request"
)

// requests looks up the series of each sort of request once, and then finds them without a lock or an allocation.
type requests struct {
	counts, checks *prometheus.CounterVec
	latencies      *prometheus.HistogramVec
	doorOf         func(route string) string

	adding sync.Mutex
	known  atomic.Pointer[map[requestSort]requestSeries]
}

// requestSort holds only words that the code chose, so callers cannot make up label values.
type requestSort struct {
	route, method, outcome string
	status                 int
}

type requestSeries struct {
	// check is nil for a request that asks about no credential.
	count, check prometheus.Counter
	latency      prometheus.Observer
}

func newRequests(factory promauto.Factory, doorOf func(string) string) *requests {
	r := &requests{
		doorOf: doorOf,
		counts: factory.NewCounterVec(prometheus.CounterOpts{Name: "tollgate_http_requests_total", Help: "Requests answered."}, []string{"route", "method", "status"}),
		checks: factory.NewCounterVec(prometheus.CounterOpts{Name: "tollgate_checks_total", Help: "Checks, calls at a gate and introspections, by their answer."}, []string{"door", "outcome"}),
		latencies: factory.NewHistogramVec(prometheus.HistogramOpts{
			Name: "tollgate_http_request_duration_seconds", Help: "Time to answer a request.",
			Buckets: []float64{.0005, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5},
		}, []string{"route"}),
	}
	r.known.Store(&map[requestSort]requestSeries{})
	return r
}

// Observe counts a request that has been answered.
func (r *requests) Observe(info *request.Info, method string, status int, took time.Duration) {
	sort := requestSort{route: info.Route, method: request.Method(method), outcome: info.Outcome, status: status}
	series, known := (*r.known.Load())[sort]
	if !known {
		series = r.add(sort)
	}
	series.count.Inc()
	series.latency.Observe(took.Seconds())
	if series.check != nil {
		series.check.Inc()
	}
}

func (r *requests) add(sort requestSort) requestSeries {
	route := cmp.Or(sort.route, "unknown")
	series := requestSeries{count: r.counts.WithLabelValues(route, sort.method, strconv.Itoa(sort.status)), latency: r.latencies.WithLabelValues(route)}
	if door := r.doorOf(route); door != "" {
		series.check = r.checks.WithLabelValues(door, sort.outcomeLabel())
	}
	r.adding.Lock()
	defer r.adding.Unlock()
	known := maps.Clone(*r.known.Load())
	known[sort] = series
	r.known.Store(&known)
	return series
}

func (s requestSort) outcomeLabel() string {
	switch {
	case s.status >= http.StatusInternalServerError:
		return "unavailable"
	case s.outcome == "":
		return "bad_request"
	}
	return strings.ToLower(s.outcome)
}
