package sessions

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// Watcher passes on the end of sessions.
type Watcher interface {
	// Ending is called first, and must store what it needs to finish after a
	// crash. ended is called once the sessions have been revoked.
	Ending(ctx context.Context, ids []string) (ended func(), err error)
}

// End revokes sessions, and with them all their grants and tokens, on every
// node. It returns how many of them were live.
func (s *Sessions) End(ctx context.Context, reason storage.Reason, actor storage.Actor, ids ...string) (int, error) {
	ctx = context.WithoutCancel(ctx)
	announce := func() {}
	if s.Watcher != nil {
		var err error
		if announce, err = s.Watcher.Ending(ctx, ids); err != nil {
			return 0, err
		}
	}
	revocation := &storage.Revocation{Reason: reason, Actor: actor, At: s.Now()}
	ended, err := s.Store.UpdateEach(ctx, ids, func(session *storage.Session) error {
		if session.Revoked != nil {
			return docstore.ErrUnchanged
		}
		session.Revoked = revocation
		return nil
	})
	if err != nil {
		return 0, fmt.Errorf("end sessions: %w", err)
	}
	var recording sync.WaitGroup
	recording.Go(announce)
	for _, session := range ended {
		recording.Go(func() {
			s.Audit.Record(ctx, audit.Event{Type: audit.SessionEnded, Actor: actor, UserID: session.UserID, SessionID: session.ID, Reason: string(reason)})
		})
	}
	recording.Wait()
	return len(ended), nil
}

// EndAll is End for all of a user's sessions but those to keep.
func (s *Sessions) EndAll(ctx context.Context, reason storage.Reason, actor storage.Actor, userID string, keep ...string) (int, error) {
	// Revoked ones are included, in case whoever revoked them has not yet reached the cache.
	all, err := s.All(ctx, userID)
	if err != nil {
		return 0, err
	}
	return s.End(ctx, reason, actor, slices.DeleteFunc(idsOf(all), func(id string) bool { return slices.Contains(keep, id) })...)
}

func idsOf(sessions []*storage.Session) []string {
	ids := make([]string, len(sessions))
	for i, session := range sessions {
		ids[i] = session.ID
	}
	return ids
}
