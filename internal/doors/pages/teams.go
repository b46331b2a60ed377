package pages

import (
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	teamsPath = billing.TeamsPath
	// teamParameter names a team to a page that is not one of its own.
	teamParameter = "team"
)

func personalAccount() words.Text { return words.T("Personal account") }

func teamPath(teamID string) string { return teamsPath + "/" + teamID }

func asRole(role storage.TeamRole) guard.Need { return guard.Owner().As(role) }

// TeamArea returns the area of one team. Its menu takes from a user's own the pages that name a role, which any account has.
func TeamArea(own *web.Area) *web.Area {
	team, home := *own, teamPath(web.TeamVariable)
	team.ForTeams = true
	team.Menu = []web.MenuItem{{Path: home, Label: words.Mark("Overview")}, {Path: home + membersPart, Label: words.Mark("Members"), Need: asRole(storage.TeamMember)}}
	for _, item := range own.Menu {
		if item.Need.Role != "" {
			item.Path = home + strings.TrimPrefix(item.Path, own.Home())
			team.Menu = append(team.Menu, item)
		}
	}
	team.Menu = append(team.Menu, web.MenuItem{Path: home + activityPart, Label: words.Mark("Activity"), Need: asRole(storage.TeamOwner)})
	return &team
}

// Switcher returns an area's list of a visitor's accounts, which is empty for someone who is in no team.
func Switcher(service *teams.Teams) func(*web.Visit) ([]web.MenuItem, error) {
	return func(visit *web.Visit) ([]web.MenuItem, error) {
		if !service.Enabled() {
			return nil, nil
		}
		joined, err := service.List(visit.Context(), visit.Caller)
		if err != nil || len(joined) == 0 {
			return nil, err
		}
		items := []web.MenuItem{{Path: AccountPath, Label: visit.Say(personalAccount()), Current: visit.Team == nil}}
		for _, team := range joined {
			items = append(items, web.MenuItem{Path: teamPath(team.ID), Label: team.Name, Current: team.ID == visit.AccountID})
		}
		return append(items, web.MenuItem{Path: teamsPath, Label: visit.T("All teams…")}), nil
	}
}

// Teams is the list of a user's teams, and the pages that only a team has.
type Teams struct {
	Account, Team *web.Area
	Teams         *teams.Teams
}

// teamVisit is a member's visit to one of their team's pages.
type teamVisit struct {
	*web.Visit
	handle *teams.Handle
}

type teamRoutes = web.Routes[func(teamVisit) error]

type teamsPage struct {
	Teams    []teams.Team
	Verified bool
	// Name is what was typed, if it has been refused.
	Name string
}

// Mount adds the pages.
func (t *Teams) Mount() {
	own := t.Account.For(guard.Owner())
	own.Get(teamsPath, func(visit *web.Visit) error { return t.list(visit, nil) })
	own.Post(teamsPath, t.create)
	t.mountSettings()
	t.mountMembers()
	t.routesFor(asRole(storage.TeamOwner)).Get(t.Team.Home()+activityPart, teamVisit.showActivity)
}

func (t *Teams) routesFor(need guard.Need) teamRoutes {
	return web.Adapt(t.Team.For(need), func(handle func(teamVisit) error) func(*web.Visit) error {
		return func(visit *web.Visit) error {
			team, err := t.Teams.Open(visit.Context(), visit.Caller, visit.AccountID)
			if err != nil {
				return err
			}
			return handle(teamVisit{visit, team})
		}
	})
}

func (t *Teams) list(visit *web.Visit, refusal error) error {
	joined, err := t.Teams.List(visit.Context(), visit.Caller)
	if err != nil {
		return err
	}
	return visit.Refuse(refusal, "team/list", teamsPage{Teams: joined, Verified: visit.User.EmailVerified, Name: visit.Field("name")})
}

func (t *Teams) create(visit *web.Visit) error {
	team, err := t.Teams.Create(visit.Context(), visit.Caller, visit.Field("name"))
	if err != nil {
		return t.list(visit, err)
	}
	return visit.Done(teamPath(team.ID)+membersPart, visit.T("The team is ready. Invite its members here."))
}
