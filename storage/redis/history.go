package redis

import (
	"hash/maphash"
	"sync"
)

// historySlots take 2 MiB. Keys that share a slot only spoil each other's copies.
const historySlots = 1 << 18

// history is what this node has read of the feed. Its lock also covers the
// drops from memory, so that a mark never claims more than those reflect.
type history struct {
	sync.RWMutex
	// epoch is the lease's. The feed was last read from channel, and stream is its name.
	epoch, channel, stream string
	// No notice was missed between since and end.
	since, end rank
	// written has the rank of the last notice for each key, by its hash.
	written []rank
	seed    maphash.Seed
}

// mark says how far a node had read before it went to the store. Ranks compare only within one era.
type mark struct {
	era string
	at  rank
}

func (h *history) slot(key string) *rank {
	return &h.written[maphash.String(h.seed, key)%historySlots]
}

func (h *history) era() string { return h.epoch + " " + h.channel + " " + h.stream }

// mark reports false while nothing may be shared.
func (c *Cache) mark() (mark, bool) {
	h := &c.history
	h.RLock()
	defer h.RUnlock()
	return mark{era: h.era(), at: h.end}, h.epoch != "" && h.channel != "" && h.stream != "" && h.end != lastRank && c.cipher != nil
}

// untouched reports that this node has read every notice after a mark, that none names one of the keys, and that none is being written.
func (c *Cache) untouched(made mark, keys []string) bool {
	h := &c.history
	h.RLock()
	defer h.RUnlock()
	for _, key := range keys {
		if *h.slot(key) > made.at || c.Held(key) {
			return false
		}
	}
	return made.era == h.era() && made.at >= h.since
}

// startAfresh forgets every record, as any may have been written unseen.
func (c *Cache) startAfresh(change func(*history)) {
	h := &c.history
	h.Lock()
	defer h.Unlock()
	change(h)
	c.DropAll()
}

func (c *Cache) hear(latest news) {
	h := &c.history
	h.Lock()
	defer h.Unlock()
	h.channel = latest.channel
	for _, each := range latest.notices {
		kind, key := each.text[:min(1, len(each.text))], each.text[min(1, len(each.text)):]
		h.end = rankOf(each.id)
		*h.slot(key) = max(*h.slot(key), h.end)
		switch kind {
		case writeBegins:
			c.Hold(key)
		case writeEnded:
			c.Release(key)
		default:
			c.Drop(key)
		}
	}
}
