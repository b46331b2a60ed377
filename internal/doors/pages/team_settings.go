package pages

import (
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/storage"
)

type overviewPage struct {
	teams.Team
	Owns bool
	// Form is the settings, or what was typed for them if it has been refused.
	Form struct{ Name, BillingEmail string }
}

func (t *Teams) mountSettings() {
	home := t.Team.Home()
	// No role is named, so that a member can still see and leave a team that has been disabled.
	anyone := t.routesFor(guard.Owner())
	anyone.Get(home, func(v teamVisit) error { return v.showOverview(nil) })
	anyone.Get(home+"/leave", func(v teamVisit) error { return v.showAbout("team/leave", nil) })
	anyone.Post(home+"/leave", teamVisit.leave)

	owners := t.routesFor(asRole(storage.TeamOwner))
	owners.Post(home, teamVisit.edit)
	owners.Post(home+"/export", teamVisit.export)
	// So that the owner signs in again before typing anything.
	t.routesFor(asRole(storage.TeamOwner).Recently()).Get(home+"/delete", func(v teamVisit) error { return v.showAbout("team/delete", nil) })
	owners.Post(home+"/delete", teamVisit.delete)
}

func (v teamVisit) showOverview(refusal error) error {
	team, err := v.handle.Describe(v.Context())
	if err != nil {
		return err
	}
	page := overviewPage{Team: team, Owns: v.May(asRole(storage.TeamOwner))}
	page.Form.Name, page.Form.BillingEmail = team.Name, team.BillingEmail
	if refusal != nil {
		page.Form.Name, page.Form.BillingEmail = v.Field("name"), v.Field("billingEmail")
	}
	return v.Refuse(refusal, "team/overview", page)
}

// showAbout shows a page that takes the team.
func (v teamVisit) showAbout(name string, refusal error) error {
	team, err := v.handle.Describe(v.Context())
	if err != nil {
		return err
	}
	return v.Refuse(refusal, name, team)
}

func (v teamVisit) edit() error {
	if err := v.handle.Edit(v.Context(), teams.Change{Name: new(v.Field("name")), BillingEmail: new(v.Field("billingEmail"))}); err != nil {
		return v.showOverview(err)
	}
	return v.Done(v.Home(), v.T("The team's settings have been saved."))
}

func (v teamVisit) export() error {
	export, err := v.handle.Export(v.Context())
	if err != nil {
		return err
	}
	return downloadJSON(v.Visit, "team.json", export)
}

func (v teamVisit) delete() error {
	err := requireTypedDelete(v.Visit)
	if err == nil {
		err = v.handle.Delete(v.Context())
	}
	if err != nil {
		return v.showAbout("team/delete", err)
	}
	return v.Done(teamsPath, v.T("The team “{team}” has been deleted.", "team", v.Team.Name))
}

func (v teamVisit) leave() error {
	if err := v.handle.Remove(v.Context(), v.User.ID); err != nil {
		return v.showAbout("team/leave", err)
	}
	return v.Done(teamsPath, v.T("You have left the team “{team}”.", "team", v.Team.Name))
}
