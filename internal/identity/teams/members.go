package teams

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/paging"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Problem codes.
const (
	CodeLastOwner        = "LAST_OWNER"
	CodeTeamFull         = "TEAM_FULL"
	CodeAlreadyMember    = "ALREADY_MEMBER"
	CodeEmailNotVerified = "EMAIL_NOT_VERIFIED"
)

// Member is a member as the team sees them.
type Member struct {
	UserID   string           `json:"userId"`
	Email    string           `json:"email"`
	Name     string           `json:"name"`
	Role     storage.TeamRole `json:"role"`
	JoinedAt time.Time        `json:"joinedAt"`
}

// Members returns a page of the members, in the order in which they joined.
func (h *Handle) Members(ctx context.Context, page paging.Paging) (paging.List[Member], error) {
	members := h.teams.store.Members
	query, err := page.Apply(members.ByTeam.Where(h.team.ID))
	if err = cmp.Or(h.require(ctx, storage.TeamMember), err); err != nil {
		return paging.List[Member]{}, err
	}
	found, err := members.List(ctx, query)
	if err != nil {
		return paging.List[Member]{}, err
	}
	shown, err := h.teams.describeMembers(ctx, found.Records...)
	return paging.List[Member]{Items: shown, Next: found.Next}, err
}

func (h *Handle) allMembers(ctx context.Context) ([]Member, error) {
	members := h.teams.store.Members
	all, err := members.All(ctx, members.ByTeam.Where(h.team.ID))
	if err != nil {
		return nil, fmt.Errorf("list members: %w", err)
	}
	return h.teams.describeMembers(ctx, all...)
}

// Member returns one of the members.
func (h *Handle) Member(ctx context.Context, userID string) (Member, error) {
	if err := h.require(ctx, storage.TeamMember); err != nil {
		return Member{}, err
	}
	member, err := h.teams.member(ctx, h.team.ID, userID)
	if err != nil {
		return Member{}, err
	}
	return h.teams.describeMember(ctx, member)
}

func (t *Teams) describeMember(ctx context.Context, member *storage.Member) (Member, error) {
	shown := Member{UserID: member.UserID, Role: member.Role, JoinedAt: member.JoinedAt}
	user, err := t.deps.Store.Accounts.Get(ctx, member.UserID)
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return Member{}, fmt.Errorf("read a member's user: %w", err)
	}
	shown.Email, shown.Name = user.Email, user.Name
	return shown, nil
}

func (t *Teams) describeMembers(ctx context.Context, members ...*storage.Member) ([]Member, error) {
	shown := make([]Member, len(members))
	reads, ctx := errgroup.WithContext(ctx)
	reads.SetLimit(8)
	for i, member := range members {
		reads.Go(func() (err error) {
			shown[i], err = t.describeMember(ctx, member)
			return err
		})
	}
	err := reads.Wait()
	return shown, err
}

func (t *Teams) member(ctx context.Context, teamID, userID string) (*storage.Member, error) {
	member, err := t.store.Members.Get(ctx, t.store.Members.ID(teamID, userID))
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.NotFound("The team has no such member.")
	}
	if err != nil {
		return nil, fmt.Errorf("read a member: %w", err)
	}
	return member, nil
}

func checkRole(role storage.TeamRole) error {
	if !slices.Contains(storage.TeamRoles(), role) {
		return problem.Invalid("role", "The role must be owner, admin or member.")
	}
	return nil
}

// mayGive refuses a role above the holder's own. One that can let others in needs a recent sign-in.
func (h *Handle) mayGive(ctx context.Context, role storage.TeamRole) error {
	if err := checkRole(role); err != nil || role == storage.TeamMember {
		return err
	}
	return h.requireDanger(ctx, role)
}

// Add puts a user into the team without an invitation. Only an operator may.
func (h *Handle) Add(ctx context.Context, userID string, role storage.TeamRole) (Member, error) {
	if err := cmp.Or(h.requireOperator(), checkRole(role), h.permitDanger(ctx)); err != nil {
		return Member{}, err
	}
	joined, err := h.teams.join(ctx, h.actor, h.team.ID, userID, role, func(context.Context, *storage.User) error { return nil })
	if err != nil {
		return Member{}, err
	}
	return h.teams.describeMember(ctx, joined.Member)
}

// join adds a user whom admit lets in, if the team has room.
func (t *Teams) join(ctx context.Context, actor storage.Actor, teamID, userID string, role storage.TeamRole, admit func(context.Context, *storage.User) error) (joined storage.Membership, err error) {
	err = t.joining(ctx, userID, func(ctx context.Context, user *storage.User) error {
		return t.locked(ctx, teamID, func(ctx context.Context, team *storage.Team) error {
			if err := cmp.Or(admit(ctx, user), t.requireOutsider(ctx, team.ID, user.ID), t.requireRoom(ctx, team.ID)); err != nil {
				return err
			}
			return t.deps.Billing.Stripe.Recount(ctx, team.ID, func() (err error) {
				// First, so that no link is left with which to come back after a removal.
				if err := t.dropInvitations(ctx, team.ID, user.Email); err != nil {
					return err
				}
				if joined.Member, err = t.insertMember(ctx, team.ID, user.ID, role); err != nil {
					return err
				}
				joined.Team = team
				t.deps.Audit.Record(ctx, audit.Event{Type: "team.member_added", Actor: actor, UserID: team.ID, Detail: user.ID + " as " + string(role)})
				return nil
			})
		})
	})
	return joined, err
}

func (t *Teams) requireOutsider(ctx context.Context, teamID, userID string) error {
	_, err := t.member(ctx, teamID, userID)
	if problem.IsRefusal(err) {
		return nil
	}
	return cmp.Or(err, error(problem.New(http.StatusConflict, CodeAlreadyMember, "This person is in the team already.")))
}

func (t *Teams) requireRoom(ctx context.Context, teamID string) error {
	standing, err := t.deps.Billing.Standing(ctx, teamID, false)
	if err != nil {
		return err
	}
	size, err := t.store.Size(ctx, teamID)
	if most := cmp.Or(standing.MaxMembers, storage.MaxTeamSize); err == nil && size >= int64(most) {
		return problem.New(http.StatusConflict, CodeTeamFull, "The team is full: its limit on members is {most}. An owner can make room, or change its plan.", "most", most)
	}
	return err
}

func (t *Teams) insertMember(ctx context.Context, teamID, userID string, role storage.TeamRole) (*storage.Member, error) {
	member := &storage.Member{TeamID: teamID, UserID: userID, Role: role, Epoch: newEpoch(), JoinedAt: t.deps.Now()}
	member.ID = t.store.Members.ID(teamID, userID)
	if err := t.store.Members.Insert(ctx, member); err != nil {
		return nil, fmt.Errorf("store a member: %w", err)
	}
	return member, nil
}

func newEpoch() string { return rand.Text()[:10] }

// SetRole changes the role of a member who is not above the holder, to one that is not either.
func (h *Handle) SetRole(ctx context.Context, userID string, role storage.TeamRole) (Member, error) {
	var changed *storage.Member
	err := h.change(ctx, storage.TeamAdmin, func(ctx context.Context, h *Handle) error {
		member, err := h.teams.member(ctx, h.team.ID, userID)
		if err != nil {
			return err
		}
		if err := cmp.Or(checkRole(role), h.require(ctx, member.Role)); err != nil {
			return err
		}
		if member.Role.Covers(role) {
			err = h.teams.keepAnOwner(ctx, member, role)
		} else {
			err = h.mayGive(ctx, role)
		}
		if err == nil {
			changed, err = h.setRole(ctx, member, role)
		}
		return err
	})
	if err != nil {
		return Member{}, err
	}
	return h.teams.describeMember(ctx, changed)
}

// setRole also reaches the caches for a role that is that way already, in case an earlier try did not.
func (h *Handle) setRole(ctx context.Context, member *storage.Member, role storage.TeamRole) (*storage.Member, error) {
	changed, err := h.teams.store.Members.Update(ctx, member.ID, func(stored *storage.Member) error {
		stored.Role = role
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("change a member's role: %w", err)
	}
	if member.Role != role {
		h.record(ctx, "team.role_changed", member.UserID+" to "+string(role))
	}
	return changed, nil
}

// keepAnOwner refuses to give the last owner another role, or none.
func (t *Teams) keepAnOwner(ctx context.Context, member *storage.Member, role storage.TeamRole) error {
	if member.Role != storage.TeamOwner || role == storage.TeamOwner {
		return nil
	}
	other, err := t.eldest(ctx, member, storage.TeamOwner)
	if err == nil && other == nil {
		return problem.New(http.StatusConflict, CodeLastOwner, "This is the team's only owner. Make another member an owner first, or delete the team.")
	}
	return err
}

// eldest returns who of a member's fellows has been in the team longest, has a role, and can sign in; or nil.
func (t *Teams) eldest(ctx context.Context, besides *storage.Member, role storage.TeamRole) (*storage.User, error) {
	for fellow, err := range t.store.Members.Each(ctx, t.store.Members.ByRole.Where(besides.TeamID, string(role))) {
		if err != nil {
			return nil, fmt.Errorf("list members: %w", err)
		}
		user, err := t.deps.Store.Users.Get(ctx, fellow.UserID)
		if err != nil && !errors.Is(err, docstore.ErrNotFound) {
			return nil, fmt.Errorf("read a member's user: %w", err)
		}
		if err == nil && !user.Disabled && user.ID != besides.UserID {
			return user, nil
		}
	}
	return nil, nil
}
