// Package lifecycle does what concerns a whole account, across all the features
// that keep something about it: exporting, disabling and deleting it.
package lifecycle

import (
	"context"
	"errors"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/queue"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

// Holding is what one feature keeps about a user.
type Holding struct {
	// Name is its key in the export.
	Name string
	// Export, if set, returns a value that encodes to JSON and holds no secret.
	Export func(ctx context.Context, userID string) (any, error)
	// Disable, if set, ends whatever of it must not come back when a disabled user is enabled again.
	Disable func(ctx context.Context, userID string) error
	// Erase, if set, removes it once the user is gone. It runs from the queue, again
	// and again until it succeeds, so it may call other services and must bear a repeat.
	Erase func(ctx context.Context, userID string) error
}

// Accounts exports, disables and deletes accounts.
type Accounts struct {
	users    storage.Users
	locks    storage.Locks
	sessions *sessions.Sessions
	audit    *audit.Log
	erasures queue.Topic[erasure]
	holdings []Holding
}

type erasure struct {
	UserID string `json:"userId"`
}

// New declares the erasure topic on jobs.
func New(users storage.Users, locks storage.Locks, sessions *sessions.Sessions, jobs *queue.Queue, log *audit.Log) *Accounts {
	accounts := &Accounts{users: users, locks: locks, sessions: sessions, audit: log}
	accounts.erasures = queue.NewTopic(jobs, "account-erasure", accounts.erase)
	return accounts
}

// Add registers a feature's holding. Call it while wiring.
func (a *Accounts) Add(holding Holding) { a.holdings = append(a.holdings, holding) }

// Export returns all that is kept about a user, by holding.
func (a *Accounts) Export(ctx context.Context, userID string) (map[string]any, error) {
	export := map[string]any{}
	for _, holding := range a.holdings {
		if holding.Export == nil {
			continue
		}
		var err error
		if export[holding.Name], err = holding.Export(ctx, userID); err != nil {
			return nil, fmt.Errorf("export %s: %w", holding.Name, err)
		}
	}
	return export, nil
}

// Delete ends an account at once, and leaves the rest of its data to the queue.
func (a *Accounts) Delete(ctx context.Context, actor storage.Actor, userID string) error {
	ctx = context.WithoutCancel(ctx)
	if err := a.condemn(ctx, userID); err != nil {
		return err
	}
	if err := a.remove(ctx, actor, userID); err != nil {
		return err
	}
	a.audit.Record(ctx, audit.Event{Type: "user.deleted", Actor: actor, UserID: userID})
	return nil
}

// condemn stores the job before it marks the user, so that no failure leaves an account
// that is shut but never erased. The lock keeps the job from looking in between.
func (a *Accounts) condemn(ctx context.Context, userID string) error {
	release, err := a.lockDeletion(ctx, userID)
	if err != nil {
		return err
	}
	defer release()
	if _, err := a.users.Get(ctx, userID); err != nil {
		return noSuchUserIfMissing(err)
	}
	if err := a.erasures.Enqueue(ctx, erasure{UserID: userID}); err != nil {
		return err
	}
	_, err = a.change(ctx, userID, func(user *storage.User) { user.Disabled, user.Deleted = true, true })
	return err
}

func (a *Accounts) lockDeletion(ctx context.Context, userID string) (release func(), err error) {
	return a.locks.Acquire(ctx, "deletion of "+userID)
}

func (a *Accounts) remove(ctx context.Context, actor storage.Actor, userID string) error {
	if _, err := a.sessions.EndAll(ctx, storage.ReasonManual, actor, userID); err != nil {
		return err
	}
	if err := a.noteDeleted(ctx, userID, false); err != nil {
		return err
	}
	if err := a.users.Delete(ctx, userID); err != nil {
		return fmt.Errorf("delete user: %w", err)
	}
	return nil
}

func (a *Accounts) erase(ctx context.Context, job erasure) error {
	release, err := a.lockDeletion(ctx, job.UserID)
	if err != nil {
		return err
	}
	user, err := a.users.Get(ctx, job.UserID)
	release()
	switch {
	case errors.Is(err, docstore.ErrNotFound):
	case err != nil:
		return err
	case !user.Deleted:
		return nil // the deletion did not go through, or the ID has since been imported again
	default:
		if err := a.remove(ctx, storage.ActorSystem, job.UserID); err != nil {
			return err
		}
	}
	var failures []error
	for _, holding := range a.holdings {
		if holding.Erase == nil {
			continue
		}
		if err := holding.Erase(ctx, job.UserID); err != nil {
			failures = append(failures, fmt.Errorf("erase %s: %w", holding.Name, err))
		}
	}
	if len(failures) > 0 {
		return errors.Join(failures...)
	}
	return a.noteDeleted(ctx, job.UserID, true)
}

// noteDeleted never takes erased back, as the job may have overtaken the request that queued it.
func (a *Accounts) noteDeleted(ctx context.Context, userID string, erased bool) error {
	_, err := a.users.Deleted.Upsert(ctx, userID, func(deleted *storage.DeletedUser) error {
		deleted.Erased = deleted.Erased || erased
		return nil
	})
	if err != nil {
		return fmt.Errorf("note a deletion: %w", err)
	}
	return nil
}
