package users

import (
	"context"
	"errors"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/storage"
)

// Lifecycle exports, disables and deletes users, across all the features that keep something about them.
type Lifecycle struct {
	users    storage.Users
	locks    storage.Locks
	sessions *sessions.Sessions
	trials   Trials
	rules    *Users
	notices  *notice.Notices
	audit    *audit.Log
	erasures queue.Topic[erasure]
	holdings Holdings
}

type erasure struct {
	UserID string `json:"userId"`
}

// NewLifecycle declares the erasure topic on jobs.
func NewLifecycle(users *Users, locks storage.Locks, sessions *sessions.Sessions, jobs *queue.Queue, notices *notice.Notices, log *audit.Log, holdings Holdings) *Lifecycle {
	lifecycle := &Lifecycle{users: users.Store, trials: users.Trials, rules: users, locks: locks, sessions: sessions, notices: notices, audit: log, holdings: holdings}
	lifecycle.erasures = queue.NewTopic(jobs, "account-erasure", lifecycle.erase)
	return lifecycle
}

// Delete removes a user at once, and leaves the rest of their data to the queue.
func (l *Lifecycle) Delete(ctx context.Context, actor storage.Actor, userID string) error {
	return l.delete(ctx, actor, userID, mail.Message{})
}

func (l *Lifecycle) delete(ctx context.Context, actor storage.Actor, userID string, farewell mail.Message) error {
	told := &notice.Notice{Event: audit.Event{Type: "user.deleted", Actor: actor, UserID: userID}, Mail: farewell}
	return l.notices.Around(ctx, told, func(ctx context.Context) error {
		if err := l.condemn(ctx, userID); err != nil {
			return err
		}
		return l.remove(ctx, actor, userID)
	})
}

// condemn stores the job before it marks the user, so that no failure leaves an account
// that is shut but never erased. The lock keeps the job from looking in between.
func (l *Lifecycle) condemn(ctx context.Context, userID string) error {
	release, err := l.lockDeletion(ctx, userID)
	if err != nil {
		return err
	}
	defer release()
	if _, err := l.users.Get(ctx, userID); err != nil {
		return noSuchUserIfMissing(err)
	}
	return l.holdings.aroundDeletion(ctx, userID, func() error {
		if err := l.erasures.Enqueue(ctx, erasure{UserID: userID}); err != nil {
			return err
		}
		_, err := l.change(ctx, userID, func(user *storage.User) { user.Disabled, user.Deleted = true, true })
		return err
	})
}

func (l *Lifecycle) lockDeletion(ctx context.Context, userID string) (release func(), err error) {
	return l.locks.Acquire(ctx, "deletion of "+userID)
}

func (l *Lifecycle) remove(ctx context.Context, actor storage.Actor, userID string) error {
	if _, err := l.sessions.EndAll(ctx, storage.ReasonManual, actor, userID); err != nil {
		return err
	}
	user, err := l.users.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil // the job has overtaken the request
	}
	if err == nil {
		err = l.trials.Leave(ctx, user, false)
	}
	if err != nil {
		return err
	}
	if err := l.noteDeleted(ctx, userID, false); err != nil {
		return err
	}
	if err := l.users.Delete(ctx, userID); err != nil {
		return fmt.Errorf("delete user: %w", err)
	}
	return nil
}

func (l *Lifecycle) erase(ctx context.Context, job erasure) error {
	release, err := l.lockDeletion(ctx, job.UserID)
	if err != nil {
		return err
	}
	user, err := l.users.Get(ctx, job.UserID)
	release()
	switch {
	case errors.Is(err, docstore.ErrNotFound):
	case err != nil:
		return err
	case !user.Deleted:
		return nil // the deletion did not go through, or the ID has since been imported again
	default:
		if err := l.remove(ctx, storage.ActorSystem, job.UserID); err != nil {
			return err
		}
	}
	if err := l.holdings.Erase(ctx, job.UserID); err != nil {
		return err
	}
	return l.noteDeleted(ctx, job.UserID, true)
}

// noteDeleted never takes erased back, as the job may have overtaken the request that queued it.
func (l *Lifecycle) noteDeleted(ctx context.Context, userID string, erased bool) error {
	_, err := l.users.Deleted.Upsert(ctx, userID, func(deleted *storage.DeletedUser) error {
		deleted.Erased = deleted.Erased || erased
		return nil
	})
	if err != nil {
		return fmt.Errorf("note a deletion: %w", err)
	}
	return nil
}
