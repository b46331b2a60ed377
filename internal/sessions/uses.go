package sessions

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/internal/clock"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	// FlushUsesEvery is how often FlushUses should run.
	FlushUsesEvery = 5 * time.Second
	// maxNotedUses bounds a flush. A use that does not fit is noted again at the session's next one.
	maxNotedUses = 1000
	parallelUses = 16
)

type notedUses struct {
	mu       sync.Mutex
	sessions map[string]*storage.Session
}

// NoteUse is Use for token checks, which must neither wait for a write nor fail with one.
func (s *Sessions) NoteUse(session *storage.Session) {
	if s.Now().Sub(session.LastUsedAt) < lastUsedStep {
		return
	}
	s.noted.mu.Lock()
	defer s.noted.mu.Unlock()
	if s.noted.sessions == nil {
		s.noted.sessions = map[string]*storage.Session{}
	}
	if len(s.noted.sessions) < maxNotedUses {
		s.noted.sessions[session.ID] = session
	}
}

// FlushUses stores the uses that have been noted.
func (s *Sessions) FlushUses(ctx context.Context) error {
	s.noted.mu.Lock()
	noted := s.noted.sessions
	s.noted.sessions = nil
	s.noted.mu.Unlock()

	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelUses)
	for _, session := range noted {
		if ctx.Err() == nil {
			group.Go(func() error { return s.Use(ctx, session, time.Time{}) })
		}
	}
	return group.Wait()
}

// NextUseToNote returns when NoteUse should next be called for a session that it has just been called for.
func (s *Sessions) NextUseToNote(session *storage.Session) time.Time {
	return clock.Later(session.LastUsedAt.Add(lastUsedStep), s.Now().Add(time.Minute))
}
