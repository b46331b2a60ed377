// Package backend opens the store, the cache and the vault that a config names.
package backend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/storage/memory"
	"github.com/tollgate-id/tollgate/storage/mongo"
	"github.com/tollgate-id/tollgate/storage/postgres"
	"github.com/tollgate-id/tollgate/storage/redis"
	"github.com/tollgate-id/tollgate/storage/sqlite"
)

// The files in data_dir.
const (
	DatabaseFile  = "tollgate.db"
	MasterKeyFile = "master.key"
)

// Backend is an open store, with the cache that is safe beside it.
type Backend struct {
	Store *storage.Store
	Vault *keys.Vault
	// address tells the store from a snapshot of it that is in use elsewhere, which has the same secrets and the same fence.
	address string
	connection
}

type connection struct {
	driver docstore.Driver
	cache  docstore.Cache
	// redis is nil unless it is configured.
	redis *redis.Cache
}

// redisOverSQLite also waits for the processes on the same file that have no Redis, as during a restart that adds it.
type redisOverSQLite struct{ *redis.Cache }

func (r redisOverSQLite) Invalidate(ctx context.Context, keys ...string) (channel string) {
	defer memory.OutlastLeases()
	return r.Cache.Invalidate(ctx, keys...)
}

// OpenDriver also returns the SQLite driver as such, or nil for the others.
func OpenDriver(ctx context.Context, settings *config.Config, log *slog.Logger) (docstore.Driver, *sqlite.Driver, error) {
	if settings.Postgres.URL != "" {
		driver, err := postgres.Open(ctx, settings.Postgres.URL)
		if err != nil {
			return nil, nil, fmt.Errorf("postgres.url: %w", err)
		}
		return driver, nil, nil
	}
	if settings.Mongo.URL != "" {
		driver, err := mongo.Open(ctx, settings.Mongo.URL, log)
		if err != nil {
			return nil, nil, fmt.Errorf("mongo.url: %w", err)
		}
		return driver, nil, nil
	}
	if err := os.MkdirAll(settings.DataDir, 0o700); err != nil {
		return nil, nil, fmt.Errorf("data_dir: %w", err)
	}
	driver, err := sqlite.Open(ctx, filepath.Join(settings.DataDir, DatabaseFile))
	if err != nil {
		return nil, nil, fmt.Errorf("data_dir: %w", err)
	}
	return driver, driver, nil
}

func connect(ctx context.Context, settings *config.Config, log *slog.Logger) (connection, error) {
	driver, embedded, err := OpenDriver(ctx, settings, log)
	switch {
	case err != nil:
		return connection{}, err
	case settings.Redis.URL != "":
		cache, err := redis.Open(settings.Redis.URL, settings.Tokens.CacheSize, log)
		if err != nil {
			return connection{}, errors.Join(fmt.Errorf("redis.url: %w", err), driver.Close())
		}
		if embedded != nil {
			return connection{driver: driver, cache: redisOverSQLite{cache}, redis: cache}, nil
		}
		return connection{driver: driver, cache: cache, redis: cache}, nil
	case embedded != nil:
		return connection{driver: driver, cache: memory.New(settings.Tokens.CacheSize, embedded.ForeignWrites)}, nil
	}
	// Nodes without Redis could not tell each other of a revocation.
	return connection{driver: driver, cache: docstore.NoCache{}}, nil
}

// Open connects to the store, and sets it up if it is new.
func Open(ctx context.Context, settings *config.Config, log *slog.Logger, now func() time.Time) (*Backend, error) {
	connected, err := connect(ctx, settings, log)
	if err != nil {
		return nil, err
	}
	opened, err := connected.open(ctx, settings, now)
	if err != nil {
		return nil, errors.Join(err, connected.Close())
	}
	return opened, nil
}

func (c connection) open(ctx context.Context, settings *config.Config, now func() time.Time) (*Backend, error) {
	store, err := storage.Open(ctx, docstore.New(c.driver, c.cache, now))
	if err != nil {
		return nil, err
	}
	vault, err := Unlock(ctx, settings, store)
	if err != nil {
		return nil, err
	}
	if c.redis != nil {
		// Deployments that share a Redis have different root secrets, and so never share a key.
		c.redis.SetNamespace(vault.LastingHasher("cache namespace").Text("")[:8])
	}
	folder, _ := filepath.Abs(settings.DataDir) // it fails only if the working folder is gone
	address := cmp.Or(settings.Postgres.URL, settings.Mongo.URL, folder, settings.DataDir)
	return &Backend{Store: store, Vault: vault, address: address, connection: c}, store.Migrate(ctx)
}

// Close releases the store and the cache.
func (c connection) Close() error { return errors.Join(c.cache.Close(), c.driver.Close()) }

// SharedCounter returns the counter that all nodes see, or nil without Redis.
func (b *Backend) SharedCounter() ratelimit.Shared {
	if b.redis == nil {
		return nil
	}
	return b.redis
}

// DescribeMongo asks the MongoDB server about itself, if the store is one.
func (b *Backend) DescribeMongo(ctx context.Context) (server mongo.Server, isMongo bool) {
	driver, isMongo := b.driver.(*mongo.Driver)
	if isMongo {
		server = driver.Describe(ctx)
	}
	return server, isMongo
}

// Postgres returns nil for another store.
func (b *Backend) Postgres() *postgres.Driver {
	driver, _ := b.driver.(*postgres.Driver)
	return driver
}

// CheckRedis returns nil if Redis does all that is asked of it, or is not configured.
func (b *Backend) CheckRedis(ctx context.Context) error {
	if b.redis == nil {
		return nil
	}
	return b.redis.Check(ctx)
}
