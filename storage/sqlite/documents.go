package sqlite

import (
	"context"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// sweepBatch keeps a sweep from holding up the writes that share its commit.
const sweepBatch = 500

// selectDocuments casts so that the JSON arrives as bytes, which saves a copy.
const selectDocuments = "SELECT CAST(doc AS BLOB) FROM "

// Get implements docstore.Driver.
func (d *Driver) Get(ctx context.Context, table, id string, into docstore.Document) error {
	var data []byte
	err := d.lookups.use(ctx, func(c *conn) (err error) {
		data, err = queryOne[[]byte](c, selectDocuments+quote(table)+" WHERE id = ?", id)
		return err
	})
	if err != nil {
		return err
	}
	return decode(data, into)
}

// Insert implements docstore.Driver.
func (d *Driver) Insert(ctx context.Context, table string, doc docstore.Document) error {
	row, err := encode(doc)
	if err != nil {
		return err
	}
	return d.writer.changeOne(ctx, "INSERT INTO "+quote(table)+" (revision, expires_at, doc, id) VALUES (?, ?, CAST(? AS TEXT), ?)", row...)
}

// Replace implements docstore.Driver.
func (d *Driver) Replace(ctx context.Context, table string, doc docstore.Document, revision int64) error {
	row, err := encode(doc)
	if err != nil {
		return err
	}
	return d.writer.changeOne(ctx,
		"UPDATE "+quote(table)+" SET revision = ?, expires_at = ?, doc = CAST(? AS TEXT) WHERE id = ? AND revision = ?", append(row, revision)...)
}

// Delete implements docstore.Driver.
func (d *Driver) Delete(ctx context.Context, table, id string, revision int64) error {
	return d.writer.changeOne(ctx, "DELETE FROM "+quote(table)+" WHERE id = ? AND revision = ?", id, revision)
}

// Sweep implements docstore.Driver.
func (d *Driver) Sweep(ctx context.Context, table string, now time.Time) (more bool, err error) {
	sql := fmt.Sprintf("DELETE FROM %[1]s WHERE rowid IN (SELECT rowid FROM %[1]s WHERE expires_at <= ? LIMIT %[2]d)", quote(table), sweepBatch)
	var deleted int64
	err = d.writer.do(ctx, func(c *conn) (err error) {
		deleted, err = c.exec(sql, now.UnixMilli())
		return err
	})
	return err == nil && deleted == sweepBatch, err
}

// encode returns the columns revision, expires_at, doc and id, with room for one more. doc is bytes, which saves a copy.
func encode(doc docstore.Document) ([]driver.Value, error) {
	data, err := docstore.Encode(doc)
	if err != nil {
		return nil, err
	}
	meta := doc.Metadata()
	var expiresAt driver.Value
	if !meta.ExpiresAt.IsZero() {
		expiresAt = meta.ExpiresAt.UnixMilli()
	}
	return append(make([]driver.Value, 0, 5), meta.Revision, expiresAt, data, meta.ID), nil
}

func decode(data []byte, into docstore.Document) error {
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("decode document: %w", err)
	}
	return nil
}
