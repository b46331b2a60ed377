package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"path/filepath"
	"time"

	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/test/pgserver"
)

// onPostgres starts the names of the samples from PostgreSQL with Redis.
const onPostgres = "postgres "

func (b *bench) startRedis(ctx context.Context) (redis *process, url string, err error) {
	address, err := freeAddress(ctx)
	if err != nil {
		return nil, "", err
	}
	_, port, _ := net.SplitHostPort(address)
	redis, err = b.start(ctx, address, nil, "redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "")
	return redis, "redis://" + address, err
}

// withPostgres hands use a bench on PostgreSQL and Redis, which notes its samples in b.
func (b *bench) withPostgres(ctx context.Context, use func(*bench) error) (err error) {
	postgres, err := pgserver.Start()
	if err != nil {
		return fmt.Errorf("start PostgreSQL: %w", err)
	}
	defer func() { err = errors.Join(err, postgres.Close()) }()
	redis, url, err := b.startRedis(ctx)
	if err != nil {
		return err
	}
	defer redis.stop()
	shared := *b
	shared.prefix = onPostgres
	stores := fmt.Sprintf("master_key: %q\npostgres: {url: %q}\nredis: {url: %q}\n", keys.NewSecret(), postgres.URL, url)
	if shared.people, err = seed(ctx, filepath.Join(b.scratch, "postgres"), 1, stores); err != nil {
		return err
	}
	return use(&shared)
}

// withRedis measures SQLite with Redis as its cache.
func (b *bench) withRedis(ctx context.Context) error {
	redis, url, err := b.startRedis(ctx)
	if err != nil {
		return err
	}
	defer redis.stop()
	return b.warmAndCold(ctx, "TOLLGATE_REDIS_URL="+url)
}

func (b *bench) warmAndCold(ctx context.Context, env ...string) error {
	warm, err := b.startTollgate(ctx, env...)
	if err != nil {
		return err
	}
	defer warm.stop()
	time.Sleep(time.Second) // for its lease
	if err := b.record(redisIntrospection)(b.introspect(ctx, warm)); err != nil {
		return err
	}
	cold, err := b.startTollgate(ctx, env...)
	if err != nil {
		return err
	}
	defer cold.stop()
	time.Sleep(time.Second)
	// Only the first request for each token counts, and the replies are read afterwards.
	first := introspectionLoad(cold, b.people.accessTokens)
	r, err := b.wrk(ctx, first, b.seconds)
	if err == nil && r.FirstPass == 0 {
		err = errors.New("the cold node did not get through the tokens once")
	}
	if err == nil {
		_, err = first.verify(ctx, `"active":true,"token_type"`)
	}
	r.Requests, r.Microseconds = liveTokens-connections, r.FirstPass
	return b.record(coldIntrospection)(r, err)
}
