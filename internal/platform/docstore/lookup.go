package docstore

import (
	"context"
	"encoding/json"
	"errors"
)

// Lookup is a read through the cache. Pass several to DB.Load to get them in one round trip.
type Lookup[T any] struct {
	// Record is nil if the document is absent or expired. Other requests share
	// it, so it must not be changed.
	Record *T

	lookup
}

func (c *collection[T]) Lookup(id string) *Lookup[T] {
	return &Lookup[T]{lookup: lookup{table: c.table, id: id}}
}

func (c *collection[T]) Cached(ctx context.Context, id string) (*T, error) {
	lookup := c.Lookup(id)
	if err := c.table.db.Load(ctx, lookup); err != nil {
		return nil, err
	}
	if lookup.Record == nil {
		return nil, ErrNotFound
	}
	return lookup.Record, nil
}

// Set implements Entry.
func (l *Lookup[T]) Set(doc Document) { l.Record, _ = any(l.accept(doc)).(*T) }

type lookup struct {
	table            *table
	id               string
	fetched, expired bool
}

// Key implements Entry.
func (l *lookup) Key() string { return l.table.key(l.id) }

// Fetch implements Entry.
func (l *lookup) Fetch(ctx context.Context) (Document, bool, error) {
	l.fetched = true
	l.table.db.misses.Add(1)
	caching := l.table.schema.Caching
	record, err := l.table.get(ctx, l.id)
	if errors.Is(err, ErrNotFound) {
		return nil, caching == CacheAbsentToo, nil
	}
	return record, err == nil && caching != CacheNothing, err
}

// Decode implements Entry.
func (l *lookup) Decode(encoded []byte) (Document, error) {
	l.fetched = true
	l.table.db.sharedHits.Add(1)
	if string(encoded) == "null" {
		return nil, nil //nolint:nilnil // absent
	}
	record := l.table.blank()
	return record, json.Unmarshal(encoded, record)
}

// accept returns doc, or nil if it has expired.
func (l *lookup) accept(doc Document) Document {
	if !l.fetched {
		l.table.db.hits.Add(1)
	}
	// Most documents never expire, and are spared a look at the clock.
	if l.expired = doc != nil && !doc.Metadata().ExpiresAt.IsZero() && doc.Metadata().expired(l.table.db.now()); l.expired {
		return nil
	}
	return doc
}

// mayBeReplaced reports that the cache gave an expired document whose ID an
// insert, which under CachePresent invalidates nothing, may have taken since.
func (l *lookup) mayBeReplaced() bool { return l.expired && l.table.schema.Caching == CachePresent }
