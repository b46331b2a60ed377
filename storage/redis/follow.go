package redis

import (
	"context"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// grant is the store's word that a channel may be relied on until a time.
type grant struct {
	channel string
	until   time.Time
}

// Follow keeps the cache usable until ctx ends. Without it, reads go to the store. Without a cipher, Redis gets no copies.
func (c *Cache) Follow(ctx context.Context, db *docstore.DB, cipher Cipher) {
	c.startAfresh(func(*history) { c.cipher = cipher })
	lease := db.NewLease(c.leaseTerm)
	ticker := time.NewTicker(c.leaseTerm / 3)
	defer ticker.Stop()
	for {
		if c.unannounced.Swap(false) && lease.VoidAll(ctx) != nil {
			c.unannounced.Store(true)
		}
		c.renew(ctx, lease)
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
	}
}

// renew lets the lease run out if Redis or the store fails. Both failures are reported elsewhere.
func (c *Cache) renew(ctx context.Context, lease *docstore.Lease) {
	channel := c.catchUp()
	if channel == "" {
		return
	}
	renewal, err := lease.Renew(ctx, channel)
	if err != nil {
		return
	}
	if renewal.Displaced {
		c.log.WarnContext(ctx, "this Redis is not the one last used: expected after its restart or failover, but if it repeats, the nodes differ in redis.url")
	}
	if renewal.Afresh {
		c.startAfresh(func(h *history) { h.epoch = renewal.Epoch })
	}
	c.granted.Store(&grant{channel: channel, until: renewal.Until})
}

// leased returns the channel that this node may rely on now, or "".
func (c *Cache) leased() string {
	if granted := c.granted.Load(); granted != nil && time.Now().Before(granted.until) {
		return granted.channel
	}
	return ""
}

func (c *Cache) upToDate() bool {
	channel := c.leased()
	return channel != "" && c.catchUp() == channel
}

// getCopies is upToDate that also brings what Redis has under these names. Where that is false, all are "".
func (c *Cache) getCopies(names []string) []string {
	if channel := c.leased(); channel != "" && c.breaker.allows() {
		var first int
		mine := c.rounds.join(func(next *round) { first, next.get = len(next.get), append(next.get, names...) }).wait()
		if mine.channel == channel && mine.got != nil {
			return mine.got[first : first+len(names)]
		}
	}
	return make([]string, len(names))
}

// putCopies does not wait for Redis.
func (c *Cache) putCopies(copies ...sealedCopy) {
	if len(copies) > 0 && c.breaker.allows() {
		c.rounds.join(func(next *round) { next.put = append(next.put, copies...) })
	}
}
