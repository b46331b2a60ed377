package docstore

import "slices"

// Stamp is the state of one key in a Stamper. It means something only to that cache.
type Stamp struct{ Slot, Count uint32 }

// Stamper is a Cache that can tell cheaply whether keys have changed.
type Stamper interface {
	// Generation changes when every key may have. While ok is false, nothing can be told.
	Generation() (generation uint64, ok bool)
	// Stamp is read before a key is loaded, and stops being Current once the key is evicted or invalidated.
	Stamp(key string) Stamp
	Current(stamps []Stamp) bool
}

// Witness lets a result that was worked out from cached documents be kept for as
// long as they would be. The nil Witness, which caches that cannot tell give out, never holds.
type Witness struct {
	stamper    Stamper
	generation uint64
	stamps     []Stamp
}

// NewWitness returns a Witness that watches nothing yet, or nil.
func (db *DB) NewWitness() *Witness {
	stamper, can := db.cache.(Stamper)
	if !can {
		return nil
	}
	generation, ok := stamper.Generation()
	if !ok {
		return nil
	}
	return &Witness{stamper: stamper, generation: generation}
}

// Watch must be called before the documents are loaded. It does not notice a
// document's expiry, nor, unless its table has CacheAbsentToo, its insertion.
func (w *Witness) Watch(lookups ...Entry) {
	if w == nil {
		return
	}
	w.stamps = slices.Grow(w.stamps, len(lookups))
	for _, lookup := range lookups {
		w.stamps = append(w.stamps, w.stamper.Stamp(lookup.Key()))
	}
}

// Holds reports that no watched document has been written since, with the guarantee of Cache.Invalidate.
func (db *DB) Holds(w *Witness) bool {
	if w == nil {
		return false
	}
	generation, ok := w.stamper.Generation()
	if !ok || generation != w.generation || !w.stamper.Current(w.stamps) {
		return false
	}
	db.hits.Add(int64(len(w.stamps)))
	return true
}
