package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/storage/memory"
	"github.com/tollgate-id/tollgate/storage/mongo"
	"github.com/tollgate-id/tollgate/storage/redis"
	"github.com/tollgate-id/tollgate/storage/sqlite"
)

// The files in data_dir.
const (
	DatabaseFile  = "tollgate.db"
	MasterKeyFile = "master.key"
)

// backend is a driver with the cache that is safe beside it.
type backend struct {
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

// openDriver also returns the SQLite driver as such, or nil for MongoDB.
func openDriver(ctx context.Context, settings *config.Config, log *slog.Logger) (docstore.Driver, *sqlite.Driver, error) {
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

func openBackend(ctx context.Context, settings *config.Config, log *slog.Logger) (backend, error) {
	driver, embedded, err := openDriver(ctx, settings, log)
	switch {
	case err != nil:
		return backend{}, err
	case settings.Redis.URL != "":
		cache, err := redis.Open(settings.Redis.URL, settings.Tokens.CacheSize, log)
		if err != nil {
			return backend{}, errors.Join(fmt.Errorf("redis.url: %w", err), driver.Close())
		}
		if embedded != nil {
			return backend{driver: driver, cache: redisOverSQLite{cache}, redis: cache}, nil
		}
		return backend{driver: driver, cache: cache, redis: cache}, nil
	case embedded != nil:
		return backend{driver: driver, cache: memory.New(settings.Tokens.CacheSize, embedded.ForeignWrites)}, nil
	}
	// Nodes on MongoDB without Redis could not tell each other of a revocation.
	return backend{driver: driver, cache: docstore.NoCache{}}, nil
}

func (a *App) openStore(ctx context.Context) error {
	var err error
	if a.Store, err = storage.Open(ctx, docstore.New(a.backend.driver, a.backend.cache, a.Now)); err != nil {
		return err
	}
	if a.Vault, err = unlock(ctx, a.Config, a.Store); err != nil {
		return err
	}
	if a.backend.redis != nil {
		// Deployments that share a Redis have different root secrets, and so never share a key.
		a.backend.redis.SetNamespace(a.Vault.Hasher("cache namespace").Text("")[:8])
	}
	return a.Store.Migrate(ctx)
}

// FollowWrites lets this process cache records beside Redis until ctx ends. RunChores includes it.
func (a *App) FollowWrites(ctx context.Context) {
	if a.backend.redis != nil {
		a.backend.redis.Follow(ctx, a.Store.DB)
	}
}

// CheckRedis returns nil if Redis does all that is asked of it, or is not configured.
func (a *App) CheckRedis(ctx context.Context) error {
	if a.backend.redis == nil {
		return nil
	}
	return a.backend.redis.Check(ctx)
}
