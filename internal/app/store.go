package app

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/keys"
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

func openBackend(ctx context.Context, settings *config.Config, log *slog.Logger) (backend, error) {
	var opened backend
	if settings.Mongo.URL != "" {
		driver, err := mongo.Open(ctx, settings.Mongo.URL, log)
		if err != nil {
			return backend{}, fmt.Errorf("mongo.url: %w", err)
		}
		// Without Redis, nodes could not tell each other of a revocation.
		opened = backend{driver: driver, cache: docstore.NoCache{}}
	} else {
		if err := os.MkdirAll(settings.DataDir, 0o700); err != nil {
			return backend{}, fmt.Errorf("data_dir: %w", err)
		}
		driver, err := sqlite.Open(ctx, filepath.Join(settings.DataDir, DatabaseFile))
		if err != nil {
			return backend{}, fmt.Errorf("data_dir: %w", err)
		}
		opened.driver = driver
		if settings.Redis.URL == "" {
			opened.cache = memory.New(driver.ForeignWrites)
		}
	}
	if settings.Redis.URL != "" {
		cache, err := redis.Open(settings.Redis.URL, log)
		if err != nil {
			return backend{}, errors.Join(fmt.Errorf("redis.url: %w", err), opened.driver.Close())
		}
		opened.cache, opened.redis = cache, cache
	}
	return opened, nil
}

// unlock opens the store and its vault. It writes nothing to a store that was set up with another master key.
func (b backend) unlock(ctx context.Context, settings *config.Config, now func() time.Time) (*storage.Store, *keys.Vault, error) {
	store, err := storage.Open(ctx, docstore.New(b.driver, b.cache, now))
	if err != nil {
		return nil, nil, err
	}
	masterKey, source, err := findMasterKey(ctx, settings, store)
	if err != nil {
		return nil, nil, err
	}
	vault, err := keys.OpenVault(ctx, store.Secrets, masterKey)
	if errors.Is(err, keys.ErrWrongMasterKey) {
		return nil, nil, fmt.Errorf("%s: %w; put the right key back. Nothing was changed", source, err)
	}
	if err != nil {
		return nil, nil, err
	}
	if b.redis != nil {
		// Deployments that share a Redis have different root secrets, and so never share a key.
		b.redis.SetNamespace(vault.Hasher("cache namespace").Text("")[:8])
	}
	return store, vault, store.Migrate(ctx)
}

// findMasterKey makes a key only for a store that has none yet.
func findMasterKey(ctx context.Context, settings *config.Config, store *storage.Store) (key, source string, err error) {
	if settings.MasterKey != "" {
		return settings.MasterKey, "master_key", nil
	}
	// The store is asked first: another process that is starting writes the file before the vault.
	locked, err := keys.HasVault(ctx, store.Secrets)
	if err != nil {
		return "", "", err
	}
	path := filepath.Join(settings.DataDir, MasterKeyFile)
	key, err = keys.ReadMasterKeyFile(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return key, path, err
	}
	if locked {
		return "", "", fmt.Errorf("the store was set up with a master key, but master_key is not set and %s is missing; put the key back. Nothing was changed", path)
	}
	key, err = keys.CreateMasterKeyFile(path)
	return key, path, err
}
