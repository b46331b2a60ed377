package browser

import (
	"net/http"

	"github.com/tollgate-id/tollgate/test/harness"
)

func teamSteps() []step {
	const teams, team = "/account/teams", "/account/teams/{teamId}"
	owning := func(path string) func(*scene) {
		return func(s *scene) { s.visit(teams + "/" + s.makeTeam(s.user) + path) }
	}
	withColleague := func(s *scene) {
		id, colleague := s.makeTeam(s.user), s.server.AddUser(s.t)
		token := s.invite(s.user, id, colleague.Email).Token(s.t, "/invitation")
		s.postAs(colleague, "/api/teams/invitations/accept", harness.Object{"token": token}, http.StatusOK)
		s.visit(teams + "/" + id + "/members")
	}
	return []step{
		{
			route: teams, arrange: visiting(teams), fill: typing("Team name", "Acme"), button: "Create team", done: "team is ready",
			made: counting(teams, "main li"),
		},
		{route: team, arrange: owning(""), fill: typing("Team name", "Acme Ltd"), button: "Save", done: "have been saved"},
		{route: team + "/delete", arrange: owning("/delete"), fill: typing("confirm", "delete"), button: "Delete team", done: "has been deleted", gone: true},
		{route: team + "/leave", arrange: owning("/leave"), button: "Leave and delete team", done: "You have left", gone: true},
		{
			route: team + "/members/invitations", arrange: owning("/members"), fill: typing("email", "invited@example.com"), button: "Send invitation", done: "on its way",
			made: func(s *scene) int {
				s.box.Await(s.t, "invited@example.com", "invited")
				return 1 + len(s.box.Unread("invited@example.com"))
			},
		},
		{
			route: team + "/members/invitations/{id}/withdraw", fill: unfolding("Withdraw"), button: "Withdraw", done: "has been withdrawn",
			arrange: func(s *scene) {
				id := s.makeTeam(s.user)
				s.invite(s.user, id, "withdrawn@example.com")
				s.visit(teams + "/" + id + "/members")
			},
		},
		{route: team + "/members/{userId}/role", arrange: owning("/members"), button: "Save role", done: "now has the role"},
		{
			route: team + "/members/{userId}/remove", button: "Remove member", done: "has been removed",
			arrange: func(s *scene) { withColleague(s); s.tab.Click("Remove") },
		},
		{
			route: "/invitation", button: "Join team", done: "You have joined", oneUse: true,
			arrange: func(s *scene) {
				owner := s.server.AddUser(s.t)
				s.visit("/account")
				s.tab.Open(s.invite(owner, s.makeTeam(owner), s.user.Email).Link(s.t, "/invitation"))
			},
		},
	}
}

func (s *scene) postAs(user harness.User, path string, input harness.Object, status int) harness.Object {
	return s.server.Call(s.t, harness.Request{URL: path, JSON: input, Bearer: s.server.Login(s.t, user).Access}).JSON(s.t, status)
}

func (s *scene) makeTeam(owner harness.User) (id string) {
	return s.postAs(owner, "/api/teams", harness.Object{"name": "Acme"}, http.StatusCreated).Child("team").Text("id")
}

func (s *scene) invite(owner harness.User, teamID, email string) harness.Mail {
	s.postAs(owner, "/api/teams/"+teamID+"/invitations", harness.Object{"email": email}, http.StatusCreated)
	return s.box.Await(s.t, email, "invited")
}
