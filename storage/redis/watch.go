package redis

import (
	"context"
	"errors"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// Available reports whether Redis is being used as a cache, which it is not from a failed call until it answers again.
func (c *Cache) Available() bool { return c.breaker.allows() }

// Trace gives a span to each round trip that is made for traced work.
func (c *Cache) Trace() { c.client.AddHook(spans{}) }

type spans struct{}

func (spans) DialHook(next goredis.DialHook) goredis.DialHook { return next }

func (spans) ProcessHook(next goredis.ProcessHook) goredis.ProcessHook {
	return func(ctx context.Context, command goredis.Cmder) error {
		return traced(ctx, command.Name(), func() error { return next(ctx, command) })
	}
}

func (spans) ProcessPipelineHook(next goredis.ProcessPipelineHook) goredis.ProcessPipelineHook {
	return func(ctx context.Context, commands []goredis.Cmder) error {
		return traced(ctx, "pipeline", func() error { return next(ctx, commands) })
	}
}

func traced(ctx context.Context, name string, roundTrip func() error) error {
	span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Redis, Operation: name})
	err := roundTrip()
	if errors.Is(err, goredis.Nil) || goredis.HasErrorPrefix(err, "NOSCRIPT") {
		span.End(nil) // both are answers
	} else {
		span.End(err)
	}
	return err
}
