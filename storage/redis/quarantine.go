package redis

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	goredis "github.com/redis/go-redis/v9"
)

// maxKnownServers bounds memory. Forgetting a server only costs another quarantine.
const maxKnownServers = 1024

// quarantine distrusts the cache after a connection reaches a server that may
// have missed deletions: one restarted from a snapshot, or a promoted replica.
// A lease later, whatever it brought along has expired.
type quarantine struct {
	term time.Duration
	log  *slog.Logger
	end  atomic.Pointer[time.Time]

	mu         sync.Mutex
	known      map[string]bool
	warnNoInfo sync.Once
}

func newQuarantine(term time.Duration, log *slog.Logger) *quarantine {
	q := &quarantine{term: term, log: log, known: map[string]bool{}}
	q.end.Store(&time.Time{})
	return q
}

// covers reports whether the reply to a request sent at asked must be ignored.
func (q *quarantine) covers(asked time.Time) bool { return asked.Before(*q.end.Load()) }

// inspect runs on each new connection, before its first command.
func (q *quarantine) inspect(ctx context.Context, conn *goredis.Conn) error {
	info, err := conn.Info(ctx).Result()
	if _, refused := errors.AsType[goredis.Error](err); refused {
		q.warnNoInfo.Do(func() {
			q.log.WarnContext(ctx, "Redis refuses INFO, so each new connection suspends the cache for a few seconds", "error", err)
		})
	} else if err != nil {
		return fmt.Errorf("identify the Redis server: %w", err)
	}
	if infoField(info, "redis_mode") == "sentinel" {
		return nil
	}
	runID := infoField(info, "run_id")
	// The replication ID tells a process that was promoted from its earlier self.
	identity := runID + "/" + infoField(info, "master_replid")

	q.mu.Lock()
	defer q.mu.Unlock()
	if runID != "" && q.known[identity] {
		return nil
	}
	if len(q.known) >= maxKnownServers {
		clear(q.known)
	}
	q.known[identity] = true
	q.end.Store(new(time.Now().Add(q.term)))
	return nil
}

func infoField(info, name string) string {
	_, rest, _ := strings.Cut(info, "\n"+name+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}
