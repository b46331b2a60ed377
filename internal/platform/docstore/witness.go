package docstore

import "time"

// Stamp is the state of one key in a Stamper. It means something only to that cache.
type Stamp struct{ Slot, Count uint32 }

// Generation is the state of all keys in a Stamper, and when it was read.
type Generation struct {
	Number uint64
	Read   time.Time
}

// Stamper is a Cache that can tell cheaply whether keys have changed.
type Stamper interface {
	Generation() Generation
	Stamp(key string) Stamp
	// CatchUp reports that this process has heard of all that was evicted or invalidated before the call.
	CatchUp() bool
	// Current reports that it has heard of none of these keys since they were read.
	Current(generation Generation, stamps []Stamp) bool
}

// Sharer is a Stamper through which processes pass each other what they have worked out from documents.
type Sharer interface {
	Stamper
	// Offer is called before the documents are loaded. Its result takes their keys and what came of them, and may be nil.
	Offer(name string) func(keys []string, result []byte)
	// Adopt returns a result that was offered under name, if no document behind it has been written since.
	Adopt(name string) (result []byte, generation Generation, stamps []Stamp)
}

// Witness lets a result that was worked out from cached documents be kept for as
// long as they would be. The nil Witness, which caches that cannot tell give out, never holds.
type Witness struct {
	stamper    Stamper
	generation Generation
	stamps     []Stamp
	// sharing is set from NewSharedWitness until Share.
	sharing *sharing
}

type sharing struct {
	offer func(keys []string, result []byte)
	keys  []string
}

// NewWitness returns a Witness that watches nothing yet, or nil.
func (db *DB) NewWitness() *Witness {
	stamper, can := db.cache.(Stamper)
	if !can {
		return nil
	}
	return &Witness{stamper: stamper, generation: stamper.Generation()}
}

// NewSharedWitness is NewWitness for a result that other processes may Adopt. name must cover all that it depends on but documents.
func (db *DB) NewSharedWitness(name string) *Witness {
	witness := db.NewWitness()
	if sharer, can := db.cache.(Sharer); can {
		if offer := sharer.Offer(name); offer != nil {
			witness.sharing = &sharing{offer: offer}
		}
	}
	return witness
}

// Watch must be called before the documents are loaded. It does not notice a
// document's expiry, nor, unless its table has CacheAbsentToo, its insertion.
func (w *Witness) Watch(lookups ...Entry) {
	if w == nil {
		return
	}
	w.stamps = append(make([]Stamp, 0, len(w.stamps)+len(lookups)), w.stamps...) // no larger, as it is kept
	for _, lookup := range lookups {
		key := lookup.Key()
		w.stamps = append(w.stamps, w.stamper.Stamp(key))
		if w.sharing != nil {
			w.sharing.keys = append(w.sharing.keys, key)
		}
	}
}

// Shares reports whether there is a way to hand the result to other processes.
func (w *Witness) Shares() bool { return w != nil && w.sharing != nil }

// Share does that, if there is.
func (w *Witness) Share(result []byte) {
	if w.Shares() {
		w.sharing.offer(w.sharing.keys, result)
		w.sharing = nil
	}
}

// Adopt returns what some process has shared under name, with a witness that holds now, or else nil.
func (db *DB) Adopt(name string) ([]byte, *Witness) {
	sharer, can := db.cache.(Sharer)
	if !can {
		return nil, nil
	}
	result, generation, stamps := sharer.Adopt(name)
	if result == nil {
		return nil, nil
	}
	db.sharedHits.Add(int64(len(stamps)))
	return result, &Witness{stamper: sharer, generation: generation, stamps: stamps}
}

// Holds reports that no watched document has been written since, with the guarantee of Invalidate.
func (db *DB) Holds(w *Witness) bool { return w != nil && w.stamper.CatchUp() && db.AlsoHolds(w) }

// AlsoHolds is Holds as of the caller's last call of that, which spares another trip to Redis.
func (db *DB) AlsoHolds(w *Witness) bool {
	if w == nil || !w.stamper.Current(w.generation, w.stamps) {
		return false
	}
	db.hits.Add(int64(len(w.stamps)))
	return true
}
