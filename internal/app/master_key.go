package app

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// nextKeySuffix names the file that holds the new key while it is being changed.
const nextKeySuffix = ".new"

// unlock opens a store's vault. It writes nothing to a store that was set up with another master key.
func unlock(ctx context.Context, settings *config.Config, store *storage.Store) (*keys.Vault, error) {
	if err := store.CheckFormat(ctx); err != nil {
		return nil, err
	}
	masterKey, source, err := findMasterKey(ctx, settings, store)
	if err != nil {
		return nil, err
	}
	vault, err := keys.OpenVault(ctx, store.Secrets, masterKey)
	if errors.Is(err, keys.ErrWrongMasterKey) {
		advice := "put the right key back"
		if _, statErr := os.Stat(source + nextKeySuffix); statErr == nil {
			advice = "a change of key was cut short, so rename " + source + nextKeySuffix + " over it"
		}
		return nil, fmt.Errorf("%s: %w; %s. Nothing was changed", source, err, advice)
	}
	if err != nil {
		return nil, err
	}
	return vault, nil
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
	key, err = keys.CreateMasterKeyFile(path, keys.NewSecret())
	return key, path, err
}

// ChangeMasterKey seals the store with newKey. If the key is kept in data_dir, it
// replaces that file, and returns where it has put the old key, which earlier backups need. Running servers carry on.
func (a *App) ChangeMasterKey(ctx context.Context, actor storage.Actor, newKey string) (oldFile string, err error) {
	newKey = strings.TrimSpace(newKey) // as it will be when it is read from a file
	if err := config.CheckMasterKey(newKey); err != nil {
		return "", err
	}
	file := filepath.Join(a.Config.DataDir, MasterKeyFile)
	if a.Config.MasterKey == "" {
		oldFile = file + ".until-" + a.Now().Format("20060102-150405.000")
		if err := os.Link(file, oldFile); err != nil {
			return "", fmt.Errorf("keep the old master key: %w", err)
		}
		// The new key is on disk before the store needs it.
		if err := os.Remove(file + nextKeySuffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return "", fmt.Errorf("remove the key of an earlier try: %w", err)
		}
		if newKey, err = keys.CreateMasterKeyFile(file+nextKeySuffix, newKey); err != nil {
			return "", err
		}
	}
	if err := a.Vault.Reseal(ctx, a.Store.Secrets, newKey); err != nil {
		return "", err
	}
	if oldFile != "" {
		if err := os.Rename(file+nextKeySuffix, file); err != nil {
			return "", fmt.Errorf("put the new master key in place: %w", err)
		}
	}
	a.Audit.Record(ctx, audit.Event{Type: "master_key.changed", Actor: actor})
	return oldFile, nil
}
