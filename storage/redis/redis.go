// Package redis is the docstore.Cache that several nodes share.
//
// Every entry is a lease. A miss first places a random ticket that expires with
// the lease, then reads the store, then swaps the ticket for the value if the
// ticket is still there. So no value outlives its store read by more than a
// lease, and deleting a key also defeats any fill under way.
//
// One bound remains. A node may serve an invalidated value if a failover leaves
// two primaries answering at once, or if it reaches a server that missed the
// deletion over a connection it already had (a promoted cluster replica, or a
// proxy). That ends with the value's lease: at most 3 seconds after the write,
// plus any difference between the Redis servers' clocks.
package redis

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"
)

const (
	defaultLease = 3 * time.Second
	// leaseMargin allows for Redis's clock running slower than this node's.
	leaseMargin = 100 * time.Millisecond
	// probeTimeout leaves time to find the servers and connect. No request waits for it.
	probeTimeout = time.Second
	// deleteRetryPause lets an invalidation end early after a short outage.
	deleteRetryPause = 100 * time.Millisecond
)

// Cache implements docstore.Cache. It needs Redis 6 or later.
type Cache struct {
	client     goredis.UniversalClient
	prefix     string
	lease      time.Duration
	timeout    time.Duration
	quarantine *quarantine
	breaker    *breaker
	memo       memo
}

// Open returns a cache even if Redis is down. url has one of these forms, with
// rediss in place of redis for TLS, and takes go-redis's query options:
//
//	redis://user:password@host:6379/0
//	redis+sentinel://user:password@host:26379/0?master_name=main&addr=host2:26379
//	redis+cluster://user:password@host:6379?addr=host2:6379
//
// With Sentinel, the credentials before the host are the sentinels' own, and
// the options username and password are the primary's.
func Open(url string, log *slog.Logger) (*Cache, error) {
	return open(url, log, defaultLease)
}

func open(url string, log *slog.Logger, lease time.Duration) (*Cache, error) {
	// The library would print plain text for every failed dial. The breaker logs an outage once.
	logging.Disable()

	c := &Cache{lease: lease, quarantine: newQuarantine(lease+leaseMargin, log)}
	c.breaker = &breaker{log: log, probe: c.probe}
	c.SetNamespace("default")
	var err error
	if c.client, c.timeout, err = newClient(url, c.quarantine.inspect); err != nil {
		return nil, fmt.Errorf("the Redis URL is not valid: %w", err)
	}
	c.memo = newMemo()

	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	c.breaker.record(c.Ping(ctx))
	return c, nil
}

// SetNamespace keeps deployments that share a Redis apart. Call it once, before any use.
func (c *Cache) SetNamespace(namespace string) { c.prefix = "tollgate:" + namespace + ":" }

// Client returns the connection pool, for other users of the same Redis. Its
// commands are not retried, and bypass the namespace and the circuit breaker.
func (c *Cache) Client() goredis.UniversalClient { return c.client }

// Ping reports whether Redis answers: in a cluster, every primary.
func (c *Cache) Ping(ctx context.Context) error {
	var err error
	if cluster, ok := c.client.(*goredis.ClusterClient); ok {
		err = cluster.ForEachMaster(ctx, func(ctx context.Context, node *goredis.Client) error { return node.Ping(ctx).Err() })
	} else {
		err = c.client.Ping(ctx).Err()
	}
	if err != nil {
		return fmt.Errorf("ping Redis: %w", err)
	}
	return nil
}

// probe also writes, because a server that is full or demoted still answers a ping.
func (c *Cache) probe() error {
	ctx, cancel := context.WithTimeout(context.Background(), max(probeTimeout, c.timeout))
	defer cancel()
	if err := c.Ping(ctx); err != nil {
		return err
	}
	return c.client.Set(ctx, c.prefix+"probe", "", c.lease).Err()
}

// Invalidate implements docstore.Cache. Unless Redis confirms the deletion, it takes a whole lease.
func (c *Cache) Invalidate(ctx context.Context, keys ...string) {
	leasesEnd := time.Now().Add(c.lease + leaseMargin)
	// It tries even with the breaker open: other nodes may reach Redis, and waiting is slower.
	for !c.delete(ctx, keys) {
		left := time.Until(leasesEnd)
		if left <= c.timeout+deleteRetryPause {
			time.Sleep(left)
			return
		}
		time.Sleep(deleteRetryPause)
	}
}

// Evict implements docstore.Cache.
func (c *Cache) Evict(ctx context.Context, keys ...string) {
	if c.breaker.allows() {
		c.delete(ctx, keys)
	}
}

func (c *Cache) delete(ctx context.Context, keys []string) (confirmed bool) {
	return c.pipeline(ctx, func(ctx context.Context, pipe goredis.Pipeliner) {
		for _, key := range keys {
			pipe.Del(ctx, c.prefix+key)
		}
	})
}

// Close implements docstore.Cache.
func (c *Cache) Close() error {
	c.memo.close()
	if err := c.client.Close(); err != nil {
		return fmt.Errorf("close the Redis client: %w", err)
	}
	return nil
}
