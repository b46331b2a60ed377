package docstore

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// DB ties a driver, a cache and a clock to the collections declared on it.
type DB struct {
	driver Driver
	cache  Cache
	now    func() time.Time
	tables []*table
	// fence is not among the tables, as it is no data: a copy of the store goes without it.
	fence     *collection[fence]
	locks     keyLocks
	deadlines deadlines

	hits, sharedHits, misses, failures atomic.Int64
}

// New returns a DB with no collections. Declare them all, then call Prepare.
func New(driver Driver, cache Cache, now func() time.Time) *DB {
	db := &DB{driver: driver, cache: cache, now: now}
	db.fence = &collection[fence]{&table{db: db, schema: Schema{Table: "cache_fence"}, blank: func() Document { return new(fence) }}}
	return db
}

func (db *DB) declare(schema Schema, blank func() Document) *table {
	declared := &table{db: db, schema: schema, blank: blank}
	db.tables = append(db.tables, declared)
	return declared
}

// Prepare creates the declared tables and indexes that are missing.
func (db *DB) Prepare(ctx context.Context) error {
	schemas := []Schema{db.fence.table.schema}
	for _, table := range db.tables {
		schemas = append(schemas, table.schema)
	}
	if err := db.driver.Prepare(ctx, schemas); err != nil {
		return fmt.Errorf("create tables and indexes: %w", err)
	}
	return nil
}

// Load resolves several Lookups at once.
func (db *DB) Load(ctx context.Context, lookups ...Entry) error {
	if err := db.cache.Load(ctx, lookups...); err != nil {
		return err
	}
	for _, lookup := range lookups {
		if doubtful, ok := lookup.(interface{ mayBeReplaced() bool }); ok && doubtful.mayBeReplaced() {
			if err := (NoCache{}).Load(ctx, lookup); err != nil {
				return err
			}
		}
	}
	return nil
}

// Invalidate is called after a store write. Once it returns nil, no Load that
// starts afterwards, in any process, yields a value read before that write.
func (db *DB) Invalidate(ctx context.Context, keys ...string) error {
	ctx = context.WithoutCancel(ctx)
	return db.passFence(ctx, db.cache.Invalidate(ctx, keys...))
}

// Evict is Invalidate without the waiting.
func (db *DB) Evict(ctx context.Context, keys ...string) { db.cache.Evict(ctx, keys...) }

// Ping reports whether the store answers.
func (db *DB) Ping(ctx context.Context) error {
	return db.call(ctx, "ping", "store", db.driver.Ping)
}

// Now is the time by which documents expire.
func (db *DB) Now() time.Time { return db.now() }

// Counters are totals since the DB was made. A cached read of a record is served by this process (CacheHits),
// by Redis (SharedHits) or by the store (CacheMisses). Failures are the driver calls that ended in ErrUnavailable.
type Counters struct{ CacheHits, SharedHits, CacheMisses, Failures int64 }

// Counters returns the totals so far.
func (db *DB) Counters() Counters {
	return Counters{CacheHits: db.hits.Load(), SharedHits: db.sharedHits.Load(), CacheMisses: db.misses.Load(), Failures: db.failures.Load()}
}

// Sweep frees the space of expired documents. Reads never depend on it.
func (db *DB) Sweep(ctx context.Context) error {
	for _, table := range db.tables {
		schema := table.schema
		for more := true; more; {
			err := db.call(ctx, "sweep", schema.Table, func(ctx context.Context) error {
				var err error
				more, err = db.driver.Sweep(ctx, schema.Table, db.now())
				return err
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Close releases the cache and the driver.
func (db *DB) Close() error {
	return errors.Join(db.cache.Close(), db.driver.Close())
}

// call runs one driver operation and marks any unexpected failure as ErrUnavailable.
func (db *DB) call(ctx context.Context, verb, table string, operation func(context.Context) error) error {
	bounded, cancel := db.deadlines.bound(ctx)
	defer cancel()
	span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Store, Operation: verb, Target: table})
	err := operation(bounded)
	if err == nil || errors.Is(err, ErrNotFound) || errors.Is(err, ErrDuplicate) || errors.Is(err, ErrConflict) {
		span.End(nil)
		return err
	}
	span.End(err)
	if ctx.Err() == nil {
		db.failures.Add(1)
	}
	return fmt.Errorf("%w: %s %s: %w", ErrUnavailable, verb, table, err)
}
