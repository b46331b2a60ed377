package guard

import (
	"context"
	"errors"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// CodeRoleRequired is the problem code of a member whose role is too low.
const CodeRoleRequired = "ROLE_REQUIRED"

// ForTeam returns the same person acting for one of their teams. To anyone else, the team is as good as not there.
func (c *Caller) ForTeam(ctx context.Context, teamID string) (*Caller, error) {
	if err := c.Require(ctx, Owner()); err != nil {
		return nil, err
	}
	membership, err := c.guard.Tokens.Membership(ctx, c.User.ID, teamID)
	if err != nil {
		return nil, err
	}
	acting := *c
	acting.AccountID, acting.Membership = teamID, membership
	return &acting, nil
}

// ForSelf returns the same caller, acting for their own account even if their token is for a team.
func (c *Caller) ForSelf() *Caller {
	if c.Member == nil {
		return c
	}
	acting := *c
	acting.AccountID, acting.Membership = c.User.ID, storage.Membership{}
	return &acting
}

func (c *Caller) checkTeam(need Need) error {
	switch {
	case c.Team == nil || need.Role == "" && !need.Plan:
		return nil
	case c.Team.Disabled:
		return tokens.TeamDisabled()
	case need.Role == "":
		return nil
	}
	return requireRole(c.Member, need.Role)
}

// requireRole refuses a member, who may be nil, of a lower role.
func requireRole(member *storage.Member, role storage.TeamRole) error {
	if member != nil && member.Role.Covers(role) {
		return nil
	}
	switch role {
	case storage.TeamOwner:
		return problem.New(http.StatusForbidden, CodeRoleRequired, "Only the team's owners may do this.")
	case storage.TeamAdmin:
		return problem.New(http.StatusForbidden, CodeRoleRequired, "Only the team's admins and owners may do this.")
	default:
		return problem.New(http.StatusForbidden, CodeRoleRequired, "Only the team's members may do this.")
	}
}

// Confirm asks the store itself whether a person's session, and their place in the team, still stand. Call it after
// storing something that will outlast them: whoever ended either just before cannot have seen that.
func (c *Caller) Confirm(ctx context.Context) error {
	err := c.guard.Sessions.Confirm(ctx, c.Session)
	if errors.Is(err, sessions.ErrSignedOut) {
		return problem.New(http.StatusForbidden, CodeSignInAgain, "Sign in again to make this change.")
	}
	if err != nil || c.Member == nil {
		return err
	}
	if _, err = c.guard.Teams.Members.Get(ctx, c.Member.ID); errors.Is(err, docstore.ErrNotFound) {
		return tokens.NoSuchTeam()
	}
	return err
}
