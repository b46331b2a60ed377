package postgres

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

const (
	// roundTimeout is how long a silent server is believed to be the primary.
	roundTimeout = 4 * time.Second
	// restTime is how long a connection may go unused and still be trusted with a write.
	restTime = time.Second
)

// The server's error codes.
const (
	codeUniqueViolation = "23505"
	codeReadOnly        = "25006"
	codeDeadlock        = "40P01"
)

// call is a statement that waits for its round.
type call struct {
	statement
	ctx context.Context
	// row names the row that it locks, if any.
	row string

	done   chan struct{}
	result result
	err    error
}

func (c *call) finish(found result, err error) {
	c.result, c.err = found, err
	close(c.done)
}

// queue leads to some lanes.
type queue struct {
	calls  chan *call
	closed <-chan struct{}
}

// do returns once the statement's round has been committed.
func (q queue) do(ctx context.Context, row string, s statement) (result, error) {
	c := &call{statement: s, ctx: ctx, row: row, done: make(chan struct{})}
	for calls := q.calls; ; calls = nil {
		select {
		case calls <- c:
		case <-c.done:
			return c.result, c.err
		case <-ctx.Done():
			return result{}, fmt.Errorf("wait for PostgreSQL, or for its synchronous standby: %w", ctx.Err())
		case <-q.closed:
			return result{}, errClosed
		}
	}
}

// lane sends one round after another over a connection of its own.
type lane struct {
	// shared is the most calls in a round.
	shared int
	// repeatable calls may be sent again when their outcome is unknown.
	repeatable bool

	hosts *hosts
	conn  *conn
}

func (l *lane) serve(running context.Context, from queue) {
	defer l.hangUp()
	for {
		select {
		case first := <-from.calls:
			l.settle(running, gather(first, from.calls, l.shared))
		case <-running.Done():
			return
		}
	}
}

func gather(first *call, waiting <-chan *call, most int) []*call {
	calls := []*call{first}
	for more := true; more && len(calls) < most; {
		select {
		case next := <-waiting:
			calls = append(calls, next)
		default:
			more = false
		}
	}
	// All nodes lock rows in one order, so their rounds do not deadlock.
	slices.SortFunc(calls, func(a, b *call) int { return strings.Compare(a.row, b.row) })
	return calls
}

// settle gives each call its outcome. One that the server refuses does not fail the others.
func (l *lane) settle(running context.Context, calls []*call) {
	if calls = slices.DeleteFunc(calls, func(c *call) bool { return c.ctx.Err() != nil }); len(calls) == 0 {
		return
	}
	results, err := l.send(running, calls)
	refused, isRefusal := errors.AsType[refusal](err)
	switch {
	case err == nil:
		for i, c := range calls {
			c.finish(results[i], nil)
		}
		return
	case !isRefusal:
	case len(calls) > 1:
		culprit := calls[refused.statement]
		l.settle(running, slices.Delete(calls, refused.statement, refused.statement+1))
		l.settle(running, []*call{culprit})
		return
	case refused.Code == codeDeadlock:
		l.settle(running, calls)
		return
	case refused.Code == codeUniqueViolation:
		// Nothing was committed, so the standby has yet to vouch for the row that is in the way.
		if _, err = l.send(running, nil); err == nil {
			err = docstore.ErrDuplicate
		}
	}
	for _, c := range calls {
		c.finish(result{}, err)
	}
}

func (l *lane) send(running context.Context, calls []*call) ([]result, error) {
	ctx, cancel := context.WithTimeout(running, roundTimeout)
	defer cancel()
	statements := make([]statement, len(calls))
	for i, c := range calls {
		statements[i] = c.statement
	}
	for again := l.repeatable; ; again = false {
		if err := l.connect(ctx); err != nil {
			return nil, err
		}
		results, err := l.conn.round(ctx, statements...)
		if _, isRefusal := errors.AsType[refusal](err); err == nil || isRefusal {
			return results, err
		}
		l.hosts.blame(l.conn)
		l.hangUp()
		if ctx.Err() != nil {
			return nil, fmt.Errorf("no answer from PostgreSQL, or from its synchronous standby: %w", err)
		}
		if !again {
			return nil, err
		}
	}
}

// connect leaves the lane with a connection that is likely to work.
func (l *lane) connect(ctx context.Context) (err error) {
	if l.conn != nil && l.conn.era == l.hosts.current.Load() && (time.Since(l.conn.used) < restTime || l.answers(ctx)) {
		return nil
	}
	l.hangUp()
	// The statements of a lane that shares no rounds vary, and are best planned for their values.
	if l.conn, err = l.hosts.dial(ctx); err != nil || l.shared == 1 {
		return err
	}
	if err = l.conn.claimSession(ctx); err != nil {
		l.hosts.blame(l.conn)
		l.hangUp()
	}
	return err
}

func (l *lane) answers(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, restTime)
	defer cancel()
	return l.conn.Ping(ctx) == nil
}

func (l *lane) hangUp() {
	if l.conn != nil {
		l.conn.close()
		l.conn = nil
	}
}
