package postgres

import (
	"context"
	"strconv"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

const sweepBatch = 500

// Get implements docstore.Driver.
func (d *Driver) Get(ctx context.Context, table, id string, into docstore.Document) error {
	found, err := d.reads.do(ctx, "", statement{"SELECT doc FROM " + d.name(table) + " WHERE id = $1", [][]byte{[]byte(id)}})
	if err != nil {
		return err
	}
	if len(found.values) == 0 {
		return docstore.ErrNotFound
	}
	return decode(found.values[0], into)
}

// Insert implements docstore.Driver.
func (d *Driver) Insert(ctx context.Context, table string, doc docstore.Document) error {
	row, err := encode(doc)
	if err != nil {
		return err
	}
	sql := "INSERT INTO " + d.name(table) + " (id, revision, expires_at, doc) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING"
	return d.changeOne(ctx, table, statement{sql, row}, docstore.ErrDuplicate)
}

// Replace implements docstore.Driver.
func (d *Driver) Replace(ctx context.Context, table string, doc docstore.Document, revision int64) error {
	row, err := encode(doc)
	if err != nil {
		return err
	}
	sql := "UPDATE " + d.name(table) + " SET revision = $2, expires_at = $3, doc = $4 WHERE id = $1 AND revision = $5"
	return d.changeOne(ctx, table, statement{sql, append(row, number(revision))}, docstore.ErrConflict)
}

// Delete implements docstore.Driver.
func (d *Driver) Delete(ctx context.Context, table, id string, revision int64) error {
	sql := "DELETE FROM " + d.name(table) + " WHERE id = $1 AND revision = $2"
	return d.changeOne(ctx, table, statement{sql, [][]byte{[]byte(id), number(revision)}}, docstore.ErrConflict)
}

// changeOne runs a statement whose first argument is the ID, and returns otherwise if it changed no row.
func (d *Driver) changeOne(ctx context.Context, table string, s statement, otherwise error) error {
	outcome, err := d.writes.do(ctx, table+" "+string(s.args[0]), s)
	if err == nil && outcome.changed == 0 {
		return otherwise
	}
	return err
}

// Sweep implements docstore.Driver. It waits for no row, and so cannot deadlock with a round of writes.
func (d *Driver) Sweep(ctx context.Context, table string, now time.Time) (more bool, err error) {
	sql := "DELETE FROM " + d.name(table) + " WHERE id = ANY (ARRAY(SELECT id FROM " + d.name(table) +
		" WHERE expires_at <= $1 ORDER BY expires_at LIMIT " + strconv.Itoa(sweepBatch) + " FOR UPDATE SKIP LOCKED))"
	outcome, err := d.scans.do(ctx, "", statement{sql, [][]byte{number(now.UnixMilli())}})
	return outcome.changed == sweepBatch, err
}
