package redis

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

const (
	simulatedNodes   = 3
	simulatedRecords = 4
	simulatedTime    = 8 * time.Second
	simulatedTerm    = 600 * time.Millisecond
)

type versioned struct {
	docstore.Meta
	Version int64
}

// simulation runs the real cache, fence and collections on a made-up clock, over a world that misbehaves.
type simulation struct {
	*world
	cipher Cipher
	links  [simulatedNodes]*link
	nodes  [simulatedNodes]atomic.Pointer[simulatedNode]
	all    []*simulatedNode
	// acknowledged has the last version of each record whose write has returned.
	acknowledged [simulatedRecords]atomic.Int64
	running      sync.WaitGroup
	tally        *tally
}

type tally struct{ reads, stale, writes, faults, copies, results atomic.Int64 }

type simulatedNode struct {
	*docstore.DB
	cache   *Cache
	records docstore.Collection[versioned]
	stop    context.CancelFunc
}

func (s *simulation) restart(ctx context.Context, i int) {
	log := slog.New(slog.DiscardHandler)
	cache := &Cache{log: log, timeout: time.Second, leaseTerm: simulatedTerm, feed: s.links[i]}
	cache.allocate(100)
	cache.breaker = &breaker{log: log, probe: func() error { return s.links[i].call("probe", func(*primary) {}) }}
	n := &simulatedNode{DB: docstore.New(s.world, cache, time.Now), cache: cache}
	n.records = docstore.Declare[versioned](n.DB, docstore.Schema{Table: "records", Caching: docstore.CacheAbsentToo})
	ctx, n.stop = context.WithCancel(ctx)
	s.running.Go(func() { cache.Follow(ctx, n.DB, s.cipher) })
	s.all = append(s.all, n)
	if old := s.nodes[i].Swap(n); old != nil {
		old.stop()
	}
}

// read takes the record as introspection would: from a result that is shared, or else through the cache.
func (s *simulation) read(ctx context.Context, n *simulatedNode, id string, byResult bool) (version int64, err error) {
	var witness *docstore.Witness
	lookup := n.records.Lookup(id)
	if byResult {
		if result, _ := n.Adopt(id); result != nil {
			s.tally.results.Add(1)
			return strconv.ParseInt(string(result), 10, 64)
		}
		witness = n.NewSharedWitness(id)
		witness.Watch(lookup)
	}
	if err = n.Load(ctx, lookup); lookup.Record != nil {
		version = lookup.Record.Version
	}
	witness.Share(strconv.AppendInt(nil, version, 10))
	return version, err
}

func (s *simulation) act(ctx context.Context, t *testing.T, random *rand.Rand, writes bool) {
	n, record := s.nodes[random.IntN(simulatedNodes)].Load(), random.IntN(simulatedRecords)
	id, least := strconv.Itoa(record), s.acknowledged[record].Load()
	if writes {
		written, err := n.records.Upsert(ctx, id, func(v *versioned) error { v.Version++; return nil })
		if assert.NoError(t, err) {
			s.Lock()
			s.acknowledged[record].Store(max(s.acknowledged[record].Load(), written.Version))
			s.Unlock()
			s.tally.writes.Add(1)
		}
		return
	}
	version, err := s.read(ctx, n, id, random.IntN(2) == 0)
	assert.NoError(t, err)
	if s.tally.reads.Add(1); version < least {
		s.tally.stale.Add(1)
		t.Logf("seed %d: version %d of record %s was read after %d was acknowledged", s.seed, version, id, least)
	}
}

// fault may use old, which is the last primary as it was a while ago.
func (s *simulation) fault(ctx context.Context, random *rand.Rand, old *primary) {
	s.Lock()
	defer s.Unlock()
	i := random.IntN(simulatedNodes)
	last := s.primaries[len(s.primaries)-1]
	switch s.tally.faults.Add(1); random.IntN(12) {
	case 0: // a flush
		last.entries, last.stream, last.copies = nil, "", map[string]string{}
	case 1: // the feed alone is evicted
		last.entries, last.stream = nil, ""
	case 2: // the feed is trimmed
		last.entries = last.entries[max(len(last.entries)-2, 0):]
	case 3: // a restart from a snapshot
		*last = *old
	case 4: // a replica that lags is promoted, and one node learns of it
		old.skew = time.Duration(random.IntN(3)) * time.Second
		s.primaries = append(s.primaries, old)
		s.links[i].primary = len(s.primaries) - 1
	case 5: // someone puts old copies back
		maps.Copy(last.copies, old.copies)
	case 6:
		s.links[i].cut = true
	case 7, 8:
		s.restart(ctx, i)
	default:
		for _, each := range s.links {
			each.cut, each.primary = false, len(s.primaries)-1
		}
	}
}

func simulate(t *testing.T, seed uint64, cipher Cipher, counts *tally) {
	synctest.Test(t, func(t *testing.T) {
		s := &simulation{cipher: cipher, tally: counts, world: &world{
			seed: seed, began: time.Now(), records: map[string][]byte{}, primaries: []*primary{{id: "first", copies: map[string]string{}}},
		}}
		ctx, stop := context.WithTimeout(context.Background(), simulatedTime)
		defer stop()
		for i := range s.links {
			s.links[i] = &link{world: s.world, name: fmt.Sprint("node ", i)}
			s.restart(ctx, i)
		}
		repeat := func(actor uint64, rest time.Duration, do func(*rand.Rand)) {
			s.running.Go(func() {
				random := rand.New(rand.NewPCG(seed, actor)) //nolint:gosec // it is meant to repeat
				for ; ctx.Err() == nil; time.Sleep(time.Duration(random.Int64N(int64(rest)))) {
					do(random)
				}
			})
		}
		for actor := range uint64(6) {
			writes := actor < 2
			repeat(actor, map[bool]time.Duration{true: 400 * time.Millisecond, false: 20 * time.Millisecond}[writes], func(random *rand.Rand) {
				s.act(context.Background(), t, random, writes)
			})
		}
		repeat(6, 100*time.Millisecond, func(random *rand.Rand) {
			s.Lock()
			old := s.primaries[len(s.primaries)-1].clone()
			s.Unlock()
			time.Sleep(time.Duration(random.Int64N(int64(600 * time.Millisecond))))
			s.fault(ctx, random, old)
		})
		s.running.Wait()
		time.Sleep(time.Minute) // for the last rounds and probes
		for _, n := range s.all {
			counts.copies.Add(n.Counters().SharedHits)
			require.NoError(t, n.cache.documents.Close())
		}
	})
}

func TestNoInterleavingShowsAnOldRecord(t *testing.T) {
	t.Parallel()
	seeds, cipher, counts := 25, newCipher(t), new(tally)
	if more, err := strconv.Atoi(os.Getenv("TOLLGATE_TEST_SIMULATIONS")); err == nil {
		seeds = more
	}
	for seed := range uint64(seeds) { //nolint:gosec // a count
		simulate(t, seed, cipher, counts)
	}
	t.Logf("%d reads, %d writes and %d faults; Redis answered %d reads, %d of them with a result",
		counts.reads.Load(), counts.writes.Load(), counts.faults.Load(), counts.copies.Load(), counts.results.Load())
	assert.Zero(t, counts.stale.Load())
	assert.Positive(t, counts.results.Load(), "no result was shared")
	assert.Greater(t, counts.copies.Load(), counts.results.Load(), "no record was shared")
}

// anyEra opens a copy whatever lease, server and stream it was made under.
type anyEra struct{ Cipher }

func (a anyEra) Seal(plain []byte, _ string) []byte { return a.Cipher.Seal(plain, "") }

func (a anyEra) Open(sealed []byte, _ string) ([]byte, error) { return a.Cipher.Open(sealed, "") }

func TestTheSimulationCatchesACopyThatOutlivesItsEra(t *testing.T) {
	t.Parallel()
	cipher, counts := anyEra{newCipher(t)}, new(tally)
	for seed := uint64(0); seed < 200 && counts.stale.Load() == 0; seed++ {
		simulate(t, seed, cipher, counts)
	}
	assert.Positive(t, counts.stale.Load())
}
