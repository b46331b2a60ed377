package docstore

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"unicode/utf8"
)

// maxIDLength is far above any real ID, and below what a database would refuse.
const maxIDLength = 512

// Collection is a typed table. *T must implement Document.
type Collection[T any] struct {
	db     *DB
	schema Schema
}

// Declare adds a table to db.
func Declare[T any, _ interface {
	*T
	Document
}](db *DB, schema Schema) *Collection[T] {
	db.schemas = append(db.schemas, schema)
	return &Collection[T]{db: db, schema: schema}
}

// document cannot panic, because Declare checks the type at compile time.
func document[T any](record *T) Document { return any(record).(Document) }

// key gives all impossible IDs one name, so that a bad request cannot put a huge key in a cache.
func (c *Collection[T]) key(id string) string {
	if !storable(id) {
		id = ""
	}
	return c.schema.Table + ":" + id
}

// storable reports whether every database can compare text. Other text comes
// only from bad requests, and must read as "no match" rather than as an outage.
func storable(text string) bool {
	return len(text) <= maxIDLength && utf8.ValidString(text) && !strings.ContainsRune(text, 0)
}

// Get reads the store, never the cache. It returns ErrNotFound for an expired document.
func (c *Collection[T]) Get(ctx context.Context, id string) (*T, error) {
	record, err := c.getEvenExpired(ctx, id)
	if err != nil {
		return nil, err
	}
	if document(record).Metadata().expired(c.db.now()) {
		return nil, ErrNotFound
	}
	return record, nil
}

func (c *Collection[T]) getEvenExpired(ctx context.Context, id string) (*T, error) {
	if id == "" || !storable(id) {
		return nil, ErrNotFound
	}
	record := new(T)
	err := c.db.call(ctx, "read", c.schema.Table, func(ctx context.Context) error {
		return c.db.driver.Get(ctx, c.schema.Table, id, document(record))
	})
	if err != nil {
		return nil, err
	}
	return record, nil
}

// Insert stores a new record, or returns ErrDuplicate. Of racing inserts with
// one ID exactly one wins, and an expired record does not hold its ID.
func (c *Collection[T]) Insert(ctx context.Context, record *T) error {
	// A caller that hangs up must not separate a write from its invalidation.
	ctx = context.WithoutCancel(ctx)
	err := c.insert(ctx, record)
	if c.schema.Caching == CacheAbsentToo {
		c.invalidate(ctx, err, document(record).Metadata().ID)
	}
	return err
}

func (c *Collection[T]) insert(ctx context.Context, record *T) error {
	meta := document(record).Metadata()
	if meta.ID == "" || !storable(meta.ID) {
		return errors.New("insert into " + c.schema.Table + ": the ID is empty, too long or not text")
	}
	// A random start keeps a deleted and re-created document from repeating a revision.
	meta.Revision = rand.Int64N(1 << 52) //nolint:gosec // not a secret
	write := func(ctx context.Context) error { return c.db.driver.Insert(ctx, c.schema.Table, document(record)) }
	err := c.db.call(ctx, "insert into", c.schema.Table, write)
	if !errors.Is(err, ErrDuplicate) {
		return err
	}

	holder, err := c.getEvenExpired(ctx, meta.ID)
	if err == nil {
		if !document(holder).Metadata().expired(c.db.now()) {
			return ErrDuplicate
		}
		err = c.deleteRevision(ctx, holder)
	}
	if errors.Is(err, ErrUnavailable) {
		return err
	}
	return c.db.call(ctx, "insert into", c.schema.Table, write)
}

// Take deletes a record and returns it. Of racing callers exactly one gets it;
// the others get ErrNotFound.
func (c *Collection[T]) Take(ctx context.Context, id string) (*T, error) {
	return c.TakeIf(ctx, id, func(*T) error { return nil })
}

// TakeIf is Take, unless check returns an error for the record as it is at the moment of deletion.
func (c *Collection[T]) TakeIf(ctx context.Context, id string, check func(*T) error) (*T, error) {
	ctx = context.WithoutCancel(ctx)
	record, err := c.retry(ctx, id, func(ctx context.Context) (*T, error) {
		record, err := c.Get(ctx, id)
		if err != nil {
			return nil, err
		}
		if err := check(record); err != nil {
			return nil, err
		}
		return record, c.deleteRevision(ctx, record)
	})
	c.invalidate(ctx, err, id)
	return record, err
}

// Delete removes a record. One that is already gone is no error.
func (c *Collection[T]) Delete(ctx context.Context, id string) error {
	_, err := c.Take(ctx, id)
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

func (c *Collection[T]) deleteRevision(ctx context.Context, record *T) error {
	meta := document(record).Metadata()
	return c.db.call(ctx, "delete from", c.schema.Table, func(ctx context.Context) error {
		return c.db.driver.Delete(ctx, c.schema.Table, meta.ID, meta.Revision)
	})
}

// invalidate runs even when nothing was written: the caller may be repeating a
// write whose first attempt died between the store and the cache.
func (c *Collection[T]) invalidate(ctx context.Context, outcome error, ids ...string) {
	if c.schema.Caching == CacheNothing || len(ids) == 0 {
		return
	}
	keys := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = c.key(id)
	}
	if errors.Is(outcome, ErrUnavailable) {
		// Nothing will be acknowledged, so there is nothing to wait for.
		c.db.cache.Evict(ctx, keys...)
		return
	}
	c.db.cache.Invalidate(ctx, keys...)
}
