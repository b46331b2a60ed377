package metrics

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// storeWait leaves a scrape, which Prometheus gives ten seconds, time to report that the store is silent.
const storeWait = 4 * time.Second

// Describe implements prometheus.Collector. It names nothing, since what there is depends on the set-up.
func (Sources) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (s Sources) Collect(metrics chan<- prometheus.Metric) {
	out := scrape(metrics)
	s.collectCache(out)
	s.collectLedger(out)
	out.counter("tollgate_revoked_token_uses_total", "Times that a revoked token was presented.")(s.RevokedUses())

	sent, attempts := s.Webhooks(), out.counter("tollgate_webhook_attempts_total", "Attempts to deliver a webhook.", "outcome")
	attempts(sent.Delivered, "delivered")
	attempts(sent.Retried, "retried")
	attempts(sent.GivenUp, "given_up")

	ctx, cancel := context.WithTimeout(context.Background(), storeWait)
	defer cancel()
	out.gauge("tollgate_store_up", "Whether the store answered this scrape.")(oneIf(s.collectStored(ctx, out) == nil))
}

func (s Sources) collectCache(out scrape) {
	store := s.Store()
	reads := out.counter("tollgate_cache_reads_total", "Reads of records that may be cached, by what answered.", "tier")
	reads(store.CacheHits, "memory")
	reads(store.SharedHits, "redis")
	reads(store.CacheMisses, "store")
	out.counter("tollgate_cache_hits_total", "Records served from this node's memory.")(store.CacheHits)
	out.counter("tollgate_cache_misses_total", "Records looked up in the cache and read from the store.")(store.CacheMisses)
	out.counter("tollgate_store_errors_total", "Store calls that failed or timed out.")(store.Failures)
	if s.RedisUp != nil {
		out.gauge("tollgate_redis_up", "Whether this node is using Redis as a cache.")(oneIf(s.RedisUp()))
	}
}

func (s Sources) collectLedger(out scrape) {
	ledger, changes := s.Ledger(), out.counter("tollgate_ledger_changes_total", "Charges, holds, refunds and credits that reached the ledger.", "outcome")
	changes(ledger.Applied, "applied")
	changes(ledger.Duplicate, "duplicate")
	changes(ledger.Refused, "refused")
	changes(ledger.Failed, "failed")
	out.counter("tollgate_ledger_batches_total", "Groups of one account's changes that shared a write.")(ledger.Batches)
	out.counter("tollgate_ledger_tries_total", "Times that a batch was worked out, which is again when the account had changed meanwhile.")(ledger.Tries)
	out.gauge("tollgate_ledger_waiting", "Changes that are queued behind a write to their account.")(ledger.Waiting)
}

func (s Sources) collectStored(ctx context.Context, out scrape) error {
	depths, err := s.Jobs(ctx)
	if err != nil {
		return err
	}
	jobs := out.gauge("tollgate_queue_jobs", "Jobs in the queue, which all nodes share.", "kind", "state")
	for _, depth := range depths {
		jobs(depth.New, depth.Kind, "new")
		jobs(depth.Retrying, depth.Kind, "retrying")
		jobs(depth.Abandoned, depth.Kind, "abandoned")
	}
	counted, err := s.Endpoints(ctx)
	if err != nil {
		return err
	}
	endpoints := out.gauge("tollgate_webhook_endpoints", "Receivers of webhooks, which all nodes share.", "state")
	endpoints(counted.Enabled, "enabled")
	endpoints(counted.Disabled, "disabled")
	return nil
}

type scrape chan<- prometheus.Metric

// family reports one series of a metric.
type family func(value int64, labelValues ...string)

func (s scrape) counter(name, help string, labels ...string) family {
	return s.family(prometheus.CounterValue, prometheus.NewDesc(name, help, labels, nil))
}

func (s scrape) gauge(name, help string, labels ...string) family {
	return s.family(prometheus.GaugeValue, prometheus.NewDesc(name, help, labels, nil))
}

func (s scrape) family(kind prometheus.ValueType, description *prometheus.Desc) family {
	return func(value int64, labelValues ...string) {
		s <- prometheus.MustNewConstMetric(description, kind, float64(value), labelValues...)
	}
}

func oneIf(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}
