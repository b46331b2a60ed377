package postgres

import (
	"context"
	"fmt"
	"strconv"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// List implements docstore.Driver.
func (d *Driver) List(ctx context.Context, table string, selection docstore.Selection, next func() docstore.Document) error {
	found, err := d.scans.do(ctx, "", d.listing(table, selection))
	if err != nil {
		return err
	}
	for _, data := range found.values {
		if err := decode(data, next()); err != nil {
			return err
		}
	}
	return nil
}

// Count implements docstore.Driver.
func (d *Driver) Count(ctx context.Context, table string, selection docstore.Selection) (int64, error) {
	found, err := d.scans.do(ctx, "", d.filtered("count(*)", table, selection))
	if err != nil {
		return 0, err
	}
	count, err := strconv.ParseInt(string(found.values[0]), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("read a count: %w", err)
	}
	return count, nil
}

// bind adds an argument, and returns its placeholder.
func (s *statement) bind(value []byte) string {
	s.args = append(s.args, value)
	return "$" + strconv.Itoa(len(s.args))
}

func (d *Driver) listing(table string, s docstore.Selection) statement {
	q := d.filtered("doc", table, s)
	beyond, direction := " > ", " ASC"
	if s.Descending {
		beyond, direction = " < ", " DESC"
	}
	key := d.expression(s.Order)
	// The order must be the index's own, which has the ID only where there can be ties.
	ties := s.Order.Name != "" && !s.Index.Unique
	switch {
	case s.After == nil:
	case s.Order.Name == "":
		q.sql += " AND id" + beyond + q.bind([]byte(s.After.ID))
	default:
		q.sql += " AND (" + key + ", id)" + beyond + "(" + q.bind(argument(s.Order, s.After.Order)) + ", " + q.bind([]byte(s.After.ID)) + ")"
	}
	q.sql += " ORDER BY " + key + direction
	if ties {
		q.sql += ", id" + direction
	}
	q.sql += " LIMIT " + strconv.Itoa(s.Limit)
	return q
}

func (d *Driver) filtered(columns, table string, s docstore.Selection) statement {
	var q statement
	q.sql = "SELECT " + columns + " FROM " + d.name(table) + " WHERE (expires_at IS NULL OR expires_at > " + q.bind(number(s.Now.UnixMilli())) + ")"
	for i, value := range s.Equal {
		q.sql += " AND " + d.expression(s.Index.Fields[i]) + " = " + q.bind(fieldText(value))
	}
	if !s.From.IsZero() {
		q.sql += " AND " + d.expression(s.Order) + " >= " + q.bind(argument(s.Order, s.From))
	}
	if !s.To.IsZero() {
		q.sql += " AND " + d.expression(s.Order) + " < " + q.bind(argument(s.Order, s.To))
	}
	return q
}

func argument(field docstore.Field, value docstore.Value) []byte {
	switch {
	case field.Name == "":
		return []byte(value.Text)
	case field.Time:
		return number(value.Time.UnixMilli())
	}
	return fieldText(value.Text)
}
