package redis

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// world is a store and a Redis in memory. Each step takes a time that the seed decides, which is what orders the steps.
type world struct {
	docstore.Driver // the methods that no cache needs
	sync.Mutex
	seed    uint64
	began   time.Time
	records map[string][]byte
	// A node talks to the primary that it knows of, which need not be the last.
	primaries []*primary
}

type primary struct {
	id, stream string
	entries    []entry
	copies     map[string]string
	// skew sets its clock back. That clock ticks once a second, so that IDs repeat after a flush.
	skew time.Duration
}

type entry struct {
	position
	text string
}

func (p *primary) clone() *primary {
	return &primary{id: rand.Text(), stream: p.stream, entries: slices.Clone(p.entries), copies: maps.Clone(p.copies), skew: p.skew}
}

func (p *primary) append(text string) entry {
	next := rank(time.Now().Add(-p.skew).Unix()) << 20 //nolint:gosec // after 1970
	if len(p.entries) > 0 {
		next = max(next, rankOf(p.entries[len(p.entries)-1].id)+1)
	}
	added := entry{position{id: fmt.Sprint(uint64(next>>20), "-", uint64(next%(1<<20))), nonce: rand.Text()}, text}
	p.entries = append(p.entries, added)
	return added
}

// pause is mostly short, and one time in twenty long enough for much to happen.
func (w *world) pause(step string) {
	hash := fnv.New64a()
	_ = binary.Write(hash, binary.BigEndian, [2]uint64{w.seed, uint64(time.Since(w.began))}) //nolint:gosec // positive
	_, _ = hash.Write([]byte(step))
	drawn, longest := hash.Sum64()>>8, 2*time.Millisecond
	if drawn%20 == 0 {
		longest = 150 * time.Millisecond
	}
	time.Sleep(time.Duration(drawn>>8) % longest) //nolint:gosec // 48 bits
}

func (w *world) step(name string, effect func() error) error {
	w.pause(name + " there")
	w.Lock()
	err := effect()
	w.Unlock()
	w.pause(name + " back")
	return err
}

func (w *world) Get(_ context.Context, table, id string, into docstore.Document) error {
	return w.step("get "+id, func() error {
		if w.records[table+id] == nil {
			return docstore.ErrNotFound
		}
		return json.Unmarshal(w.records[table+id], into)
	})
}

// write stores doc, which may be nil, over the given revision, which is -1 for none.
func (w *world) write(table, id string, doc docstore.Document, revision int64, clash error) error {
	return w.step("write "+id, func() (err error) {
		stored := docstore.Meta{Revision: -1}
		if _ = json.Unmarshal(w.records[table+id], &stored); stored.Revision != revision {
			return clash
		}
		if w.records[table+id] = nil; doc != nil {
			w.records[table+id], err = json.Marshal(doc)
		}
		return err
	})
}

func (w *world) Insert(_ context.Context, table string, doc docstore.Document) error {
	return w.write(table, doc.Metadata().ID, doc, -1, docstore.ErrDuplicate)
}

func (w *world) Replace(_ context.Context, table string, doc docstore.Document, revision int64) error {
	return w.write(table, doc.Metadata().ID, doc, revision, docstore.ErrConflict)
}

func (w *world) Delete(_ context.Context, table, id string, revision int64) error {
	return w.write(table, id, nil, revision, docstore.ErrConflict)
}

// link is one node's way to Redis, and does what the scripts do. Its fields are under the world's lock.
type link struct {
	*world
	name    string
	primary int
	cut     bool
}

func (l *link) call(name string, effect func(*primary)) error {
	return l.step(l.name+name, func() error {
		if l.cut {
			return errors.New("the link is cut")
		}
		effect(l.primaries[l.primary])
		return nil
	})
}

func (l *link) announce(_ context.Context, kind string, keys ...string) (channel string, err error) {
	err = l.call(fmt.Sprint(kind, keys), func(p *primary) {
		for _, key := range keys {
			p.append(kind + key)
		}
		channel = p.id
	})
	return channel, err
}

func (l *link) join(_ context.Context, lookBack bool) (at position, stream string, err error) {
	err = l.call("join", func(p *primary) {
		if at = p.append(wasWritten).position; lookBack {
			at = p.entries[0].position
		}
		if p.stream == "" {
			p.stream = rand.Text()
		}
		stream = p.stream
	})
	return at, stream, err
}

// exchange is a pipeline, so anything may happen between its two halves.
func (l *link) exchange(_ context.Context, from position, put []sealedCopy, get []string) (latest news, got []string, err error) {
	if len(put)+len(get) > 0 {
		err = l.call("copies", func(p *primary) {
			for _, each := range put {
				p.copies[each.name] = string(each.sealed)
			}
			for _, name := range get {
				got = append(got, p.copies[name])
			}
		})
	}
	err = errors.Join(err, l.call("read", func(p *primary) {
		at := slices.IndexFunc(p.entries, func(e entry) bool { return e.position == from })
		if latest = (news{channel: p.id, end: from, gap: at < 0}); at >= 0 {
			for _, each := range p.entries[at+1:] {
				latest.end, latest.notices = each.position, append(latest.notices, notice{id: each.id, text: each.text})
			}
		}
	}))
	return latest, got, err
}
