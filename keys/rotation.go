package keys

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// RotateIfDue retires each key that has signed for a whole period, and drops
// the retired keys that no token needs. Every node may call it at any time.
func (r *Ring) RotateIfDue(ctx context.Context) error {
	return r.retire(ctx, func(key storage.SigningKey) bool { return r.now().Sub(key.Since) >= r.rotateEvery })
}

// Rotate retires every current key now. The next keys, already published, take over.
func (r *Ring) Rotate(ctx context.Context) error {
	return r.retire(ctx, func(storage.SigningKey) bool { return true })
}

func (r *Ring) retire(ctx context.Context, due func(storage.SigningKey) bool) error {
	_, err := r.change(ctx, func(ring *storage.KeyRing) error {
		now := r.now()
		for i, key := range ring.Keys {
			if key.State == storage.KeyCurrent && due(key) {
				ring.Keys[i].State, ring.Keys[i].Since, ring.Keys[i].SealedPrivate = storage.KeyRetired, now, nil
			}
		}
		ring.Keys = slices.DeleteFunc(ring.Keys, func(key storage.SigningKey) bool {
			return key.State == storage.KeyRetired && key.NeededUntil.Before(now)
		})
		return nil
	})
	return err
}

// change applies edit atomically. Before and after it, every line of keys in
// the ring, and each of the wanted ones, has a current key and a next one.
func (r *Ring) change(ctx context.Context, edit func(*storage.KeyRing) error, wanted ...Use) (*storage.KeyRing, error) {
	ring, err := r.rings.Upsert(ctx, ringID, func(ring *storage.KeyRing) error {
		before := slices.Clone(ring.Keys)
		uses := slices.Clone(wanted)
		for _, key := range ring.Keys {
			if key.State != storage.KeyRetired {
				uses = append(uses, useOf(key))
			}
		}
		if err := r.replenish(ring, uses); err != nil {
			return err
		}
		if err := edit(ring); err != nil {
			return err
		}
		if err := r.replenish(ring, uses); err != nil {
			return err
		}
		if reflect.DeepEqual(before, ring.Keys) {
			return docstore.ErrUnchanged
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("update the key ring: %w", err)
	}
	return ring, nil
}

func (r *Ring) replenish(ring *storage.KeyRing, uses []Use) error {
	for _, use := range uses {
		for {
			next := find(ring, use, storage.KeyNext)
			if next == nil {
				key, err := r.generate(use)
				if err != nil {
					return err
				}
				ring.Keys = append(ring.Keys, key)
				continue
			}
			if find(ring, use, storage.KeyCurrent) != nil {
				break
			}
			next.State, next.Since = storage.KeyCurrent, r.now()
		}
	}
	return nil
}
