// Package teams holds the rules for a team and its members. What a team pays for and holds is an account's, and has no rules of its own.
//
// Every change to a team is made under its lock. Whoever needs a user's lock too takes that first.
package teams

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	// MaxPerUser is how many teams one user can be in.
	MaxPerUser = 100
	maxName    = 100
)

// Dependencies are what Teams works with.
type Dependencies struct {
	Settings config.Teams
	Store    *storage.Store
	Billing  *billing.Service
	Keys     *apikeys.Keys
	Apps     *selfservice.Apps
	// Holdings are what the other features keep about an account.
	Holdings users.Holdings
	// Secrets keeps the tokens of invitations out of the store.
	Secrets keys.Hasher
	Mailer  *mail.Mailer
	// FrontEnd is the operator's own page for the invitations that the JSON API sends, if there is one.
	FrontEnd string
	SiteName string
	Queue    *queue.Queue
	Limiter  *ratelimit.Limiter
	Audit    *audit.Log
	Now      func() time.Time
}

// Teams is the service.
type Teams struct {
	deps     Dependencies
	store    storage.Teams
	erasures queue.Topic[string]
}

// New declares the topic of erasures.
func New(deps Dependencies) *Teams {
	t := &Teams{deps: deps, store: deps.Store.Teams}
	t.erasures = queue.NewTopic(deps.Queue, "team-erasure", t.erase)
	return t
}

// Enabled reports whether the operator has switched teams on.
func (t *Teams) Enabled() bool { return t.deps.Settings.Enabled }

// Team is a team as it is shown.
type Team struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Role is the caller's, and empty for an operator.
	Role storage.TeamRole `json:"role,omitempty"`
	// BillingEmail is shown to owners and operators, and Metadata to operators alone.
	BillingEmail string           `json:"billingEmail,omitempty"`
	Metadata     storage.JSONText `json:"metadata,omitempty"`
	// Members is counted only for a team that is shown by itself.
	Members   int64     `json:"memberCount,omitempty"`
	Disabled  bool      `json:"disabled"`
	CreatedAt time.Time `json:"createdAt"`
}

// Describe shows a team to a member or, if that is nil, to an operator.
func Describe(team *storage.Team, viewer *storage.Member) Team {
	shown := Team{ID: team.ID, Name: team.Name, Disabled: team.Disabled, CreatedAt: team.CreatedAt}
	if viewer == nil {
		shown.Metadata = team.SellerData
	} else {
		shown.Role = viewer.Role
	}
	if viewer == nil || viewer.Role == storage.TeamOwner {
		shown.BillingEmail = team.BillingEmail
	}
	return shown
}

// List returns the caller's teams, in the order in which they joined.
func (t *Teams) List(ctx context.Context, caller *guard.Caller) ([]Team, error) {
	if err := t.admit(ctx, caller); err != nil {
		return nil, err
	}
	return t.Of(ctx, caller.User.ID)
}

func (t *Teams) admit(ctx context.Context, caller *guard.Caller) error {
	return cmp.Or(caller.Require(ctx, guard.Owner()), tokens.RequireTeams(t.deps.Settings))
}

// Of returns a user's teams as they see them. It is never nil.
func (t *Teams) Of(ctx context.Context, userID string) ([]Team, error) {
	memberships, err := t.store.Of(ctx, userID)
	teams := make([]Team, len(memberships))
	for i, membership := range memberships {
		teams[i] = Describe(membership.Team, membership.Member)
	}
	return teams, err
}

// Create makes a team with the caller as its owner.
func (t *Teams) Create(ctx context.Context, caller *guard.Caller, name string) (Team, error) {
	if err := t.admit(ctx, caller); err != nil {
		return Team{}, err
	}
	if !caller.User.EmailVerified {
		return Team{}, problem.New(http.StatusForbidden, CodeEmailNotVerified, "Confirm your e-mail address before you make a team.")
	}
	if err := t.deps.Limiter.Take(ctx, ratelimit.Rule{Name: "team-create", Limit: 2 * MaxPerUser, Window: 24 * time.Hour}, caller.User.ID); err != nil {
		return Team{}, err
	}
	made, err := t.CreateFor(ctx, caller.Actor(), caller.User.ID, name)
	if err != nil {
		return Team{}, err
	}
	return Describe(made.Team, made.Member), nil
}

// CreateFor is Create for an operator, who names the owner.
func (t *Teams) CreateFor(ctx context.Context, actor storage.Actor, ownerID, typedName string) (made storage.Membership, err error) {
	name, err := normalizeName(typedName)
	if err = cmp.Or(tokens.RequireTeams(t.deps.Settings), err); err != nil {
		return made, err
	}
	err = t.joining(ctx, ownerID, func(ctx context.Context, owner *storage.User) error {
		if owner.Disabled {
			return problem.Invalid("owner", "A disabled user cannot be a team's only owner.")
		}
		made.Team = &storage.Team{
			Meta: docstore.Meta{ID: storage.NewTeamID()}, Name: name, NameKey: strings.ToLower(name), BillingEmail: owner.Email,
			SponsorID: owner.ID, FreeSince: owner.Account().FreeSince, CreatedAt: t.deps.Now(),
		}
		// The member first: without a team it counts for nothing, where a team without an owner would be there for good.
		if made.Member, err = t.insertMember(ctx, made.Team.ID, owner.ID, storage.TeamOwner); err != nil {
			return err
		}
		if err := t.store.Insert(ctx, made.Team); err != nil {
			return fmt.Errorf("store a team: %w", err)
		}
		t.deps.Audit.Record(ctx, audit.Event{Type: "team.created", Actor: actor, UserID: made.Team.ID, Detail: name})
		return nil
	})
	return made, err
}

func normalizeName(typed string) (string, error) {
	name, err := users.NormalizeName(typed)
	invisible := !strings.ContainsFunc(name, func(r rune) bool { return unicode.IsGraphic(r) && !unicode.IsSpace(r) })
	if err != nil || invisible || utf8.RuneCountInString(name) > maxName {
		return "", problem.Unfit("name", "Give the team a name: one line of up to {most} characters.", "most", maxName)
	}
	return name, nil
}

// joining runs join under the lock of a user who is there, and has room for one more team.
func (t *Teams) joining(ctx context.Context, userID string, join func(context.Context, *storage.User) error) error {
	ctx = context.WithoutCancel(ctx)
	release, err := t.lockUser(ctx, userID)
	if err != nil {
		return err
	}
	defer release()
	user, err := t.deps.Store.Users.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) || err == nil && user.Deleted {
		return problem.NotFound("There is no such user.")
	}
	if err != nil {
		return fmt.Errorf("read a user: %w", err)
	}
	memberships, err := t.store.Of(ctx, userID)
	if err != nil {
		return err
	}
	if len(memberships) >= MaxPerUser {
		return problem.New(http.StatusConflict, "TOO_MANY_TEAMS", "A user can be in at most {most} teams.", "most", MaxPerUser)
	}
	return join(ctx, user)
}

func (t *Teams) lockUser(ctx context.Context, userID string) (release func(), err error) {
	return t.deps.Store.Locks.Acquire(ctx, "teams of "+userID)
}

func (t *Teams) lock(ctx context.Context, teamID string) (release func(), err error) {
	return t.deps.Store.Locks.Acquire(ctx, "members of "+teamID)
}

// locked runs work on a team as the store has it, while no node changes it.
func (t *Teams) locked(ctx context.Context, teamID string, work func(context.Context, *storage.Team) error) error {
	ctx = context.WithoutCancel(ctx)
	release, err := t.lock(ctx, teamID)
	if err != nil {
		return err
	}
	defer release()
	team, err := t.Find(ctx, teamID)
	if err != nil {
		return err
	}
	return work(ctx, team)
}

// Find reads a team from the store, for an operator.
func (t *Teams) Find(ctx context.Context, id string) (*storage.Team, error) {
	team, err := t.store.Get(ctx, id)
	if errors.Is(err, docstore.ErrNotFound) || err == nil && team.Deleted {
		return nil, tokens.NoSuchTeam()
	}
	if err != nil {
		return nil, fmt.Errorf("read a team: %w", err)
	}
	return team, nil
}
