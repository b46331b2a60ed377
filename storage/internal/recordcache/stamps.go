package recordcache

import (
	"hash/maphash"
	"strings"
	"sync/atomic"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

const (
	// stampSlots takes 512 KiB. Keys that share a slot only cause each other a needless reload.
	stampSlots = 1 << 17
	// The keys that every charge evicts have as many slots to themselves. Among the others, those
	// of 10,000 busy accounts would keep outdating a tenth of all answers, and now and then all of them.
	busyKeys = "usage:"
)

// stamps counts evictions by a hash of the key, so that it needs no entry for each.
type stamps struct {
	seed   maphash.Seed
	counts []atomic.Uint32
}

func newStamps() stamps {
	return stamps{seed: maphash.MakeSeed(), counts: make([]atomic.Uint32, 2*stampSlots)}
}

func (s stamps) slot(key string) uint32 {
	slot := uint32(maphash.String(s.seed, key) % stampSlots)
	if strings.HasPrefix(key, busyKeys) {
		return stampSlots + slot
	}
	return slot
}

func (s stamps) bump(key string) { s.counts[s.slot(key)].Add(1) }

func (s stamps) of(key string) docstore.Stamp {
	slot := s.slot(key)
	return docstore.Stamp{Slot: slot, Count: s.counts[slot].Load()}
}

func (s stamps) current(taken []docstore.Stamp) bool {
	for _, stamp := range taken {
		if s.counts[stamp.Slot].Load() != stamp.Count {
			return false
		}
	}
	return true
}
