package redis

import (
	"log/slog"
	"testing"
	"time"

	"github.com/tollgate-id/tollgate/internal/docstore/conformance"
	"github.com/tollgate-id/tollgate/test/services"
)

// testLease is short enough to wait out, and long enough for a stale value to show.
const testLease = 700 * time.Millisecond

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newNode(t *testing.T, url string) *Cache {
	t.Helper()
	cache, err := open(url, slog.New(slog.DiscardHandler), testLease)
	must(t, err)
	t.Cleanup(func() { must(t, cache.Close()) })
	return cache
}

// cachedIn returns a document that every one of the nodes has just served from the cache.
func cachedIn(t *testing.T, nodes ...*Cache) *conformance.Source {
	t.Helper()
	for _, node := range nodes {
		conformance.NewSource().Warm(t, node) // waits out any quarantine
	}
	source := conformance.NewSource()
	for _, node := range nodes {
		source.Warm(t, node)
	}
	return source
}

func revoke(t *testing.T, node *Cache, source *conformance.Source) {
	source.Version.Add(1)
	node.Invalidate(t.Context(), source.Key)
}

func TestConformance(t *testing.T) {
	t.Parallel()
	url := services.Redis(t).URL
	conformance.Cache(t, conformance.Pair{First: newNode(t, url), Second: newNode(t, url)})
}

func TestCluster(t *testing.T) {
	t.Parallel()
	url := services.RedisCluster(t)
	conformance.Cache(t, conformance.Pair{First: newNode(t, url), Second: newNode(t, url)})
}

func TestSentinelFailover(t *testing.T) {
	t.Parallel()
	group := services.RedisSentinel(t)
	first, second := newNode(t, group.URL), newNode(t, group.URL)
	source := cachedIn(t, first, second)
	revoke(t, first, source)
	source.WantCurrent(t, second)

	group.Primary.Stop()
	revoke(t, first, source)
	source.Warm(t, second)
	revoke(t, first, source)
	source.WantCurrent(t, second)
}

func TestNamespacesKeepDeploymentsApart(t *testing.T) {
	t.Parallel()
	url := services.Redis(t).URL
	staging, live := newNode(t, url), newNode(t, url)
	staging.SetNamespace("staging")
	live.SetNamespace("live")
	source := cachedIn(t, staging, live)
	found, err := live.Client().Exists(t.Context(), "tollgate:staging:"+source.Key, "tollgate:live:"+source.Key).Result()
	if err != nil || found != 2 {
		t.Fatalf("found %d keys, %v, want one in each namespace", found, err)
	}
}

func TestAFillKeepsItsTicketsExpiry(t *testing.T) {
	t.Parallel()
	node := newNode(t, services.Redis(t).URL)
	cachedIn(t, node)
	source := conformance.NewSource()
	left := func() time.Duration { return node.client.PTTL(t.Context(), node.prefix+source.Key).Val() }
	var atStoreRead time.Duration
	source.ReadRacing(t, node, func() {
		time.Sleep(testLease / 4)
		atStoreRead = left()
	})
	if after := left(); after > atStoreRead || after == -1 {
		t.Fatalf("the ticket had %v left, and the value has %v", atStoreRead, after)
	}
}

func TestAnUndecodableValueIsAMiss(t *testing.T) {
	t.Parallel()
	node := newNode(t, services.Redis(t).URL)
	source := cachedIn(t, node)
	must(t, node.client.Set(t.Context(), node.prefix+source.Key, "{broken", testLease).Err())
	source.Version.Add(1)
	source.WantCurrent(t, node)
}
