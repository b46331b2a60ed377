package backend

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// HowToNameAStore is the advice to someone who may be in the wrong folder.
const HowToNameAStore = "pass the server's --config FILE, or set TOLLGATE_CONFIG or TOLLGATE_DATA_DIR"

// Exists reports whether the configured store has been set up, without doing so. One that cannot be reached is an error.
func Exists(ctx context.Context, settings *config.Config, log *slog.Logger, now func() time.Time) (exists bool, err error) {
	if settings.IsEmbedded() {
		_, err := os.Stat(filepath.Join(settings.DataDir, DatabaseFile))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return false, fmt.Errorf("data_dir: %w", err)
		}
		return err == nil, nil
	}
	driver, _, err := OpenDriver(ctx, settings, log)
	if err != nil {
		return false, err
	}
	store, err := storage.Open(ctx, docstore.New(driver, docstore.NoCache{}, now))
	if err == nil {
		err = store.CheckFormat(ctx) // a restore that was cut short may have no vault yet
	}
	if err == nil {
		exists, err = keys.HasVault(ctx, store.Secrets)
	}
	return exists, errors.Join(err, driver.Close())
}

// Place says where the configured store is, in words that give no password away.
func Place(settings *config.Config) string {
	if !settings.IsEmbedded() {
		return "the database of " + settings.StoreKey()
	}
	if folder, err := filepath.Abs(settings.DataDir); err == nil {
		return folder
	}
	return settings.DataDir
}

// InFolder returns the settings with an embedded store in folder, in place of their own store and cache.
func InFolder(settings *config.Config, folder string) *config.Config {
	moved := *settings
	moved.DataDir, moved.Postgres.URL, moved.Mongo.URL, moved.Redis.URL = folder, "", "", ""
	return &moved
}
