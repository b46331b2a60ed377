package monitoring

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

// scrape returns each series, as it is written, with its value.
func (s *shop) scrape(t *testing.T) map[string]string {
	series := map[string]string{}
	for line := range strings.Lines(s.Do(t, harness.Request{URL: s.metricsURL}).Body) {
		if at := strings.LastIndex(line, " "); line[0] != '#' {
			series[line[:at]] = strings.TrimSpace(line[at:])
		}
	}
	return series
}

// awaitSeries waits, since a request is counted only after its reply has gone.
func (s *shop) awaitSeries(t *testing.T, wanted map[string]string) {
	t.Helper()
	found := map[string]string{}
	for start := time.Now(); !assert.ObjectsAreEqual(wanted, found) && time.Since(start) < time.Minute; time.Sleep(20 * time.Millisecond) {
		all := s.scrape(t)
		for name := range wanted {
			found[name] = all[name]
		}
	}
	require.Equal(t, wanted, found)
}

func TestMetricsCountWhatHappened(t *testing.T) {
	t.Parallel()
	s := open(t, harness.Options{})
	s.charge(t, "first", nil)
	s.charge(t, "first", nil)
	require.Equal(t, http.StatusOK, s.pass(t, gateSecret))
	s.charge(t, "beyond the quota", nil)
	require.Equal(t, http.StatusForbidden, s.pass(t, "another secret"))
	s.Check(t, "no key of ours", nil)
	require.True(t, s.Active(t, s.key))
	require.False(t, s.Active(t, "no key of ours"))
	s.awaitSeries(t, map[string]string{
		`tollgate_checks_total{door="check",outcome="allowed"}`:          "2",
		`tollgate_checks_total{door="check",outcome="quota_exceeded"}`:   "1",
		`tollgate_checks_total{door="check",outcome="token_invalid"}`:    "1",
		`tollgate_checks_total{door="gate",outcome="allowed"}`:           "1",
		`tollgate_checks_total{door="gate",outcome="bad_request"}`:       "1",
		`tollgate_checks_total{door="introspection",outcome="allowed"}`:  "1",
		`tollgate_checks_total{door="introspection",outcome="inactive"}`: "1",
		`tollgate_ledger_changes_total{outcome="duplicate"}`:             "1",
		`tollgate_ledger_changes_total{outcome="refused"}`:               "1",
		`tollgate_ledger_changes_total{outcome="failed"}`:                "0",
		`tollgate_webhook_attempts_total{outcome="delivered"}`:           "1",
		`tollgate_webhook_endpoints{state="enabled"}`:                    "1",
		`tollgate_redis_up`: "",
	})

	s.seller.Answer(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "3600")
		w.WriteHeader(http.StatusServiceUnavailable)
	})
	s.addUser(t, "later@example.com")
	s.awaitSeries(t, map[string]string{`tollgate_webhook_attempts_total{outcome="retried"}`: "1"})
	s.seller.Answer(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusGone) })
	s.addUser(t, "gone@example.com")
	s.awaitSeries(t, map[string]string{`tollgate_webhook_attempts_total{outcome="given_up"}`: "1", `tollgate_webhook_endpoints{state="disabled"}`: "1"})
}

func TestMetricsOutlastAnOutageAndShowIt(t *testing.T) {
	t.Parallel()
	redis := services.Redis(t)
	store, link := services.RelayURL(t, services.Store(t))
	s := open(t, harness.Options{StoreURL: store, RedisURL: redis.URL})
	s.awaitSeries(t, map[string]string{"tollgate_store_up": "1", "tollgate_redis_up": "1"})
	redis.Stop()
	s.charge(t, "without Redis", nil)
	link.Cut()
	require.Equal(t, http.StatusServiceUnavailable, s.pass(t, gateSecret))
	s.awaitSeries(t, map[string]string{"tollgate_store_up": "0", "tollgate_redis_up": "0", `tollgate_checks_total{door="gate",outcome="unavailable"}`: "1"})
	link.Restore()
	redis.Start()
	s.awaitSeries(t, map[string]string{"tollgate_store_up": "1", "tollgate_redis_up": "1"})
}
