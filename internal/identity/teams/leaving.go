package teams

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Known is those of a team's credentials whose secrets one person has been shown. They outlast the person's leaving.
type Known struct {
	APIKeys []apikeys.Key     `json:"apiKeys"`
	Apps    []selfservice.App `json:"apps"`
}

// KnownTo returns what a member, or a former one, has made or rolled, unless it has been rolled since.
func (h *Handle) KnownTo(ctx context.Context, userID string) (Known, error) {
	if err := h.require(ctx, storage.TeamAdmin); err != nil {
		return Known{}, err
	}
	keys, keysErr := h.teams.deps.Keys.Of(ctx, h.team.ID)
	apps, appsErr := h.teams.deps.Apps.Of(ctx, h.team.ID)
	return Known{
		APIKeys: slices.DeleteFunc(keys, func(key apikeys.Key) bool { return key.Expired || !slices.Contains(key.KnownTo, userID) }),
		Apps:    slices.DeleteFunc(apps, func(app selfservice.App) bool { return !slices.Contains(app.KnownTo, userID) }),
	}, cmp.Or(keysErr, appsErr)
}

// IsHolder reports whether a user is the very member who holds the handle.
func (h *Handle) IsHolder(userID string) bool { return h.caller != nil && h.caller.User.ID == userID }

// Remove takes a member out, which ends their tokens for the team on every node. Anyone may leave, and the last to do so deletes the team.
func (h *Handle) Remove(ctx context.Context, userID string) error {
	role := storage.TeamAdmin
	if h.IsHolder(userID) {
		role = ""
	}
	return h.change(ctx, role, func(ctx context.Context, h *Handle) error {
		t := h.teams
		member, err := t.member(ctx, h.team.ID, userID)
		if problem.IsRefusal(err) {
			// An earlier try may have stopped before it reached the caches.
			return cmp.Or(t.store.Members.Settle(ctx, t.store.Members.ID(h.team.ID, userID)), err)
		}
		if err == nil && role != "" {
			err = h.require(ctx, member.Role)
		}
		if err != nil {
			return err
		}
		alone, err := t.mayLeave(ctx, member)
		if err == nil && alone {
			err = h.permitDanger(ctx)
		}
		if err == nil && alone && role != "" {
			err = t.keepAnOwner(ctx, member, "") // an operator who means to delete the team says so
		}
		if err != nil {
			return err
		}
		return h.depart(ctx, member)
	})
}

// mayLeave refuses the last owner, unless they are alone.
func (t *Teams) mayLeave(ctx context.Context, member *storage.Member) (alone bool, err error) {
	size, err := t.store.Size(ctx, member.TeamID)
	if err != nil || size <= 1 {
		return err == nil, err
	}
	return false, t.keepAnOwner(ctx, member, "")
}

// depart needs the team's lock. It leaves the team with an owner and a sponsor, or else deletes it.
func (h *Handle) depart(ctx context.Context, member *storage.Member) error {
	t := h.teams
	leaver, err := t.deps.Store.Accounts.Get(ctx, member.UserID)
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return fmt.Errorf("read a member's user: %w", err)
	}
	getsBills := leaver.Email != "" && mailbox.Key(h.team.BillingEmail) == mailbox.Key(leaver.Email)
	if member.Role == storage.TeamOwner || member.UserID == h.team.SponsorID || getsBills {
		heir, err := h.findHeir(ctx, member)
		if err != nil {
			return err
		}
		if heir == nil {
			return h.condemn(ctx)
		}
		if err := h.handOver(ctx, member, heir, getsBills); err != nil {
			return err
		}
	}
	return t.deps.Billing.Stripe.Recount(ctx, h.team.ID, func() error {
		if _, err := t.store.Members.Take(ctx, member.ID); err != nil {
			return fmt.Errorf("remove a member: %w", err)
		}
		h.record(ctx, "team.member_removed", member.UserID)
		return nil
	})
}

// findHeir returns the owner who takes a member's place, or nil if nobody else is in the team. If all other owners have been
// disabled since the rule on the last one was applied, it makes an owner of the next in rank.
func (h *Handle) findHeir(ctx context.Context, leaving *storage.Member) (*storage.User, error) {
	t := h.teams
	if heir, err := t.eldest(ctx, leaving, storage.TeamOwner); heir != nil || err != nil {
		return heir, err
	}
	for _, role := range slices.Backward(storage.TeamRoles()) {
		for fellow, err := range t.store.Members.Each(ctx, t.store.Members.ByRole.Where(h.team.ID, string(role))) {
			if err != nil {
				return nil, fmt.Errorf("list members: %w", err)
			}
			heir, err := t.deps.Store.Users.Get(ctx, fellow.UserID)
			if errors.Is(err, docstore.ErrNotFound) || fellow.ID == leaving.ID {
				continue
			}
			if err == nil {
				_, err = h.setRole(ctx, fellow, storage.TeamOwner)
			}
			return heir, err
		}
	}
	return nil, nil
}

// handOver moves to an heir what the team has had from a member: the default plan, and the address for its bills.
func (h *Handle) handOver(ctx context.Context, leaving *storage.Member, heir *storage.User, withBills bool) error {
	isSponsor := h.team.SponsorID == leaving.UserID
	change := func() error {
		_, err := h.teams.store.Update(ctx, h.team.ID, func(team *storage.Team) error {
			outcome := docstore.ErrUnchanged
			if team.SponsorID == leaving.UserID {
				team.SponsorID, team.FreeSince, team.Handovers, outcome = heir.ID, heir.Account().FreeSince, team.Handovers+1, nil
			}
			if withBills {
				team.BillingEmail, outcome = heir.Email, nil
			}
			return outcome
		})
		if err != nil {
			return fmt.Errorf("hand a team over: %w", err)
		}
		return nil
	}
	if isSponsor {
		return h.teams.deps.Billing.Stripe.HandOver(ctx, h.team.ID, change)
	}
	return change()
}

// Holding is a user's part in teams.
func (t *Teams) Holding() users.Holding {
	return users.Holding{
		Name: "teams", Export: func(ctx context.Context, userID string) (any, error) { return t.Of(ctx, userID) },
		AroundDeletion: t.aroundDeletion, Erase: t.leaveAll,
	}
}

// aroundDeletion refuses the last owner of a team that has other members. It holds all the user's teams still until they have left them.
func (t *Teams) aroundDeletion(ctx context.Context, userID string, mark func() error) error {
	return t.withAllOf(ctx, userID, func(memberships []storage.Membership) error {
		for _, membership := range memberships {
			if _, err := t.mayLeave(ctx, membership.Member); problem.Has(err, CodeLastOwner) {
				return problem.New(http.StatusConflict, CodeLastOwner,
					"This account is the only owner of the team “{team}”. Make another member an owner first, or delete the team.", "team", membership.Team.Name)
			} else if err != nil {
				return err
			}
		}
		if err := mark(); err != nil {
			return err
		}
		return t.departAll(ctx, memberships)
	})
}

func (t *Teams) leaveAll(ctx context.Context, userID string) error {
	err := t.withAllOf(ctx, userID, func(memberships []storage.Membership) error { return t.departAll(ctx, memberships) })
	if err != nil {
		return err
	}
	// What is left belongs to no team.
	return deleteAll(ctx, t.store.Members.Collection, t.store.Members.ByUser.Where(userID))
}

func (t *Teams) departAll(ctx context.Context, memberships []storage.Membership) (err error) {
	for _, membership := range memberships {
		err = errors.Join(err, t.Operate(membership.Team, storage.ActorSystem, nil).depart(ctx, membership.Member))
	}
	return err
}

// withAllOf runs work under the locks of a user and of all their teams, which it takes in one order.
func (t *Teams) withAllOf(ctx context.Context, userID string, work func([]storage.Membership) error) error {
	release, err := t.lockUser(ctx, userID)
	if err != nil {
		return err
	}
	defer release()
	memberships, err := t.store.Of(ctx, userID)
	if err != nil {
		return err
	}
	if len(memberships) > 0 {
		slices.SortFunc(memberships, func(a, b storage.Membership) int { return strings.Compare(a.Team.ID, b.Team.ID) })
		for _, membership := range memberships {
			release, err := t.lock(ctx, membership.Team.ID)
			if err != nil {
				return err
			}
			defer release()
		}
		if memberships, err = t.store.Of(ctx, userID); err != nil {
			return err
		}
	}
	return work(memberships)
}
