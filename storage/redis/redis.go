// Package redis is the docstore.Cache of nodes that share a Redis.
//
// Each node keeps documents in its own memory. Redis holds a feed of the keys
// that have been written, and a node reads on in it before every use of its
// cache. A node that finds a gap in the feed drops all that it has.
//
// Behind that memory, nodes leave each other sealed copies in Redis. A copy is
// never deleted: it says how far its maker had read, and the feed says the rest.
//
// Redis is never trusted to be the same for everyone. Every reply names the
// server, and counts only if the store has that server on record (see
// docstore.Lease). So a restart, a failover, or two primaries at once cost time, not truth.
package redis

import (
	"context"
	"fmt"
	"hash/maphash"
	"log/slog"
	"sync/atomic"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/logging"

	"github.com/tollgate-id/tollgate/internal/platform/tracing"
	"github.com/tollgate-id/tollgate/storage/internal/recordcache"
)

const (
	// defaultLeaseTerm is how long a revocation takes when it cannot be announced.
	defaultLeaseTerm = 3 * time.Second
	// probeTimeout leaves time to find the servers and connect. No request waits for it.
	probeTimeout = time.Second
)

// documents keeps the field that embeds it unexported.
type documents = recordcache.Cache

// Cache implements docstore.Cache and docstore.Sharer. It needs Redis 6 or later, with INFO and scripts allowed.
type Cache struct {
	*documents

	log       *slog.Logger
	client    goredis.UniversalClient
	prefix    string
	timeout   time.Duration
	leaseTerm time.Duration
	// The rate limits have a breaker of their own, as their scripts run where the feed's are forbidden.
	breaker, counting *breaker
	feed              server
	history           history
	// cipher is set under the history's lock, before anything is shared.
	cipher    Cipher
	pacing    *goredis.Script
	rounds    batcher[round]
	evictions batcher[[]string]
	paces     batcher[[]*paceCall]
	// at belongs to the round that is running. It is zero until the node has joined the feed.
	at      position
	granted atomic.Pointer[grant]
	// unannounced is set when other nodes have yet to hear of a write.
	unannounced atomic.Bool
}

// Open returns a cache of up to size documents, even if Redis is down. url has one
// of these forms, with rediss in place of redis for TLS, and takes go-redis's query options:
//
//	redis://user:password@host:6379/0
//	redis+sentinel://user:password@host:26379/0?master_name=main&addr=host2:26379
//	redis+cluster://user:password@host:6379?addr=host2:6379
//
// With Sentinel, the credentials before the host are the sentinels' own, and
// the options username and password are the primary's.
func Open(url string, size int, log *slog.Logger) (*Cache, error) {
	// The library would print plain text for every failed dial. The breaker logs an outage once.
	logging.Disable()

	client, timeout, err := newClient(url)
	if err != nil {
		return nil, fmt.Errorf("the Redis URL is not valid: %w", err)
	}
	c := &Cache{log: log, client: client, timeout: timeout, leaseTerm: defaultLeaseTerm, pacing: goredis.NewScript(paceScript)}
	c.allocate(size)
	c.breaker = &breaker{log: log, probe: c.probe(c.checkFeed), use: "caching", loss: "reads go to the store, and revocations may take a few seconds"}
	c.counting = &breaker{log: log, probe: c.probe(c.checkCounter), use: "rate limits", loss: "each node counts for itself"}
	c.SetNamespace("default")

	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	err = c.ping(ctx)
	c.breaker.record(err)
	c.counting.record(err)
	return c, nil
}

func (c *Cache) allocate(size int) {
	c.documents = recordcache.New(size, c.upToDate, c.fill)
	c.history.written, c.history.seed = make([]rank, historySlots), maphash.MakeSeed()
	c.rounds.run, c.paces.run = c.runRound, c.runPaces
	c.evictions.run = func(keys *[]string) { c.announce(context.Background(), wasWritten, *keys) }
}

// SetNamespace keeps deployments that share a Redis apart. Call it once, before any use.
func (c *Cache) SetNamespace(namespace string) {
	c.prefix = "tollgate:" + namespace + ":"
	c.feed = newFeed(c.client, c.prefix)
}

// Foretell implements docstore.Cache.
func (c *Cache) Foretell(ctx context.Context, keys ...string) {
	if c.breaker.allows() {
		c.announce(ctx, writeBegins, keys)
	}
}

// Invalidate implements docstore.Cache. It tries even with the breaker open, as the way round Redis is slower.
func (c *Cache) Invalidate(ctx context.Context, keys ...string) (channel string) {
	c.Drop(keys...)
	channel = c.announce(ctx, writeEnded, keys)
	if channel != "" && channel == c.leased() {
		c.rounds.join(nil) // by reading past its notice, this node would see Redis being set back to before it
	}
	return channel
}

// Evict implements docstore.Cache.
func (c *Cache) Evict(ctx context.Context, keys ...string) {
	c.Drop(keys...)
	if c.breaker.allows() {
		span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Redis, Operation: "evict"})
		c.evictions.join(func(all *[]string) { *all = append(*all, keys...) }).wait()
		span.End(nil)
	} else {
		c.unannounced.Store(true)
	}
}

func (c *Cache) announce(ctx context.Context, kind string, keys []string) (channel string) {
	ctx, cancel := c.bounded(ctx)
	defer cancel()
	channel, err := c.feed.announce(ctx, kind, keys...)
	c.breaker.record(err)
	if granted := c.granted.Load(); err != nil || granted != nil && granted.channel != channel {
		c.unannounced.Store(true)
	}
	return channel
}

// bounded detaches ctx from its caller, whose hanging up says nothing about Redis.
func (c *Cache) bounded(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), c.timeout)
}

// Close implements docstore.Cache.
func (c *Cache) Close() error {
	if err := c.client.Close(); err != nil {
		return fmt.Errorf("close the Redis client: %w", err)
	}
	return c.documents.Close()
}
