package sqlite

import (
	"context"
	"database/sql/driver"
	"errors"
	"sync"
)

var errClosed = errors.New("the database is closed")

// pool lends out a fixed set of connections, first come, first served.
type pool struct {
	idle    chan *conn
	size    int
	closing sync.Once
}

func newPool(ctx context.Context, connector driver.Connector, size int, pragmas ...string) (*pool, error) {
	p := &pool{idle: make(chan *conn, size)}
	for ; p.size < size; p.size++ {
		c, err := connect(ctx, connector, pragmas)
		if err != nil {
			return nil, errors.Join(err, p.close())
		}
		p.idle <- c
	}
	return p, nil
}

func (p *pool) use(ctx context.Context, work func(*conn) error) error {
	var c *conn
	select {
	case c = <-p.idle: // the usual case, spared the channel that ctx.Done allocates
	default:
		select {
		case c = <-p.idle:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if c == nil {
		return errClosed
	}
	defer func() { p.idle <- c }()
	return work(c)
}

func (p *pool) close() (err error) {
	p.closing.Do(func() {
		for range p.size {
			err = errors.Join(err, (<-p.idle).close())
		}
		close(p.idle)
	})
	return err
}
