package docstore

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
)

const (
	defaultPageSize = 200
	maxPageSize     = 1000
)

// ErrBadCursor reports a Query.Cursor that no Page gave out.
var ErrBadCursor = errors.New("the page cursor is not valid")

// Query selects records through a declared index, so no query scans by accident.
// It may leave at most one of the index's fields open, and is ordered by it.
type Query struct {
	Index Index
	Equal []string
	// From (inclusive) and To (exclusive) bound the open field, or else the ID.
	From, To   Value
	Descending bool
	// Cursor is the Next of the page before.
	Cursor string
	// Limit is the page size: 200 if zero, and at most 1,000.
	Limit int
}

// Where selects the records whose leading fields in this index have the given values.
func (i Index) Where(equal ...string) Query { return Query{Index: i, Equal: equal} }

// Page is one stretch of a query's results.
type Page[T any] struct {
	Records []*T
	// Next is the cursor of the following page, or "" on the last.
	Next string
}

// List returns one page of live records from the store.
func (c *Collection[T]) List(ctx context.Context, query Query) (Page[T], error) {
	selection, possible, err := c.selection(query)
	if err != nil || !possible {
		return Page[T]{}, err
	}
	size := selection.Limit
	selection.Limit++ // the extra record shows whether another page follows

	var page Page[T]
	err = c.db.call(ctx, "list", c.schema.Table, func(ctx context.Context) error {
		return c.db.driver.List(ctx, c.schema.Table, selection, func() Document {
			page.Records = append(page.Records, new(T))
			return document(page.Records[len(page.Records)-1])
		})
	})
	if err != nil {
		return Page[T]{}, err
	}
	if len(page.Records) > size {
		page.Records = page.Records[:size]
		page.Next, err = cursorAfter(document(page.Records[size-1]), selection.Order)
	}
	return page, err
}

// First returns the query's first record, or ErrNotFound.
func (c *Collection[T]) First(ctx context.Context, query Query) (*T, error) {
	query.Limit = 1
	page, err := c.List(ctx, query)
	if err != nil {
		return nil, err
	}
	if len(page.Records) == 0 {
		return nil, ErrNotFound
	}
	return page.Records[0], nil
}

// Each walks all the query's records a page at a time. An error is the last thing it yields.
func (c *Collection[T]) Each(ctx context.Context, query Query) iter.Seq2[*T, error] {
	return func(yield func(*T, error) bool) {
		for query := query; ; {
			page, err := c.List(ctx, query)
			if err != nil {
				yield(nil, err)
				return
			}
			for _, record := range page.Records {
				if !yield(record, nil) {
					return
				}
			}
			if query.Cursor = page.Next; page.Next == "" {
				return
			}
		}
	}
}

// All collects every record of a query whose result is known to be small.
func (c *Collection[T]) All(ctx context.Context, query Query) ([]*T, error) {
	var records []*T
	for record, err := range c.Each(ctx, query) {
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, nil
}

// Count returns how many live records match.
func (c *Collection[T]) Count(ctx context.Context, query Query) (int64, error) {
	selection, possible, err := c.selection(query)
	if err != nil || !possible {
		return 0, err
	}
	var count int64
	err = c.db.call(ctx, "count", c.schema.Table, func(ctx context.Context) error {
		var err error
		count, err = c.db.driver.Count(ctx, c.schema.Table, selection)
		return err
	})
	return count, err
}

// selection checks a query, and reports whether any record could match it.
func (c *Collection[T]) selection(query Query) (selection Selection, possible bool, err error) {
	index := query.Index
	declared := slices.ContainsFunc(c.schema.Indexes, func(i Index) bool { return i.Name == index.Name })
	open := len(index.Fields) - len(query.Equal)
	if (index.Name != "" && !declared) || open < 0 || open > 1 {
		return Selection{}, false, fmt.Errorf("no index of %s serves a query on %q with %d values", c.schema.Table, index.Name, len(query.Equal))
	}
	selection = Selection{
		Index: index, Equal: query.Equal, From: query.From, To: query.To,
		Descending: query.Descending, Limit: min(query.Limit, maxPageSize), Now: c.db.now(),
	}
	if selection.Limit <= 0 {
		selection.Limit = defaultPageSize
	}
	if open == 1 {
		selection.Order = index.Fields[len(index.Fields)-1]
	}
	if query.Cursor != "" {
		if selection.After, err = parseCursor(query.Cursor); err != nil {
			return Selection{}, false, err
		}
	}
	for _, text := range append([]string{query.From.Text, query.To.Text}, query.Equal...) {
		if !storable(text) {
			return Selection{}, false, nil
		}
	}
	return selection, true, nil
}

func cursorAfter(last Document, order Field) (string, error) {
	position := Position{ID: last.Metadata().ID}
	if order.Name != "" {
		var err error
		if position.Order, err = fieldValue(last, order); err != nil {
			return "", fmt.Errorf("read field %s for a page cursor: %w", order.Name, err)
		}
	}
	data, err := json.Marshal(position)
	if err != nil {
		return "", fmt.Errorf("encode page cursor: %w", err)
	}
	return base64.RawURLEncoding.EncodeToString(data), nil
}

func fieldValue(doc Document, field Field) (Value, error) {
	data, err := json.Marshal(doc)
	if err != nil {
		return Value{}, err
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return Value{}, err
	}
	var value Value
	if field.Time {
		err = json.Unmarshal(fields[field.Name], &value.Time)
	} else {
		err = json.Unmarshal(fields[field.Name], &value.Text)
	}
	return value, err
}

func parseCursor(cursor string) (*Position, error) {
	var position Position
	data, err := base64.RawURLEncoding.DecodeString(cursor)
	if err != nil || json.Unmarshal(data, &position) != nil ||
		position.ID == "" || !storable(position.ID) || !storable(position.Order.Text) {
		return nil, ErrBadCursor
	}
	return &position, nil
}
