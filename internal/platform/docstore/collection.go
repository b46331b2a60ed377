package docstore

import (
	"context"
	"iter"
)

// Collection is a typed table. *T must implement Document.
//
// It is an interface with one implementation, since Go would compile the methods of a
// generic struct anew, for every kind of record, in each package that can reach the store.
type Collection[T any] interface {
	// Get reads the store, never the cache. It returns ErrNotFound for an expired document.
	Get(ctx context.Context, id string) (*T, error)

	// Insert stores a new record, or returns ErrDuplicate. Of racing inserts with
	// one ID exactly one wins, and an expired record does not hold its ID.
	Insert(ctx context.Context, record *T) error

	// Update applies change atomically and returns the result. change may run more
	// than once, each time on a fresh copy, so it should touch nothing else; its
	// error cancels the update. When Update returns, no cache serves the old record.
	Update(ctx context.Context, id string, change func(*T) error) (*T, error)

	// Upsert is Update, except that change gets a record with only its ID set when there is none.
	Upsert(ctx context.Context, id string, change func(*T) error) (*T, error)

	// UpdateLazily is Update for changes that take nothing away, such as a
	// last-used time: it evicts the cached record but does not wait for other nodes.
	UpdateLazily(ctx context.Context, id string, change func(*T) error) (*T, error)

	// UpsertLazily is to Upsert what UpdateLazily is to Update.
	UpsertLazily(ctx context.Context, id string, change func(*T) error) (*T, error)

	// ReplaceLazily is UpdateLazily without the read, for a caller who has changed its own copy of a
	// record. It returns ErrConflict unless the store still has the revision that the copy was made from.
	ReplaceLazily(ctx context.Context, record *T) error

	// ReviseLazily is UpdateLazily for a caller who has the record just as it was read. Unless it has been written since, this spares
	// reading it again. change may get a shallow copy of read, so it must replace a list or a map rather than alter it.
	ReviseLazily(ctx context.Context, read *T, change func(*T) error) error

	// Touch is ReviseLazily for a change that no verdict depends on. It may leave the old record in the caches, and so what rests on it.
	Touch(ctx context.Context, read *T, change func(*T) error) error

	// UpdateEach is Update for several records, each atomic by itself, with one
	// invalidation for all. It skips missing records, and returns those that it
	// changed. change runs concurrently.
	UpdateEach(ctx context.Context, ids []string, change func(*T) error) ([]*T, error)

	// UpdateAll is UpdateEach for every record of a query, a page at a time.
	UpdateAll(ctx context.Context, query Query, change func(*T) error) error

	// EachPage hands use the IDs of a query's records, a page at a time.
	EachPage(ctx context.Context, query Query, use func(ids []string) error) error

	// Settle returns once no cache serves these records older than the store has them.
	// It is for a caller that finds a change already stored, perhaps by a request that is still under way.
	Settle(ctx context.Context, ids ...string) error

	// Take deletes a record and returns it. Of racing callers exactly one gets it;
	// the others get ErrNotFound.
	Take(ctx context.Context, id string) (*T, error)

	// TakeIf is Take, unless check returns an error for the record as it is at the moment of deletion.
	TakeIf(ctx context.Context, id string, check func(*T) error) (*T, error)

	// Delete removes a record. One that is already gone is no error.
	Delete(ctx context.Context, id string) error

	// List returns one page of live records from the store.
	List(ctx context.Context, query Query) (Page[T], error)

	// First returns the query's first record, or ErrNotFound.
	First(ctx context.Context, query Query) (*T, error)

	// Each walks all the query's records a page at a time. An error is the last thing it yields.
	Each(ctx context.Context, query Query) iter.Seq2[*T, error]

	// All collects every record of a query whose result is known to be small.
	All(ctx context.Context, query Query) ([]*T, error)

	// Count returns how many live records match.
	Count(ctx context.Context, query Query) (int64, error)

	// Lookup prepares a cached read of one document.
	Lookup(id string) *Lookup[T]

	// Cached is Get through the cache. The result is shared and must not be changed.
	Cached(ctx context.Context, id string) (*T, error)

	// Observe shows observer this process's writes to the collection, whoever makes them. It does
	// not see ReplaceLazily, expiry, or a copy of the store. Call it before the collection is in use.
	Observe(observer Observer[*T])

	// Table returns the name under which the collection is stored.
	Table() string
}

// Page is one stretch of a query's results.
type Page[T any] struct {
	Records []*T
	// Next is the cursor of the following page, or "" on the last.
	Next string
}
