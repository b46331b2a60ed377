// Package keys holds Tollgate's secrets: the vault, which derives symmetric
// keys from one sealed root secret, and the ring of keys that sign tokens.
package keys

import (
	"context"
	"errors"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	rootSecretID  = "root"
	masterPurpose = "master key"
)

// ErrWrongMasterKey reports a store that was set up with another master key.
var ErrWrongMasterKey = errors.New("the master key is not the one that this store was set up with")

// Vault derives a key for each purpose from the root secret. The master key
// seals nothing else, so replacing it rewrites one document.
type Vault struct{ root []byte }

// HasVault reports whether the store has been set up with a master key.
func HasVault(ctx context.Context, secrets storage.Secrets) (bool, error) {
	_, err := secrets.Get(ctx, rootSecretID)
	if errors.Is(err, docstore.ErrNotFound) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("read the root secret: %w", err)
	}
	return true, nil
}

// OpenVault unseals the root secret, which the first node to start creates.
func OpenVault(ctx context.Context, secrets storage.Secrets, masterKey string) (*Vault, error) {
	master := newSealer([]byte(masterKey), masterPurpose)
	stored, err := secrets.Upsert(ctx, rootSecretID, func(secret *storage.Secret) error {
		if len(secret.Sealed) > 0 {
			return docstore.ErrUnchanged
		}
		secret.Sealed = master.Seal([]byte(NewSecret()), rootSecretID)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("read the root secret: %w", err)
	}
	root, err := master.Open(stored.Sealed, rootSecretID)
	if err != nil {
		return nil, ErrWrongMasterKey
	}
	return &Vault{root: root}, nil
}

// Sealer returns the sealer for a purpose. A purpose's name is part of the stored format.
func (v *Vault) Sealer(purpose string) Sealer { return newSealer(v.root, purpose) }

// Hasher returns the hasher for a purpose. A purpose's name is part of the stored format.
func (v *Vault) Hasher(purpose string) Hasher { return newHasher(derive(v.root, "hash "+purpose)) }

// Reseal puts the root secret under another master key. Everything derived from it stays valid.
func (v *Vault) Reseal(ctx context.Context, secrets storage.Secrets, masterKey string) error {
	_, err := secrets.Update(ctx, rootSecretID, func(secret *storage.Secret) error {
		secret.Sealed = newSealer([]byte(masterKey), masterPurpose).Seal(v.root, rootSecretID)
		return nil
	})
	if err != nil {
		return fmt.Errorf("reseal the root secret: %w", err)
	}
	return nil
}
