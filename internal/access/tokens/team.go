package tokens

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// NoSuchTeam is all that someone outside a team learns of it.
func NoSuchTeam() error { return problem.NotFound("There is no such team, or you are not in it.") }

// TeamDisabled refuses to act for a team that an operator has shut.
func TeamDisabled() error {
	return problem.New(http.StatusForbidden, "TEAM_DISABLED", "This team has been disabled.")
}

// RequireTeams refuses unless the operator has switched teams on.
func RequireTeams(settings config.Teams) error {
	if !settings.Enabled {
		return problem.New(http.StatusNotFound, "TEAMS_DISABLED", "This server has no teams: teams.enabled is off.")
	}
	return nil
}

// Membership returns a user's place in a team, which may be disabled.
func (t *Tokens) Membership(ctx context.Context, userID, teamID string) (storage.Membership, error) {
	if err := RequireTeams(t.deps.Teams); err != nil {
		return storage.Membership{}, err
	}
	membership, err := t.deps.Store.Teams.Membership(ctx, teamID, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return membership, NoSuchTeam()
	}
	return membership, err
}

// Choices lists the teams that a client may let a user act for.
func (t *Tokens) Choices(ctx context.Context, userID string, client *storage.Client) ([]storage.Membership, error) {
	if !t.deps.Teams.Enabled || !client.Teams {
		return nil, nil
	}
	all, err := t.deps.Store.Teams.Of(ctx, userID)
	return slices.DeleteFunc(all, func(membership storage.Membership) bool { return membership.Team.Disabled }), err
}

// epoch is what a holder's grants and tokens must name. That of a member ends with the membership, for good,
// and is no client's, so a node that knows nothing of teams takes none of them for the user's own.
func (h Holder) epoch() string {
	if h.Member == nil {
		return h.Client.Epoch
	}
	return h.Client.Epoch + "/" + h.Team.Epoch + h.Member.Epoch
}

// NewGrant returns a grant that has not been stored yet, for a holder from Admit.
func (t *Tokens) NewGrant(holder Holder, session *storage.Session, scopes, audience []string) *storage.Grant {
	grant := t.deps.Grants.New(session, holder.Client, scopes, audience)
	grant.TeamID, grant.ClientEpoch = holder.TeamID(), holder.epoch()
	return grant
}

// membershipLookup reads the team that a token acts for, if it names one.
type membershipLookup struct {
	team   storage.AccountLookup
	member *docstore.Lookup[storage.Member]
}

func (t *Tokens) lookupMembership(entries []docstore.Entry, teamID, userID string) (membershipLookup, []docstore.Entry) {
	if teamID == "" {
		return membershipLookup{}, entries
	}
	members := t.deps.Store.Teams.Members
	lookup := membershipLookup{team: t.deps.Store.Accounts.Lookup(teamID), member: members.Lookup(members.ID(teamID, userID))}
	return lookup, append(entries, lookup.team.Entry(), lookup.member)
}

// membership is zero unless it is live, and the holder's epoch then fits none of the team's tokens.
func (l membershipLookup) membership() storage.Membership {
	if l.member == nil || l.member.Record == nil || !l.team.Enabled() {
		return storage.Membership{}
	}
	return storage.Membership{Team: l.team.Team(), Member: l.member.Record}
}

// payer is the team that is acted for, or else the user.
func (l membershipLookup) payer(teamID, userID string, user storage.AccountLookup) (string, storage.AccountLookup) {
	if teamID != "" {
		return teamID, l.team
	}
	return userID, user
}
