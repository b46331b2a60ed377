package recordcache

import (
	"hash/maphash"
	"sync/atomic"
	"time"
)

const (
	// freePlaces is how many documents are kept from their first read.
	freePlaces = 1000
	// maxMarks takes 16 MiB.
	maxMarks = 1 << 22
)

// admission keeps out the documents that are read only once in their MaxAge, as most are
// that a kept answer rests on. They would push out the others, and slow every collection of garbage.
type admission struct {
	seed maphash.Seed
	// marks has, by the hash of a key, more of that hash plus the minute in which it was last missed.
	marks []atomic.Uint32
}

func newAdmission(size int) admission {
	return admission{seed: maphash.MakeSeed(), marks: make([]atomic.Uint32, min(8*size, maxMarks))}
}

// again notes a miss, and reports whether the key has had one in this minute already.
func (a admission) again(key string, now time.Time) bool {
	hash := maphash.String(a.seed, key)
	mark := uint32(hash>>32) + uint32(now.Unix()/int64(MaxAge.Seconds())) //nolint:gosec // it may wrap
	return a.marks[hash%uint64(len(a.marks))].Swap(mark) == mark
}
