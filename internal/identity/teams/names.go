package teams

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// The kinds of Name. Each is a message that the templates have too.
const (
	KindMember = "Member"
	KindKey    = "API key"
	KindApp    = "API app"
)

// Name is what people know a member, a key or an app as.
type Name struct{ Text, Kind string }

// Names reads the IDs in a team's usage and activity.
type Names struct {
	handle *Handle
	known  map[string]Name
}

// Names is for any member, as they may all see who has used what.
func (h *Handle) Names(ctx context.Context) (Names, error) {
	if err := h.require(ctx, storage.TeamMember); err != nil {
		return Names{}, err
	}
	keys, keysErr := h.teams.deps.Keys.Of(ctx, h.team.ID)
	apps, appsErr := h.teams.deps.Apps.Of(ctx, h.team.ID)
	names := Names{handle: h, known: map[string]Name{}}
	for _, key := range keys {
		names.known[key.ID] = Name{key.Name, KindKey}
	}
	for _, app := range apps {
		names.known[app.ID] = Name{app.Name, KindApp}
	}
	return names, cmp.Or(keysErr, appsErr)
}

// Of names only what is in the team now: a service can report usage for any ID, and must not have strangers named by that.
func (n Names) Of(ctx context.Context, id string) (name Name, found bool, err error) {
	if name, found = n.known[id]; found {
		return name, true, nil
	}
	member, err := n.handle.Member(ctx, id)
	if problem.Has(err, problem.CodeNotFound) {
		return Name{}, false, nil
	}
	return Name{cmp.Or(member.Email, member.Name), KindMember}, err == nil, err
}

// InActivity names a user whom the team's Activity names, though they have left. It gives "" for one who has been deleted.
func (n Names) InActivity(ctx context.Context, userID string) (string, error) {
	if err := n.handle.require(ctx, storage.TeamOwner); err != nil {
		return "", err
	}
	user, err := n.handle.teams.deps.Store.Users.Cached(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) || err == nil && user.Deleted {
		return "", nil
	}
	if err != nil {
		return "", fmt.Errorf("read a member's user: %w", err)
	}
	return cmp.Or(user.Email, user.Name), nil
}
