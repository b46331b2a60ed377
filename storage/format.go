package storage

import (
	"context"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/docstore"
)

const formatID = "version"

type format struct {
	docstore.Meta `bson:",inline"`
	Version       int `json:"version"`
}

// A migration takes the data from one format version to the next. Several nodes
// may run it at once, and a crash repeats it, so it must be idempotent.
type migration func(context.Context, *Store) error

// migrations lists the steps from version 1, so the current version is one more than their number.
func migrations() []migration { return nil }

// Migrate brings the data to the current format, and refuses data from a later release.
func (s *Store) Migrate(ctx context.Context) error { return s.migrate(ctx, migrations()) }

func (s *Store) migrate(ctx context.Context, steps []migration) error {
	current := len(steps) + 1
	stored, err := s.formats.Upsert(ctx, formatID, func(f *format) error {
		if f.Version != 0 {
			return docstore.ErrUnchanged
		}
		f.Version = current
		return nil
	})
	if err != nil {
		return fmt.Errorf("read the format version: %w", err)
	}
	if stored.Version > current {
		return fmt.Errorf("the store has format version %d, and this Tollgate reads up to %d: run a newer release", stored.Version, current)
	}
	for version := stored.Version; version < current; version++ {
		if err := steps[version-1](ctx, s); err != nil {
			return fmt.Errorf("migrate from format version %d: %w", version, err)
		}
		_, err := s.formats.Update(ctx, formatID, func(f *format) error {
			f.Version = max(f.Version, version+1)
			return nil
		})
		if err != nil {
			return fmt.Errorf("record format version %d: %w", version+1, err)
		}
	}
	return nil
}
