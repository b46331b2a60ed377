package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// SetDisabled bans a user, which ends their sessions for good, or lets them back in.
func (a *Accounts) SetDisabled(ctx context.Context, actor storage.Actor, userID string, disabled bool) (*storage.User, error) {
	ctx = context.WithoutCancel(ctx)
	user, err := a.change(ctx, userID, func(user *storage.User) { user.Disabled = disabled || user.Deleted })
	if err != nil {
		return nil, err
	}
	event := audit.Event{Type: "user.enabled", Actor: actor, UserID: userID}
	if disabled {
		event.Type = "user.disabled"
		if err := a.endAccess(ctx, actor, userID); err != nil {
			return nil, err
		}
	}
	a.audit.Record(ctx, event)
	return user, nil
}

func (a *Accounts) endAccess(ctx context.Context, actor storage.Actor, userID string) error {
	_, err := a.sessions.EndAll(ctx, storage.ReasonAdminAction, actor, userID)
	for _, holding := range a.holdings {
		if err == nil && holding.Disable != nil {
			err = holding.Disable(ctx, userID)
		}
	}
	return err
}

// SetRole makes a user an admin, or takes that away.
func (a *Accounts) SetRole(ctx context.Context, actor storage.Actor, userID string, role storage.Role) (*storage.User, error) {
	if err := accounts.CheckRole(role); err != nil {
		return nil, err
	}
	user, err := a.change(context.WithoutCancel(ctx), userID, func(user *storage.User) { user.Role = role })
	if err != nil {
		return nil, err
	}
	a.audit.Record(ctx, audit.Event{Type: "user.role_changed", Actor: actor, UserID: userID, Detail: string(role)})
	return user, nil
}

func isActiveAdmin(user *storage.User) bool { return user.Role == storage.RoleAdmin && !user.Disabled }

// HasAdmin reports whether any admin other than exceptID can sign in.
func (a *Accounts) HasAdmin(ctx context.Context, exceptID string) (bool, error) {
	for admin, err := range a.users.Each(ctx, a.users.ByRole.Where(string(storage.RoleAdmin))) {
		if err != nil {
			return false, fmt.Errorf("list admins: %w", err)
		}
		if admin.ID != exceptID && isActiveAdmin(admin) {
			return true, nil
		}
	}
	return false, nil
}

var errAdminLeaving = errors.New("the change removes an admin")

// change edits a user, unless that would leave the server without an admin.
func (a *Accounts) change(ctx context.Context, userID string, edit func(*storage.User)) (*storage.User, error) {
	user, err := a.users.Update(ctx, userID, func(user *storage.User) error {
		wasAdmin := isActiveAdmin(user)
		if edit(user); wasAdmin && !isActiveAdmin(user) {
			return errAdminLeaving
		}
		return nil
	})
	if errors.Is(err, errAdminLeaving) {
		user, err = a.removeAdmin(ctx, userID, edit)
	}
	return user, noSuchUserIfMissing(err)
}

func noSuchUserIfMissing(err error) error {
	if errors.Is(err, docstore.ErrNotFound) {
		return problem.NotFound("There is no such user.")
	}
	return err
}

// removeAdmin holds a lock, or two admins could each remove the other.
func (a *Accounts) removeAdmin(ctx context.Context, userID string, edit func(*storage.User)) (*storage.User, error) {
	release, err := a.locks.Acquire(ctx, "admins")
	if err != nil {
		return nil, err
	}
	defer release()
	another, err := a.HasAdmin(ctx, userID)
	if err != nil {
		return nil, err
	}
	if !another {
		return nil, problem.New(http.StatusConflict, "LAST_ADMIN", "This is the only admin. Make another user an admin first.")
	}
	return a.users.Update(ctx, userID, func(user *storage.User) error {
		edit(user)
		return nil
	})
}
