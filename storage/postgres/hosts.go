package postgres

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

// hostTimeout leaves a round the time to try another host after a silent one.
const hostTimeout = 2 * time.Second

// hosts finds the primary. The library would always begin with the first host, and so stay with a deposed primary that still runs.
type hosts struct {
	configs []*pgconn.Config
	current atomic.Pointer[era]
}

// era lasts until one of its connections fails. The others are then not worth trying.
type era struct {
	// first is the host to begin with.
	first atomic.Int64
}

func newHosts(config *pgconn.Config) *hosts {
	h := &hosts{}
	h.current.Store(&era{})
	// A host is listed twice if it is to be tried with TLS and without.
	for _, way := range append([]*pgconn.FallbackConfig{{Host: config.Host, Port: config.Port, TLSConfig: config.TLSConfig}}, config.Fallbacks...) {
		if last := len(h.configs) - 1; last >= 0 && h.configs[last].Host == way.Host && h.configs[last].Port == way.Port {
			h.configs[last].Fallbacks = append(h.configs[last].Fallbacks, way)
			continue
		}
		one := config.Copy()
		one.Host, one.Port, one.TLSConfig, one.Fallbacks = way.Host, way.Port, way.TLSConfig, nil
		h.configs = append(h.configs, one)
	}
	for _, one := range h.configs {
		if len(h.configs) > 1 && one.ConnectTimeout == 0 {
			one.ConnectTimeout = hostTimeout
		}
	}
	return h
}

func (h *hosts) String() string {
	addresses := make([]string, len(h.configs))
	for i, config := range h.configs {
		_, addresses[i] = pgconn.NetworkAddress(config.Host, config.Port)
	}
	return strings.Join(addresses, ",")
}

// dial tries each host once, from the one that last answered.
func (h *hosts) dial(ctx context.Context) (*conn, error) {
	during := h.current.Load()
	c := &conn{era: during, host: during.first.Load()}
	var failures []error
	for range h.configs {
		config := *h.configs[c.host]
		config.OnNotice = c.notice
		var err error
		if c.PgConn, err = pgconn.ConnectConfig(ctx, &config); err == nil {
			during.first.Store(c.host)
			return c, nil
		}
		failures = append(failures, err)
		during.first.CompareAndSwap(c.host, h.after(c.host))
		if c.host = h.after(c.host); ctx.Err() != nil {
			break
		}
	}
	return nil, errors.Join(failures...)
}

// blame ends the era of a connection that has failed. Its host is tried last in the next.
func (h *hosts) blame(c *conn) {
	next := &era{}
	next.first.Store(h.after(c.host))
	h.current.CompareAndSwap(c.era, next)
}

func (h *hosts) after(host int64) int64 { return (host + 1) % int64(len(h.configs)) }
