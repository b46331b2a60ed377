package storetest

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// Source stands in for one document in a store. Its content is a version number, and 0 is absent.
type Source struct {
	Key     string
	Version atomic.Int64
	// Reads counts the times a cache went to the store.
	Reads atomic.Int64
}

// NewSource returns a document at version 1, under a key of its own.
func NewSource() *Source {
	source := &Source{Key: "test:" + rand.Text()}
	source.Version.Store(1)
	return source
}

// Entry returns a lookup of the document.
func (s *Source) Entry() docstore.Entry { return &entry{source: s} }

// Read loads the document through cache and returns its version.
func (s *Source) Read(t *testing.T, cache *docstore.DB) int64 {
	t.Helper()
	return s.ReadRacing(t, cache, nil)
}

// ReadRacing is Read, with meanwhile run between the store's answer and the cache's fill.
func (s *Source) ReadRacing(t *testing.T, cache *docstore.DB, meanwhile func()) int64 {
	t.Helper()
	lookup := &entry{source: s, meanwhile: meanwhile}
	must(t, cache.Load(t.Context(), lookup))
	return lookup.version
}

// Warm reads until cache answers without the store.
func (s *Source) Warm(t *testing.T, cache *docstore.DB) {
	t.Helper()
	Eventually(t, "a cache hit", func() bool {
		before := s.Reads.Load()
		s.WantCurrent(t, cache)
		return s.Reads.Load() == before
	})
}

// WantCurrent fails the test if cache serves another version than the store has.
func (s *Source) WantCurrent(t *testing.T, cache *docstore.DB) {
	t.Helper()
	if got, want := s.Read(t, cache), s.Version.Load(); got != want {
		t.Fatalf("the cache gave version %d, and the store has %d", got, want)
	}
}

type entry struct {
	source      *Source
	meanwhile   func()
	uncacheable bool
	failure     error
	version     int64
}

func (e *entry) Key() string { return e.source.Key }

func (e *entry) Fetch(context.Context) (docstore.Document, bool, error) {
	e.source.Reads.Add(1)
	version := e.source.Version.Load()
	if e.meanwhile != nil {
		e.meanwhile()
	}
	if version == 0 || e.failure != nil {
		return nil, !e.uncacheable, e.failure
	}
	return &docstore.Meta{Revision: version}, !e.uncacheable, nil
}

func (*entry) Decode(encoded []byte) (docstore.Document, error) {
	var doc *docstore.Meta
	if err := json.Unmarshal(encoded, &doc); err != nil || doc == nil {
		return nil, err
	}
	return doc, nil
}

func (e *entry) Set(doc docstore.Document) {
	if e.version = 0; doc != nil {
		e.version = doc.Metadata().Revision
	}
}

// Pair is two caches, as two processes on one store would have.
type Pair struct {
	First, Second *docstore.DB
	// FirstWrote, if set, is told of each store write by the first process.
	FirstWrote func()
}

func (p Pair) write(source *Source) {
	source.Version.Add(1)
	if p.FirstWrote != nil {
		p.FirstWrote()
	}
}

func (p Pair) writeAndInvalidate(ctx context.Context, source *Source) error {
	p.write(source)
	return p.First.Invalidate(ctx, source.Key)
}

// Cache tests a cache. The cases run in turn, because a write may empty a whole cache.
func Cache(t *testing.T, pair Pair) {
	for name, test := range map[string]func(*testing.T, Pair){
		"hits avoid the store":          testHits,
		"absence":                       testAbsence,
		"uncacheable results":           testUncacheable,
		"store errors":                  testStoreErrors,
		"invalidation reaches both":     testInvalidation,
		"eviction":                      testEviction,
		"fill racing an invalidation":   testRacingFill,
		"witnesses":                     testWitness,
		"readers racing a steady write": testSteadyWrites,
	} {
		t.Run(name, func(t *testing.T) { test(t, pair) })
	}
}

func testHits(t *testing.T, p Pair) {
	var sources []*Source
	for version := range int64(7) {
		source := NewSource()
		source.Version.Store(version)
		sources = append(sources, source)
	}
	sources[3].Warm(t, p.First)
	sources = append(sources, sources[5])

	Eventually(t, "a load with nothing but hits", func() bool {
		fetched := false
		var entries []docstore.Entry
		var lookups []*entry
		for _, source := range sources {
			lookup := &entry{source: source, version: -1, meanwhile: func() { fetched = true }}
			entries, lookups = append(entries, lookup), append(lookups, lookup)
		}
		must(t, p.First.Load(t.Context(), entries...))
		for i, lookup := range lookups {
			if want := sources[i].Version.Load(); lookup.version != want {
				t.Fatalf("entry %d has version %d, want %d", i, lookup.version, want)
			}
		}
		return !fetched
	})
	must(t, p.First.Load(t.Context()))
}

func testAbsence(t *testing.T, p Pair) {
	source := NewSource()
	source.Version.Store(0)
	source.Warm(t, p.Second)
	must(t, p.writeAndInvalidate(t.Context(), source))
	source.WantCurrent(t, p.Second)
}

func testUncacheable(t *testing.T, p Pair) {
	NewSource().Warm(t, p.First)
	source := NewSource()
	for range 3 {
		must(t, p.First.Load(t.Context(), &entry{source: source, uncacheable: true}))
	}
	if reads := source.Reads.Load(); reads != 3 {
		t.Fatalf("3 loads read the store %d times", reads)
	}
}

func testStoreErrors(t *testing.T, p Pair) {
	NewSource().Warm(t, p.First)
	source, outage := NewSource(), errors.New("outage")
	wantError(t, "load", p.First.Load(t.Context(), &entry{source: source, failure: outage}), outage)
	source.Warm(t, p.First)
}

func testInvalidation(t *testing.T, p Pair) {
	a, b := NewSource(), NewSource()
	check := func(step func(*Source, *testing.T, *docstore.DB)) {
		for _, cache := range []*docstore.DB{p.Second, p.First} {
			step(a, t, cache)
			step(b, t, cache)
		}
	}
	check((*Source).Warm)
	p.write(a)
	p.write(b)
	// Invalidation must not depend on the caller still being there.
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	must(t, p.First.Invalidate(gone, a.Key, b.Key))
	check((*Source).WantCurrent)
}

func testEviction(t *testing.T, p Pair) {
	source := NewSource()
	source.Warm(t, p.First)
	source.Warm(t, p.Second)
	p.write(source)
	p.First.Evict(t.Context(), source.Key)
	for _, cache := range []*docstore.DB{p.First, p.Second} {
		Eventually(t, "the new version", func() bool { return source.Read(t, cache) == 2 })
	}
}

func testRacingFill(t *testing.T, p Pair) {
	for _, filler := range []*docstore.DB{p.First, p.Second} {
		for _, refilled := range []bool{false, true} {
			NewSource().Warm(t, filler)
			source := NewSource()
			source.ReadRacing(t, filler, func() {
				must(t, p.writeAndInvalidate(t.Context(), source))
				if refilled {
					source.Warm(t, filler)
				}
			})
			source.WantCurrent(t, p.First)
			source.WantCurrent(t, p.Second)
		}
	}
}

// Witness returns one that holds for the document as cache has it now.
func (s *Source) Witness(t *testing.T, cache *docstore.DB) (witness *docstore.Witness) {
	t.Helper()
	Eventually(t, "a witness that holds", func() bool {
		witness = cache.NewWitness()
		witness.Watch(s.Entry())
		s.WantCurrent(t, cache)
		return cache.Holds(witness)
	})
	return witness
}

func testWitness(t *testing.T, p Pair) {
	for _, cache := range []*docstore.DB{p.First, p.Second} {
		source := NewSource()
		witness := source.Witness(t, cache)
		must(t, p.writeAndInvalidate(t.Context(), source))
		if cache.Holds(witness) {
			t.Fatal("a witness holds after a write")
		}
	}
}

func testSteadyWrites(t *testing.T, p Pair) {
	const lastVersion = 20
	source := NewSource()
	var acknowledged atomic.Int64
	race(t, 3, nil, func(i int) error {
		for i == 2 && acknowledged.Load() < lastVersion {
			if err := p.writeAndInvalidate(t.Context(), source); err != nil {
				return err
			}
			acknowledged.Store(source.Version.Load())
		}
		for floor := int64(0); i < 2 && floor < lastVersion; {
			floor = acknowledged.Load()
			lookup := &entry{source: source}
			if err := []*docstore.DB{p.First, p.Second}[i].Load(t.Context(), lookup); err != nil {
				return err
			}
			if lookup.version < floor {
				return fmt.Errorf("read version %d after %d was acknowledged", lookup.version, floor)
			}
		}
		return nil
	})
}
