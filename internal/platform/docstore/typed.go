package docstore

import (
	"context"
	"iter"
)

// collection gives a table's documents their type.
type collection[T any] struct{ table *table }

// Declare adds a table to db.
func Declare[T any, PT interface {
	*T
	Document
}](db *DB, schema Schema) Collection[T] {
	return &collection[T]{db.declare(schema, func() Document { return PT(new(T)) })}
}

func (c *collection[T]) Get(ctx context.Context, id string) (*T, error) {
	return typed[T](c.table.get(ctx, id))
}

func (c *collection[T]) Insert(ctx context.Context, record *T) error {
	return c.table.insertAndInvalidate(ctx, any(record).(Document))
}

func (c *collection[T]) Update(ctx context.Context, id string, change func(*T) error) (*T, error) {
	return typed[T](c.table.writeAndInvalidate(ctx, id, false, untyped(change)))
}

func (c *collection[T]) Upsert(ctx context.Context, id string, change func(*T) error) (*T, error) {
	return typed[T](c.table.writeAndInvalidate(ctx, id, true, untyped(change)))
}

func (c *collection[T]) UpdateLazily(ctx context.Context, id string, change func(*T) error) (*T, error) {
	return typed[T](c.table.writeLazily(ctx, id, false, untyped(change)))
}

func (c *collection[T]) UpsertLazily(ctx context.Context, id string, change func(*T) error) (*T, error) {
	return typed[T](c.table.writeLazily(ctx, id, true, untyped(change)))
}

func (c *collection[T]) ReplaceLazily(ctx context.Context, record *T) error {
	return c.table.replaceLazily(ctx, any(record).(Document))
}

func (c *collection[T]) ReviseLazily(ctx context.Context, read *T, change func(*T) error) error {
	return c.table.revise(ctx, any(read).(Document), any(new(*read)).(Document), untyped(change), c.table.replaceLazily)
}

func (c *collection[T]) Touch(ctx context.Context, read *T, change func(*T) error) error {
	return c.table.revise(ctx, any(read).(Document), any(new(*read)).(Document), untyped(change), c.table.replaceRead)
}

func (c *collection[T]) UpdateEach(ctx context.Context, ids []string, change func(*T) error) ([]*T, error) {
	changed, err := c.table.writeEach(ctx, ids, untyped(change))
	return allTyped[T](changed), err
}

func (c *collection[T]) UpdateAll(ctx context.Context, query Query, change func(*T) error) error {
	return c.EachPage(ctx, query, func(ids []string) error {
		_, err := c.UpdateEach(ctx, ids, change)
		return err
	})
}

func (c *collection[T]) EachPage(ctx context.Context, query Query, use func(ids []string) error) error {
	for {
		records, next, err := c.table.list(ctx, query)
		if err != nil {
			return err
		}
		ids := make([]string, len(records))
		for i, record := range records {
			ids[i] = record.Metadata().ID
		}
		if err := use(ids); err != nil || next == "" {
			return err
		}
		query.Cursor = next
	}
}

func (c *collection[T]) Settle(ctx context.Context, ids ...string) error {
	return c.table.settle(ctx, ids)
}

func (c *collection[T]) Take(ctx context.Context, id string) (*T, error) {
	return typed[T](c.table.takeIf(ctx, id, always))
}

func (c *collection[T]) TakeIf(ctx context.Context, id string, check func(*T) error) (*T, error) {
	return typed[T](c.table.takeIf(ctx, id, untyped(check)))
}

func (c *collection[T]) Delete(ctx context.Context, id string) error {
	_, err := c.table.takeIf(ctx, id, always)
	return unlessNotFound(err)
}

func (c *collection[T]) List(ctx context.Context, query Query) (Page[T], error) {
	records, next, err := c.table.list(ctx, query)
	return Page[T]{Records: allTyped[T](records), Next: next}, err
}

func (c *collection[T]) First(ctx context.Context, query Query) (*T, error) {
	return typed[T](c.table.first(ctx, query))
}

func (c *collection[T]) Each(ctx context.Context, query Query) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		c.table.each(ctx, query, func(record Document, err error) bool { return yield(typed[T](record, err)) })
	}
}

func (c *collection[T]) All(ctx context.Context, query Query) ([]*T, error) {
	records, err := c.table.all(ctx, query)
	return allTyped[T](records), err
}

func (c *collection[T]) Count(ctx context.Context, query Query) (int64, error) {
	return c.table.count(ctx, query)
}

func always(Document) error { return nil }

func typed[T any](doc Document, err error) (*T, error) {
	record, _ := any(doc).(*T)
	return record, err
}

func allTyped[T any](docs []Document) []*T {
	var records []*T
	for _, doc := range docs {
		records = append(records, any(doc).(*T))
	}
	return records
}

func untyped[T any](use func(*T) error) func(Document) error {
	return func(doc Document) error { return use(any(doc).(*T)) }
}
