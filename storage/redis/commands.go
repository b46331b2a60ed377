package redis

import (
	"context"
	"errors"

	goredis "github.com/redis/go-redis/v9"
)

// bounded detaches ctx from its caller, whose hanging up says nothing about Redis.
func (c *Cache) bounded(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), c.timeout)
}

// pipeline sends the queued commands in one round trip, and reports whether all succeeded.
func (c *Cache) pipeline(ctx context.Context, queue func(context.Context, goredis.Pipeliner)) bool {
	ctx, cancel := c.bounded(ctx)
	defer cancel()
	pipe := c.client.Pipeline()
	queue(ctx, pipe)
	commands, err := pipe.Exec(ctx)
	if errors.Is(err, goredis.Nil) {
		// Exec reports only the first error, and an empty reply may hide a real one.
		err = firstFailure(commands)
	}
	return c.breaker.record(err)
}

func firstFailure(commands []goredis.Cmder) error {
	for _, command := range commands {
		if err := command.Err(); err != nil && !errors.Is(err, goredis.Nil) {
			return err
		}
	}
	return nil
}

// get returns each key's value, or "" where there is none, in one round trip.
func (c *Cache) get(ctx context.Context, keys []string) (values []string, ok bool) {
	values = make([]string, len(keys))
	if _, clustered := c.client.(*goredis.ClusterClient); clustered {
		replies := make([]*goredis.StringCmd, len(keys))
		ok = c.pipeline(ctx, func(ctx context.Context, pipe goredis.Pipeliner) {
			for i, key := range keys {
				replies[i] = pipe.Get(ctx, key)
			}
		})
		for i, reply := range replies {
			values[i] = reply.Val()
		}
		return values, ok
	}

	// One command is cheaper than a pipeline, but a cluster refuses it across slots.
	ctx, cancel := c.bounded(ctx)
	defer cancel()
	replies, err := c.client.MGet(ctx, keys...).Result()
	for i := range min(len(replies), len(values)) {
		values[i], _ = replies[i].(string)
	}
	return values, c.breaker.record(err)
}
