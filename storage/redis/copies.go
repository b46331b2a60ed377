package redis

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
	"github.com/tollgate-id/tollgate/storage/internal/recordcache"
)

// maxCopy is the most that is left in Redis of one record. Each node reads a larger one from the store.
const maxCopy = 256 << 10

// Cipher hides the copies in Redis, and their names. Nodes share copies only if theirs have the same keys.
type Cipher interface {
	Seal(plain []byte, owner string) []byte
	Open(sealed []byte, owner string) ([]byte, error)
	// Text is a keyed hash.
	Text(name string) string
}

// sharedCopy is a record, or a result that was worked out from several.
type sharedCopy struct {
	made  mark
	until time.Time
	keys  []string
	value []byte
}

type sealedCopy struct {
	name   string
	sealed []byte
}

// A copy's text is its rank and end, its keys with a NUL after each, one more NUL, and the value.
const copyHeader = 16

func (c *Cache) seal(name string, plain sharedCopy) sealedCopy {
	text := make([]byte, 0, copyHeader+64*len(plain.keys)+len(plain.value))
	text = binary.BigEndian.AppendUint64(text, uint64(plain.made.at))
	text = binary.BigEndian.AppendUint64(text, uint64(plain.until.UnixMilli())) //nolint:gosec // after 1970
	for _, key := range plain.keys {
		text = append(append(text, key...), 0)
	}
	return sealedCopy{name: name, sealed: c.cipher.Seal(append(append(text, 0), plain.value...), name+plain.made.era)}
}

// open reports false for a copy that is missing, forged, expired, or made for another name or era.
func (c *Cache) open(name, sealed, era string) (sharedCopy, bool) {
	text, err := c.cipher.Open([]byte(sealed), name+era)
	if err != nil || len(text) < copyHeader {
		return sharedCopy{}, false
	}
	keys, value, _ := bytes.Cut(text[copyHeader:], []byte{0, 0})
	left := time.Until(time.UnixMilli(int64(binary.BigEndian.Uint64(text[8:])))) //nolint:gosec // we sealed it
	return sharedCopy{
		made: mark{era: era, at: rank(binary.BigEndian.Uint64(text))}, until: time.Now().Add(min(left, recordcache.MaxAge)),
		keys: strings.Split(string(keys), "\x00"), value: value,
	}, left > 0
}

// worthSharing is asked once the value is known. A hold that began before the mark is seen only here.
func (c *Cache) worthSharing(plain sharedCopy) bool {
	return len(plain.value) <= maxCopy && len(plain.keys) > 0 && time.Now().Before(plain.until) && c.untouched(plain.made, plain.keys)
}

// fill is the recordcache.Filler: it asks Redis, and then the store, and leaves the store's answers in Redis.
func (c *Cache) fill(ctx context.Context, entries []docstore.Entry) ([]recordcache.Found, error) {
	if _, sharing := c.mark(); !sharing {
		return recordcache.FromStore(ctx, entries)
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = c.cipher.Text("record " + entry.Key())
	}
	span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Cache, Operation: "get records"})
	sealed := c.getCopies(names)
	span.End(nil)
	now, sharing := c.mark()
	found := make([]recordcache.Found, len(entries))
	var made []sealedCopy
	defer func() { c.putCopies(made...) }()
	for i, entry := range entries {
		if theirs, whole := c.open(names[i], sealed[i], now.era); whole && c.untouched(theirs.made, theirs.keys) {
			if doc, err := entry.Decode(theirs.value); err == nil {
				found[i] = recordcache.Found{Document: doc, Until: theirs.until}
				continue
			}
		}
		var err error
		if found[i], err = recordcache.Fetch(ctx, entry); err != nil {
			return nil, err
		}
		ours := sharedCopy{made: now, until: found[i].Until, keys: []string{entry.Key()}}
		if ours.value, err = json.Marshal(found[i].Document); err == nil && sharing && c.worthSharing(ours) {
			made = append(made, c.seal(names[i], ours))
		}
	}
	return found, nil
}

// Offer implements docstore.Sharer.
func (c *Cache) Offer(name string) func(keys []string, result []byte) {
	now, sharing := c.mark()
	if !sharing {
		return nil
	}
	until := time.Now().Add(recordcache.MaxAge)
	return func(keys []string, result []byte) {
		if ours := (sharedCopy{made: now, until: until, keys: keys, value: result}); c.worthSharing(ours) {
			c.putCopies(c.seal(c.cipher.Text("result "+name), ours))
		}
	}
}

// Adopt implements docstore.Sharer.
func (c *Cache) Adopt(name string) (result []byte, generation docstore.Generation, stamps []docstore.Stamp) {
	if _, sharing := c.mark(); !sharing {
		return nil, generation, nil
	}
	name = c.cipher.Text("result " + name)
	sealed := c.getCopies([]string{name})[0]
	now, _ := c.mark()
	theirs, whole := c.open(name, sealed, now.era)
	if !whole {
		return nil, generation, nil
	}
	// Stamped first, so that a notice which the history does not show yet will end the witness.
	generation, stamps = c.Generation(), make([]docstore.Stamp, len(theirs.keys))
	generation.Read = theirs.until.Add(-recordcache.MaxAge)
	for i, key := range theirs.keys {
		stamps[i] = c.Stamp(key)
	}
	if !c.untouched(theirs.made, theirs.keys) {
		return nil, generation, nil
	}
	return theirs.value, generation, stamps
}
