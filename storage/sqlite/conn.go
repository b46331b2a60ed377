package sqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	modernc "modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// maxLockWait bounds the wait for another process when the context does not.
const maxLockWait = 30 * time.Second

// conn is one connection and its prepared statements, for one goroutine at a
// time. It bypasses database/sql, and watches a context only where a statement
// can run long, because watching costs a goroutine per call.
type conn struct {
	raw driver.Conn
	// Values are always bound, so the schemas limit how many statements there are.
	statements map[string]statement
	// arguments is the room that each statement's are numbered in.
	arguments []driver.NamedValue
}

type statement interface {
	io.Closer
	driver.StmtExecContext
	driver.StmtQueryContext
}

func connect(ctx context.Context, connector driver.Connector, pragmas []string) (*conn, error) {
	raw, err := connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	c := &conn{raw: raw, statements: map[string]statement{}}
	for _, pragma := range pragmas {
		err := retryWhileLocked(ctx, func() error {
			_, err := c.exec("PRAGMA " + pragma)
			return err
		})
		if err != nil {
			return nil, errors.Join(fmt.Errorf("set %s: %w", pragma, err), c.close())
		}
	}
	return c, nil
}

func (c *conn) prepare(sql string) (statement, error) {
	if prepared, ok := c.statements[sql]; ok {
		return prepared, nil
	}
	raw, err := c.raw.Prepare(sql)
	if err != nil {
		return nil, err
	}
	prepared, ok := raw.(statement)
	if !ok {
		return nil, errors.Join(errors.New("the SQLite library's statements take no context"), raw.Close())
	}
	c.statements[sql] = prepared
	return prepared, nil
}

// exec returns how many rows the statement changed.
func (c *conn) exec(sql string, args ...driver.Value) (int64, error) {
	prepared, err := c.prepare(sql)
	if err != nil {
		return 0, err
	}
	result, err := prepared.ExecContext(context.Background(), c.numbered(args))
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// queryEach visits the last column of every row.
func queryEach[T any](ctx context.Context, c *conn, sql string, args []driver.Value, visit func(T) error) (err error) {
	prepared, err := c.prepare(sql)
	if err != nil {
		return err
	}
	rows, err := prepared.QueryContext(ctx, c.numbered(args))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, rows.Close()) }()

	row := make([]driver.Value, len(rows.Columns()))
	for {
		if err := rows.Next(row); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		value, ok := row[len(row)-1].(T)
		if !ok {
			return fmt.Errorf("a column holds %T, not %T", row[len(row)-1], value)
		}
		if err := visit(value); err != nil {
			return err
		}
	}
}

// queryOne runs a quick query for a single value. No row is docstore.ErrNotFound.
func queryOne[T any](c *conn, sql string, args ...driver.Value) (result T, err error) {
	found := false
	err = queryEach(context.Background(), c, sql, args, func(value T) error {
		result, found = value, true
		return nil
	})
	if err == nil && !found {
		err = docstore.ErrNotFound
	}
	return result, err
}

// numbered is good until its next call. The library copies the values when it binds them.
func (c *conn) numbered(args []driver.Value) []driver.NamedValue {
	c.arguments = c.arguments[:0]
	for i, arg := range args {
		c.arguments = append(c.arguments, driver.NamedValue{Ordinal: i + 1, Value: arg})
	}
	return c.arguments
}

func (c *conn) close() error {
	var err error
	for _, prepared := range c.statements {
		err = errors.Join(err, prepared.Close())
	}
	return errors.Join(err, c.raw.Close())
}

// retryWhileLocked stands in for SQLite's busy handler, which does not cover
// the switch to WAL, and backs off so far that a busy process starves the others.
func retryWhileLocked(ctx context.Context, attempt func() error) error {
	for start := time.Now(); ; {
		err := attempt()
		if resultCode(err)&0xff != sqlite3.SQLITE_BUSY {
			return err
		}
		if ctx.Err() != nil || time.Since(start) > maxLockWait {
			return fmt.Errorf("another process keeps the database locked: %w", err)
		}
		time.Sleep(rand.N(2 * time.Millisecond)) //nolint:gosec // jitter
	}
}

// resultCode returns SQLite's extended code for err, or 0 if it has none.
func resultCode(err error) int {
	if failure, ok := errors.AsType[*modernc.Error](err); ok {
		return failure.Code()
	}
	return 0
}
