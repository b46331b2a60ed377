package redis

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"slices"
	"strings"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tollgate-id/tollgate/internal/docstore"
)

// ticketMark starts a ticket, and cannot start a value, which is JSON.
const ticketMark = "?"

const swapScript = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('SET', KEYS[1], ARGV[2], 'KEEPTTL') end return 0`

// miss is an entry that has to come from the store.
type miss struct {
	entry docstore.Entry
	key   string
	// ticket was in Redis before the store read. Without one there is no fill.
	ticket string
	// value is what to swap the ticket for, if anything.
	value []byte
}

// Load implements docstore.Cache. When every entry is cached, it takes one round trip.
func (c *Cache) Load(ctx context.Context, entries ...docstore.Entry) error {
	asked := time.Now()
	if len(entries) == 0 || !c.breaker.allows() || c.quarantine.covers(asked) {
		return docstore.NoCache{}.Load(ctx, entries...)
	}
	keys := make([]string, len(entries))
	for i, entry := range entries {
		keys[i] = c.prefix + entry.Key()
	}
	values, ok := c.get(ctx, keys)
	// This very request may have been the first to reach a new server.
	if !ok || c.quarantine.covers(asked) {
		return docstore.NoCache{}.Load(ctx, entries...)
	}

	var misses []miss
	for i, entry := range entries {
		value := values[i]
		if value == "" || strings.HasPrefix(value, ticketMark) {
			// Another reader's ticket serves as well as a new one, and that reader may have died.
			misses = append(misses, miss{entry: entry, key: keys[i], ticket: value})
		} else if doc, err := c.memo.decode(keys[i], value, entry); err == nil {
			entry.Set(doc)
		} else {
			misses = append(misses, miss{entry: entry, key: keys[i]})
		}
	}
	if len(misses) == 0 {
		return nil
	}
	c.placeTickets(ctx, misses)
	if err := fetch(ctx, misses); err != nil {
		return err
	}
	c.swapTickets(ctx, misses)
	return nil
}

func (c *Cache) placeTickets(ctx context.Context, misses []miss) {
	ticket := ticketMark + rand.Text()
	placed := make([]*goredis.BoolCmd, len(misses))
	c.pipeline(ctx, func(ctx context.Context, pipe goredis.Pipeliner) {
		for i, m := range misses {
			if m.ticket == "" {
				placed[i] = pipe.SetNX(ctx, m.key, ticket, c.lease)
			}
		}
	})
	for i, reply := range placed {
		// Only a confirmed ticket counts: one that timed out may arrive after the store read.
		if reply != nil && reply.Err() == nil && reply.Val() {
			misses[i].ticket = ticket
		}
	}
}

func fetch(ctx context.Context, misses []miss) error {
	for i := range misses {
		m := &misses[i]
		doc, cacheable, err := m.entry.Fetch(ctx)
		if err != nil {
			return err
		}
		m.entry.Set(doc)
		if cacheable && m.ticket != "" {
			m.value, _ = json.Marshal(doc) // what cannot be encoded is not cached
		}
	}
	return nil
}

func (c *Cache) swapTickets(ctx context.Context, misses []miss) {
	misses = slices.DeleteFunc(misses, func(m miss) bool { return m.value == nil })
	if len(misses) == 0 || !c.breaker.allows() {
		return
	}
	c.pipeline(ctx, func(ctx context.Context, pipe goredis.Pipeliner) {
		for _, m := range misses {
			// The script is short enough to send whole, so no server can lack it.
			pipe.Eval(ctx, swapScript, []string{m.key}, m.ticket, m.value)
		}
	})
}
