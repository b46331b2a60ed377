package admin

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// Keys manages the signing keys.
type Keys struct {
	Ring  *keys.Ring
	Audit *audit.Log
}

// Key is a published signing key.
type Key struct {
	ID        string           `json:"id"`
	Algorithm string           `json:"algorithm"`
	ClientID  string           `json:"clientId,omitempty"`
	State     storage.KeyState `json:"state"`
	Since     time.Time        `json:"since"`
	// NeededUntil is unset for a key that has signed nothing.
	NeededUntil time.Time `json:"neededUntil,omitzero"`
}

// List returns the keys, the shared ones first.
func (k *Keys) List(ctx context.Context) ([]Key, error) {
	published, err := k.Ring.Keys(ctx)
	list := make([]Key, len(published))
	for i, key := range published {
		list[i] = Key{ID: key.ID, Algorithm: key.Algorithm, ClientID: key.ClientID, State: key.State, Since: key.Since, NeededUntil: key.NeededUntil}
	}
	slices.SortStableFunc(list, func(a, b Key) int {
		return cmp.Or(cmp.Compare(a.ClientID, b.ClientID), cmp.Compare(a.Algorithm, b.Algorithm), cmp.Compare(a.State, b.State))
	})
	return list, err
}

// Rotate lets every next key take over. No token ends.
func (k *Keys) Rotate(ctx context.Context, actor storage.Actor) error {
	if err := k.Ring.Rotate(ctx); err != nil {
		return err
	}
	k.Audit.Record(ctx, audit.Event{Type: "keys.rotated", Actor: actor})
	return nil
}

// Withdraw removes a leaked key, which ends every access token that it signed. Refresh tokens still work.
func (k *Keys) Withdraw(ctx context.Context, actor storage.Actor, id string) error {
	err := k.Ring.Withdraw(ctx, id)
	if errors.Is(err, docstore.ErrNotFound) {
		return problem.NotFound("There is no such key.")
	}
	if err != nil {
		return err
	}
	k.Audit.Record(ctx, audit.Event{Type: "key.withdrawn", Actor: actor, Detail: id})
	return nil
}
