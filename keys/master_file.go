package keys

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// ReadMasterKeyFile returns the key kept at path. A missing file gives fs.ErrNotExist.
func ReadMasterKeyFile(path string) (string, error) {
	data, err := os.ReadFile(path) //nolint:gosec // the operator's own data folder
	if err != nil {
		return "", fmt.Errorf("read the master key: %w", err)
	}
	key := strings.TrimSpace(string(data))
	if key == "" {
		return "", fmt.Errorf("read the master key: %s is empty; restore it from a backup", path)
	}
	return key, nil
}

// CreateMasterKeyFile puts key at path unless there is one, and returns the
// key that is there. The file appears whole and synced, so racing starts agree
// and a crash cannot leave a store sealed with a key that was never written.
func CreateMasterKeyFile(path, key string) (string, error) {
	folder := filepath.Dir(path)
	draft, err := os.CreateTemp(folder, ".master-key-*")
	if err != nil {
		return "", fmt.Errorf("create the master key: %w", err)
	}
	defer os.Remove(draft.Name()) //nolint:errcheck // a leftover draft is harmless
	_, err = draft.WriteString(key + "\n")
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return "", fmt.Errorf("write the master key: %w", err)
	}
	if err := os.Link(draft.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", fmt.Errorf("put the master key in place: %w", err)
	}
	if dir, err := os.Open(folder); err == nil { //nolint:gosec // as above
		_ = dir.Sync() // not every system can sync a folder
		_ = dir.Close()
	}
	return ReadMasterKeyFile(path)
}
