package postgres

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// isolation begins every round, and lasts no longer. At a stricter level, rounds that only overlap would fail each other.
const isolation = "SET transaction_isolation = 'read committed'"

// opening comes next, and says whether the server is a standby. Whatever the server's defaults, the
// commit is then synced and replicated, and a wait that is cut short is reported. The message gives a round
// that changes nothing something to commit.
const opening = `SELECT pg_is_in_recovery(), set_config('synchronous_commit', 'on', true), set_config('client_min_messages', 'warning', true),
CASE WHEN current_setting('synchronous_standby_names') <> '' AND NOT pg_is_in_recovery() THEN pg_logical_emit_message(true, 'tollgate', ''::text) END`

// ownSession is for a session that no pooler shares out. The server then soon frees the locks of a
// machine that died while it sent a round, and a plan made for an empty table still serves when that has grown.
const ownSession = `SELECT set_config('tcp_keepalives_idle', '5', false), set_config('tcp_keepalives_interval', '2', false),
set_config('tcp_keepalives_count', '3', false), set_config('enable_seqscan', 'off', false) WHERE pg_backend_pid()::text = $1`

var (
	errStandby     = errors.New("the server is a standby")
	errUnconfirmed = errors.New("the wait for the synchronous standby was cancelled")
)

type statement struct {
	sql  string
	args [][]byte
}

// result has the columns of all rows, one after another.
type result struct {
	values  [][]byte
	changed int64
}

// refusal is the server's error for one statement of a round, of which nothing was committed.
type refusal struct {
	*pgconn.PgError
	statement int
}

func (r refusal) Unwrap() error { return r.PgError }

// conn is a connection, for one goroutine.
type conn struct {
	*pgconn.PgConn
	era  *era
	host int64
	used time.Time
	// prepared is nil unless the session is our own.
	prepared    map[string]*pgconn.StatementDescription
	unconfirmed bool
}

// notice watches for the warning that is all that tells a cancelled wait from a success. Its text depends on the server's language.
func (c *conn) notice(_ *pgconn.PgConn, notice *pgconn.Notice) {
	if notice.SeverityUnlocalized == "WARNING" && notice.File == "syncrep.c" {
		c.unconfirmed = true
	}
}

// claimSession has statements prepared from now on, unless there is a pooler, which makes up the process ID that it reports.
func (c *conn) claimSession(ctx context.Context) error {
	own := c.ExecParams(ctx, ownSession, [][]byte{number(int64(c.PID()))}, nil, nil, nil).Read()
	if len(own.Rows) > 0 {
		c.prepared = map[string]*pgconn.StatementDescription{}
	}
	return own.Err
}

// round runs statements as one transaction. After any error but a refusal, it may or may not have been committed.
func (c *conn) round(ctx context.Context, statements ...statement) ([]result, error) {
	var batch pgconn.Batch
	preamble := [...]string{isolation, opening}
	for _, sql := range preamble {
		if err := c.add(ctx, &batch, statement{sql: sql}); err != nil {
			return nil, err
		}
	}
	for i, s := range statements {
		if err := c.add(ctx, &batch, s); err != nil {
			return nil, c.refusalOf(i, err)
		}
	}
	c.unconfirmed = false
	results, err := readAll(c.ExecBatch(ctx, &batch), len(preamble)+len(statements))
	c.used = time.Now()
	switch succeeded := len(results) - len(preamble); {
	case succeeded < 0:
		return nil, err
	case string(results[len(preamble)-1].values[0]) != "f":
		return nil, errStandby
	case err != nil && succeeded < len(statements):
		return nil, c.refusalOf(succeeded, err)
	case err != nil:
		return nil, err
	case c.unconfirmed:
		return nil, errUnconfirmed
	}
	return results[len(preamble):], nil
}

func (c *conn) add(ctx context.Context, batch *pgconn.Batch, s statement) error {
	if c.prepared == nil {
		batch.ExecParams(s.sql, s.args, nil, nil, nil)
		return nil
	}
	prepared := c.prepared[s.sql]
	if prepared == nil {
		var err error
		if prepared, err = c.Prepare(ctx, "s"+strconv.Itoa(len(c.prepared)), s.sql, nil); err != nil {
			return fmt.Errorf("prepare a statement: %w", err)
		}
		c.prepared[s.sql] = prepared
	}
	batch.ExecPrepared(prepared.Name, s.args, nil, nil)
	return nil
}

// readAll returns the results of the statements that succeeded.
func readAll(reader *pgconn.MultiResultReader, expected int) ([]result, error) {
	results := make([]result, 0, expected)
	for reader.NextResult() {
		var found result
		rows := reader.ResultReader()
		for rows.NextRow() {
			for _, value := range rows.Values() {
				found.values = append(found.values, bytes.Clone(value))
			}
		}
		tag, err := rows.Close()
		if err != nil {
			break
		}
		found.changed = tag.RowsAffected()
		results = append(results, found)
	}
	err := reader.Close()
	if err == nil && len(results) != expected {
		err = fmt.Errorf("%d statements had %d results", expected, len(results))
	}
	return results, err
}

func (c *conn) refusalOf(statement int, err error) error {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok && !c.IsClosed() && failure.Code != codeReadOnly {
		return refusal{failure, statement}
	}
	return err
}

func (c *conn) close() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = c.Close(ctx) // nothing is under way
}
