package storage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

const teamIDPrefix = "team_"

// MaxTeamSize is the most members that a team can have, whatever its plan.
const MaxTeamSize = 10_000

// NewTeamID returns a fresh ID for a team.
func NewTeamID() string { return teamIDPrefix + NewID() }

// IsTeamID reports whether an ID has the form of a team's, which no user's or client's may have.
func IsTeamID(id string) bool {
	rest, marked := strings.CutPrefix(id, teamIDPrefix)
	return marked && len(rest) == 36 && uuid.Validate(rest) == nil
}

// Team is an account that several users share.
type Team struct {
	docstore.Meta `bson:",inline"`
	Name          string `json:"name"`
	// NameKey is the name in lower case, for searching.
	NameKey      string `json:"nameKey"`
	BillingEmail string `json:"billingEmail"`
	// SellerData is what the API calls metadata.
	SellerData JSONText `json:"metadata,omitempty"`
	// SponsorID is the member whose default plan the team shares: its maker, or an owner once the maker has left.
	// FreeSince is when that plan began, and Handovers counts the earlier sponsors.
	SponsorID string    `json:"sponsorId"`
	FreeSince time.Time `json:"freeSince"`
	Handovers int       `json:"handovers,omitempty"`
	// Epoch is part of every member's grant. Replacing it ends them all.
	Epoch    string `json:"epoch,omitempty"`
	Disabled bool   `json:"disabled,omitempty"`
	// Deleted marks a disabled team whose removal has begun.
	Deleted   bool      `json:"deleted,omitempty"`
	CreatedAt time.Time `json:"createdAt"`

	Announced `bson:",inline"`
}

// TeamRole is what a member may do in a team.
type TeamRole string

// The roles in a team.
const (
	TeamMember TeamRole = "member"
	TeamAdmin  TeamRole = "admin"
	TeamOwner  TeamRole = "owner"
)

// TeamRoles lists them from the least to the highest.
func TeamRoles() []TeamRole { return []TeamRole{TeamMember, TeamAdmin, TeamOwner} }

// Covers reports whether a role may do all that another may. One that is unknown covers none, and is covered by none.
func (r TeamRole) Covers(other TeamRole) bool {
	needed := slices.Index(TeamRoles(), other)
	return needed >= 0 && slices.Index(TeamRoles(), r) >= needed
}

// Member is a user's place in a team. Its ID is Members.ID.
type Member struct {
	docstore.Meta `bson:",inline"`
	TeamID        string   `json:"teamId"`
	UserID        string   `json:"userId"`
	Role          TeamRole `json:"role"`
	// Epoch is random, so that nothing of an earlier membership comes back with a new one.
	Epoch    string    `json:"epoch"`
	JoinedAt time.Time `json:"joinedAt"`

	Announced `bson:",inline"`
}

// Members holds who is in which team.
type Members struct {
	docstore.Collection[Member]
	// ByTeam and ByUser order by the time of joining, as does ByRole, which takes a team and a role.
	ByTeam, ByUser, ByRole docstore.Index
}

// ID returns the ID of a user's membership. Team IDs hold no space.
func (Members) ID(teamID, userID string) string { return teamID + " " + userID }

// Membership is a team with one of its members. The zero value stands for a user's own account.
type Membership struct {
	Team   *Team
	Member *Member
}

// TeamID is empty for the zero value.
func (m Membership) TeamID() string {
	if m.Team == nil {
		return ""
	}
	return m.Team.ID
}

// Invitation offers a mailbox a place in a team. Its ID is the keyed hash of the mailed token.
type Invitation struct {
	docstore.Meta `bson:",inline"`
	TeamID        string `json:"teamId"`
	Email         string `json:"email"`
	// EmailKey is the same for all spellings of the mailbox.
	EmailKey string   `json:"emailKey"`
	Role     TeamRole `json:"role"`
	// InvitedBy is empty for an operator. InviterEpoch is that of their membership.
	InvitedBy    string    `json:"invitedBy,omitempty"`
	InviterEpoch string    `json:"inviterEpoch,omitempty"`
	CreatedAt    time.Time `json:"createdAt"`
}

// Invitations holds those that are open.
type Invitations struct {
	docstore.Collection[Invitation]
	// ByTeam takes an EmailKey as its second value.
	ByTeam docstore.Index
}

// AccountChoice is the account that a user last chose for a client. Its ID is that of their Consent.
type AccountChoice struct {
	docstore.Meta `bson:",inline"`
	UserID        string `json:"userId"`
	ClientID      string `json:"clientId"`
	// TeamID is empty for the user's own account.
	TeamID string `json:"teamId,omitempty"`
}

// AccountChoices holds one for each user and client.
type AccountChoices struct {
	docstore.Collection[AccountChoice]
	ByUser docstore.Index
}

// Teams holds the teams, and what ties users to them.
type Teams struct {
	docstore.Collection[Team]
	ByName, BySponsor docstore.Index
	Members           Members
	Invitations       Invitations
	Choices           AccountChoices
}

func declareTeams(db *docstore.DB) Teams {
	members := Members{ByTeam: timeIndex("teamId", "joinedAt"), ByUser: timeIndex("userId", "joinedAt"), ByRole: timeIndex("teamId", "role", "joinedAt")}
	members.Collection = docstore.Declare[Member](db, docstore.Schema{
		Table: "team_members", Caching: docstore.CachePresent, Indexes: []docstore.Index{members.ByTeam, members.ByUser, members.ByRole},
	})
	invitations := Invitations{ByTeam: index("teamId", "emailKey")}
	invitations.Collection = docstore.Declare[Invitation](db, docstore.Schema{Table: "team_invitations", Indexes: []docstore.Index{invitations.ByTeam}})
	choices := AccountChoices{ByUser: index("userId")}
	choices.Collection = docstore.Declare[AccountChoice](db, docstore.Schema{Table: "account_choices", Indexes: []docstore.Index{choices.ByUser}})
	teams := Teams{ByName: index("nameKey"), BySponsor: index("sponsorId"), Members: members, Invitations: invitations, Choices: choices}
	teams.Collection = docstore.Declare[Team](db, docstore.Schema{Table: "teams", Caching: docstore.CachePresent, Indexes: []docstore.Index{teams.ByName, teams.BySponsor}})
	return teams
}

// Membership reads a user's place in a team through the cache, or returns docstore.ErrNotFound.
func (t Teams) Membership(ctx context.Context, teamID, userID string) (Membership, error) {
	if !IsTeamID(teamID) {
		return Membership{}, docstore.ErrNotFound
	}
	member, err := t.Members.Cached(ctx, t.Members.ID(teamID, userID))
	if err != nil {
		return Membership{}, err
	}
	team, err := t.Cached(ctx, teamID)
	if err == nil && team.Deleted {
		err = docstore.ErrNotFound
	}
	if err != nil {
		return Membership{}, err
	}
	return Membership{Team: team, Member: member}, nil
}

// Of returns a user's memberships, the oldest first.
func (t Teams) Of(ctx context.Context, userID string) ([]Membership, error) {
	var all []Membership
	for member, err := range t.Members.Each(ctx, t.Members.ByUser.Where(userID)) {
		if err != nil {
			return nil, fmt.Errorf("list a user's teams: %w", err)
		}
		team, err := t.Cached(ctx, member.TeamID)
		if err != nil && !errors.Is(err, docstore.ErrNotFound) {
			return nil, fmt.Errorf("read a team: %w", err)
		}
		if err == nil && !team.Deleted {
			all = append(all, Membership{Team: team, Member: member})
		}
	}
	return all, nil
}

// Size counts a team's members.
func (t Teams) Size(ctx context.Context, teamID string) (int64, error) {
	size, err := t.Members.Count(ctx, t.Members.ByTeam.Where(teamID))
	if err != nil {
		return 0, fmt.Errorf("count a team's members: %w", err)
	}
	return size, nil
}

// Word names the role inside a sentence.
func (r TeamRole) Word() words.Text {
	switch r {
	case TeamOwner:
		return words.T("owner // a role, inside a sentence")
	case TeamAdmin:
		return words.T("admin // a role, inside a sentence")
	case TeamMember:
		return words.T("member // a role, inside a sentence")
	}
	return words.Verbatim(string(r))
}
