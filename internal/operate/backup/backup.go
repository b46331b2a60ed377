// Package backup moves a whole store: into a backup, out of one, or to another database.
package backup

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/storage/sqlite"
)

// Transfer is one such move.
// A backup is a SQLite database, whichever store it came from, and never holds the master key.
type Transfer struct {
	Config *config.Config
	Log    *slog.Logger
	Now    func() time.Time
	// Progress is told each table's running count of records.
	Progress func(table string, copied int)
}

// Backup writes a new file. From SQLite it is one instant's state; from the others, each record is whole.
func (t Transfer) Backup(ctx context.Context, file string) error {
	if _, err := os.Lstat(file); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s already exists; choose another name", file)
	}
	return inScratchFolder(filepath.Dir(file), func(scratch string) error {
		draft := filepath.Join(scratch, backend.DatabaseFile)
		err := t.withSource(ctx, t.Config, func(source *storage.Store) error {
			if t.Config.IsEmbedded() {
				return snapshot(ctx, filepath.Join(t.Config.DataDir, backend.DatabaseFile), draft)
			}
			return t.copyInto(ctx, &config.Config{DataDir: scratch}, source)
		})
		if err != nil {
			return err
		}
		if err := syncFile(draft); err != nil {
			return err
		}
		return os.Rename(draft, file)
	})
}

// Restore fills the configured store, which must be empty, from a backup that the configured master key opens.
func (t Transfer) Restore(ctx context.Context, file string) error {
	masterKey := t.Config.MasterKey
	if masterKey == "" {
		var err error
		path := filepath.Join(t.Config.DataDir, backend.MasterKeyFile)
		if masterKey, err = keys.ReadMasterKeyFile(path); err != nil {
			return fmt.Errorf("a backup opens only with its master key: copy the old master.key to %s, or set master_key (%w)", path, err)
		}
	}
	// Opening a database writes to it, so the backup itself is only ever copied.
	return t.inWorkingFolder(func(scratch string) error {
		if err := snapshot(ctx, file, filepath.Join(scratch, backend.DatabaseFile)); err != nil {
			return fmt.Errorf("%s is not a readable Tollgate backup: %w", file, err)
		}
		return t.withSource(ctx, &config.Config{DataDir: scratch, MasterKey: masterKey}, func(source *storage.Store) error {
			return t.copyInto(ctx, t.Config, source)
		})
	})
}

// inWorkingFolder prefers data_dir, which is all that a container with a read-only root can write to.
func (t Transfer) inWorkingFolder(work func(scratch string) error) error {
	if os.MkdirAll(t.Config.DataDir, 0o700) == nil && inScratchFolder(t.Config.DataDir, doNothing) == nil {
		return inScratchFolder(t.Config.DataDir, work)
	}
	return inScratchFolder("", work)
}

// CheckRoom reports whether a restore would have a folder to work in.
func (t Transfer) CheckRoom() error {
	if inScratchFolder("", doNothing) == nil {
		return nil
	}
	return t.inWorkingFolder(doNothing)
}

func doNothing(string) error { return nil }

// Migrate copies the configured store into the empty one that target names. Stop the servers first.
func (t Transfer) Migrate(ctx context.Context, target *config.Config) error {
	return t.withSource(ctx, t.Config, func(source *storage.Store) error {
		return t.copyInto(ctx, target, source)
	})
}

// ErrNoStore reports a store that no server has set up yet.
var ErrNoStore = errors.New("there is no store")

// CheckStore opens the configured store with the master key, without setting one up.
func (t Transfer) CheckStore(ctx context.Context) error {
	return t.withSource(ctx, t.Config, func(*storage.Store) error { return nil })
}

// withSource opens a store that exists. Unlike backend.Open it never sets one up, which
// would turn a mistyped path into a backup of nothing.
func (t Transfer) withSource(ctx context.Context, settings *config.Config, use func(*storage.Store) error) error {
	if path := filepath.Join(settings.DataDir, backend.DatabaseFile); settings.IsEmbedded() {
		if _, err := os.Stat(path); err != nil {
			return fmt.Errorf("%w in %s; %s", ErrNoStore, backend.Place(settings), backend.HowToNameAStore)
		}
	}
	return t.withStore(ctx, settings, func(store *storage.Store) error {
		isSetUp, err := keys.HasVault(ctx, store.Secrets)
		if err != nil {
			return err
		}
		if !isSetUp {
			return fmt.Errorf("%w: the database holds no Tollgate data", ErrNoStore)
		}
		if _, err := backend.Unlock(ctx, settings, store); err != nil {
			return err
		}
		if err := store.Migrate(ctx); err != nil {
			return err
		}
		return use(store)
	})
}

func (t Transfer) copyInto(ctx context.Context, settings *config.Config, source *storage.Store) error {
	return t.withStore(ctx, settings, func(target *storage.Store) error {
		err := target.CopyFrom(ctx, source, t.Progress)
		if errors.Is(err, storage.ErrNotEmpty) {
			return fmt.Errorf("%w, and nothing was changed; name an empty database, or move %s* out of data_dir", err, backend.DatabaseFile)
		}
		return err
	})
}

func (t Transfer) withStore(ctx context.Context, settings *config.Config, use func(*storage.Store) error) error {
	driver, _, err := backend.OpenDriver(ctx, settings, t.Log)
	if err != nil {
		return err
	}
	store, err := storage.Open(ctx, docstore.New(driver, docstore.NoCache{}, t.Now))
	if err == nil {
		err = use(store)
	}
	return errors.Join(err, driver.Close())
}

func snapshot(ctx context.Context, database, target string) error {
	if err := os.WriteFile(target, nil, 0o600); err != nil {
		return fmt.Errorf("create the copy: %w", err)
	}
	return sqlite.Snapshot(ctx, database, target)
}

func inScratchFolder(parent string, work func(scratch string) error) error {
	scratch, err := os.MkdirTemp(parent, ".tollgate-*")
	if err != nil {
		return fmt.Errorf("create a working folder: %w", err)
	}
	return errors.Join(work(scratch), os.RemoveAll(scratch))
}

func syncFile(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0) //nolint:gosec // our own draft
	if err != nil {
		return fmt.Errorf("sync the copy: %w", err)
	}
	return errors.Join(file.Sync(), file.Close())
}
