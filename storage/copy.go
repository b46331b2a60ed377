package storage

import (
	"context"
	"errors"
	"fmt"
)

// ErrNotEmpty reports a store that CopyFrom would have to overwrite.
var ErrNotEmpty = errors.New("the store already holds data")

// CopyFrom fills an empty store from source, which has been migrated. Until it
// has finished the store is marked, so that no server starts on half the data
// and a second try may start afresh.
func (s *Store) CopyFrom(ctx context.Context, source *Store, progress func(table string, copied int)) error {
	_, err := s.formats.Upsert(ctx, formatID, func(f *format) error {
		if f.Version != 0 && !f.Incomplete {
			return ErrNotEmpty
		}
		f.Version, f.Incomplete = len(migrations())+1, true
		return nil
	})
	if err != nil {
		return err
	}
	if err := s.Clear(ctx, formatTable); err != nil {
		return fmt.Errorf("remove what an earlier try left: %w", err)
	}
	if err := source.CopyTo(ctx, s.DB, progress, formatTable); err != nil {
		return fmt.Errorf("copy: %w", err)
	}
	_, err = s.formats.Update(ctx, formatID, func(f *format) error {
		f.Incomplete = false
		return nil
	})
	return err
}
