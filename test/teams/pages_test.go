package teams_test

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
)

const pageTeamPattern = "/account/teams/{teamId}"

// pageRoutes has the least role for each route under pageTeamPattern.
func pageRoutes() map[string]storage.TeamRole {
	const member, admin, owner = storage.TeamMember, storage.TeamAdmin, storage.TeamOwner
	return map[string]storage.TeamRole{
		"GET ": member, "GET /leave": member, "POST /leave": member, "GET /members": member, "GET /billing": member, "GET /billing/usage.csv": member,

		"POST /members/invitations": admin, "POST /members/invitations/{id}/withdraw": admin,
		"POST /members/{userId}/role": admin, "GET /members/{userId}/remove": admin, "POST /members/{userId}/remove": admin,
		"GET /api-keys": admin, "POST /api-keys": admin, "POST /api-keys/{keyId}/roll": admin, "POST /api-keys/{keyId}/revoke": admin,
		"GET /apps": admin, "POST /apps": admin, "POST /apps/{id}/secret": admin, "POST /apps/{id}/delete": admin,

		"POST ": owner, "POST /export": owner, "GET /delete": owner, "POST /delete": owner, "GET /activity": owner,
		"POST /billing/cap": owner, "POST /billing/checkout": owner, "POST /billing/portal": owner, "GET /billing/change": owner, "POST /billing/change": owner,
	}
}

// pageScene is a team that has one of everything.
type pageScene struct {
	pageSite
	team                 pageTeam
	owner, admin, member pagePerson
	key, app, invitation string
	secret               string
}

func pageSetScene(t *testing.T, name string) pageScene {
	t.Helper()
	s := pageScene{pageSite: pageStart(t, harness.Options{})}
	s.owner = s.person(t)
	s.team = s.newTeam(t, s.owner, name)
	s.admin, s.member = s.team.add(t, s.person(t), storage.TeamAdmin), s.team.add(t, s.person(t), storage.TeamMember)
	s.secret = s.admin.Open(t, s.team.home+"/api-keys").Submit(t, "Create key", "name", name).DOM.Find("#api-key").Text()
	s.admin.Open(t, s.team.home+"/apps").Submit(t, "Create app", "name", name)
	require.Equal(t, true, s.Check(t, s.secret, harness.Object{"meter": "calls"})["allowed"])
	s.invite(t, s.owner, s.team, pageAddress())
	known, err := s.team.KnownTo(t.Context(), s.admin.ID)
	require.NoError(t, err)
	open, err := s.team.Invitations(t.Context())
	require.NoError(t, err)
	s.key, s.app, s.invitation = known.APIKeys[0].ID, known.Apps[0].ID, open[0].ID
	return s
}

// request is a route of pageRoutes under a team's home, with the scene's IDs and a form that would be taken.
func (s pageScene) request(route, home string) harness.Request {
	method, path, _ := strings.Cut(route, " ")
	request := harness.Request{Method: method, URL: home + strings.NewReplacer(
		"/apps/{id}", "/apps/"+s.app, "{id}", s.invitation, "{keyId}", s.key, "{userId}", s.admin.ID,
	).Replace(path)}
	if method == http.MethodPost {
		request.Form = url.Values{
			"name": {"Taken"}, "email": {"taken@example.com"}, "billingEmail": {"taken@example.com"}, "role": {"member"},
			"confirm": {"delete"}, "price": {"price_seat"}, "meter": {"calls"}, "overlap": {"0s"},
		}
	}
	return request
}

func TestPagesKeepTeamsApart(t *testing.T) {
	t.Parallel()
	s := pageSetScene(t, "Secret Works")
	router, err := s.services.Router()
	require.NoError(t, err)
	var mounted []string
	for _, route := range router.Routes() {
		if rest, ok := strings.CutPrefix(route.Path, pageTeamPattern); ok && route.Method != http.MethodHead {
			mounted = append(mounted, route.Method+" "+rest)
		} else if !ok && strings.HasPrefix(route.Path, "/account/teams/") {
			t.Errorf("%s names its team in a way that this table misses", route.Path)
		}
	}
	require.ElementsMatch(t, mounted, slices.Collect(maps.Keys(pageRoutes())), "every page of a team is in pageRoutes")

	rival, removed := s.person(t), s.team.add(t, s.person(t), storage.TeamOwner)
	rivals := s.newTeam(t, rival, "Rivals")
	require.Equal(t, http.StatusOK, removed.Open(t, s.team.home).Status)
	s.owner.Open(t, s.team.home+"/members/"+removed.ID+"/remove").Submit(t, "Remove member")
	outsiders := map[string]pagePerson{"a stranger": s.person(t), "the owner of another team": rival, "a removed owner": removed}
	insiders := map[storage.TeamRole]pagePerson{storage.TeamMember: s.member, storage.TeamAdmin: s.admin, storage.TeamOwner: s.owner}
	before := s.owner.Open(t, s.team.home+"/activity").Text()

	for route, least := range pageRoutes() {
		request := s.request(route, s.team.home)
		assert.Equal(t, "/login", s.Browser().Do(t, request).URL.Path, "%s, for nobody", route)
		for who, outsider := range outsiders {
			page := outsider.Do(t, request)
			assert.Equal(t, http.StatusNotFound, page.Status, "%s, for %s", route, who)
			assert.NotContains(t, page.Body, "Secret Works", "%s, for %s", route, who)
		}
		for role, insider := range insiders {
			if !role.Covers(least) {
				assert.Equal(t, http.StatusForbidden, insider.Do(t, request).Status, "%s, for the role %s", route, role)
			} else if request.Method == http.MethodGet && route != "GET /billing/change" { // that needs a subscription
				assert.Equal(t, http.StatusOK, insider.Do(t, request).Status, "%s, for the role %s", route, role)
			}
		}
		if strings.Contains(route, "{") {
			page := rival.Do(t, s.request(route, rivals.home))
			assert.True(t, page.Status == http.StatusNotFound || request.Method == http.MethodGet, "%s reaches from one team into another: %d", route, page.Status)
			assert.NotContains(t, page.Body, "Secret Works", route)
			assert.NotContains(t, page.Body, s.admin.Email, route)
		}
	}
	pricing := "/pricing?team=" + s.team.ID()
	for who, outsider := range outsiders {
		assert.Equal(t, http.StatusNotFound, outsider.Open(t, pricing).Status, who)
	}
	assert.Equal(t, http.StatusForbidden, s.admin.Open(t, pricing).Status)
	assert.Equal(t, before, s.owner.Open(t, s.team.home+"/activity").Text(), "no refused request has changed anything")

	t.Run("each role is offered only what it may do", func(t *testing.T) {
		for role, insider := range insiders {
			for _, path := range []string{"", "/members", "/billing"} {
				for _, control := range insider.Open(t, s.team.home+path).DOM.Find(`a[href^="/"], form[action]`).EachIter() {
					if href, isLink := control.Attr("href"); isLink {
						assert.Equal(t, http.StatusOK, insider.Open(t, href).Status, "%s is offered %s", role, href)
					} else if action := control.AttrOr("action", ""); role == storage.TeamMember {
						assert.Equal(t, "/logout", action)
					}
				}
			}
		}
		assert.Zero(t, s.admin.Open(t, s.team.home+"/members").DOM.Find("option[value=owner]").Length())
	})
}

func TestPagesKeepATeamsNameAsText(t *testing.T) {
	t.Parallel()
	const name = `<img src=x onerror=alert(1)>"&`
	s := pageSetScene(t, name)
	isText := func(page *harness.Page) {
		t.Helper()
		assert.Contains(t, page.Text(), name, page.URL.Path)
		assert.NotContains(t, page.Body, "<img src=x", page.URL.Path)
		assert.Zero(t, page.DOM.Find("[onerror]").Length(), page.URL.Path)
	}
	for route := range pageRoutes() {
		if strings.HasPrefix(route, "GET") && !strings.HasPrefix(route, "GET /billing/") {
			isText(s.owner.Do(t, s.request(route, s.team.home)))
		}
	}
	assert.Equal(t, name, s.owner.Open(t, s.team.home).DOM.Find("#name").AttrOr("value", ""))
	chooser := harness.NewAuthorization(&harness.Client{ID: "chooser"})
	for _, path := range []string{"/account", "/account/teams", "/account/delete", "/pricing", chooser.Path()} {
		isText(s.owner.Open(t, path))
	}
	isText(s.member.Open(t, s.team.home+"/leave").Submit(t, "Leave team"))

	newcomer, email := s.Browser(), pageAddress()
	invitation := newcomer.Open(t, s.invite(t, s.owner, s.team, email))
	signUp := invitation.Follow(t, "Create an account")
	signUp.Submit(t, "Create account", "password", "a few unrelated words")
	confirm := newcomer.Open(t, s.box.Await(t, email, "Confirm").Link(t, "/signup/confirm"))
	for _, page := range []*harness.Page{invitation, invitation.Follow(t, "Sign in"), signUp, confirm, confirm.Submit(t, "Confirm and sign in")} {
		isText(page)
	}
}

func TestPagesManageATeam(t *testing.T) {
	t.Parallel()
	s := pageSetScene(t, "Acme")
	home := s.team.home

	refused := s.owner.Open(t, home).Submit(t, "Save", "name", "Acme Ltd", "billingEmail", "nonsense")
	assert.Equal(t, http.StatusBadRequest, refused.Status)
	saved := refused.Submit(t, "Save", "billingEmail", "bills@example.com")
	assert.Equal(t, "Acme Ltd", saved.DOM.Find("h1").Text(), "what was typed outlasts a refusal")
	assert.Contains(t, saved.Submit(t, "Export data").Body, s.member.Email)

	assert.Contains(t, s.owner.Open(t, home+"/leave").Submit(t, "Leave team").Text(), "only owner")
	solo := s.newTeam(t, s.owner, "Side project")
	deletion := s.owner.Open(t, "/account/delete")
	assert.Regexp(t, "deleted with it.*Side project.*another owner first.*Acme Ltd", strings.Join(strings.Fields(deletion.DOM.Find("main").Text()), " "))
	refused = deletion.Submit(t, "Delete my account", "confirm", "delete")
	assert.Equal(t, http.StatusConflict, refused.Status)
	assert.Contains(t, refused.DOM.Find("[role=alert]").Text(), "only owner of the team “Acme Ltd”")

	s.owner.Do(t, harness.Request{URL: home + "/members/" + s.member.ID + "/role", Form: url.Values{"role": {"admin"}}})
	s.owner.Open(t, home+"/members").Submit(t, "Withdraw")
	removal := s.owner.Open(t, home+"/members/"+s.admin.ID+"/remove").FormRequest(t, "Remove member")
	s.owner.Do(t, removal)
	left := s.owner.Do(t, removal)
	assert.Contains(t, left.Text(), "has been removed", "a second click is no error")
	assert.True(t, s.Active(t, s.secret), "the key outlives its maker")
	left = left.Submit(t, "New secret", "overlap", "24h").Follow(t, "I have copied it")
	assert.Contains(t, left.Text(), "Rolled The secret that they saw works until")
	for range 2 { // the key, and then the app
		left = left.Submit(t, "New secret", "overlap", "0s").Follow(t, "I have copied it")
	}
	assert.Contains(t, left.Text(), "Nothing is left to roll")
	assert.False(t, s.Active(t, s.secret))

	activity := s.owner.Open(t, home+"/activity").DOM.Find("main").Text()
	for _, sentence := range []string{
		s.owner.Email + " made the team “Acme”.", s.owner.Email + " removed " + s.admin.Email + ".", s.admin.Email + " made the API app “Acme”.",
		s.owner.Email + " changed the role of " + s.member.Email + " to admin.", "Tollgate added " + s.member.Email + " as member.",
	} {
		assert.Contains(t, activity, sentence)
	}
	assert.NotRegexp(t, "[0-9a-f]{8}-[0-9a-f]{4}", activity, "no raw ID")

	require.NoError(t, s.team.SetDisabled(t.Context(), true))
	overview := s.member.Open(t, home)
	assert.Contains(t, overview.Text(), "has been disabled")
	assert.Contains(t, overview.Follow(t, "Leave team").Submit(t, "Leave team").Text(), "You have left")

	asked := s.owner.Open(t, solo.home+"/delete").Submit(t, "Delete team", "confirm", "no")
	assert.Contains(t, asked.Submit(t, "Delete team", "confirm", "delete").Text(), "has been deleted")
	assert.Equal(t, http.StatusNotFound, s.owner.Open(t, solo.home).Status)
}

func TestPagesSellToATeam(t *testing.T) {
	t.Parallel()
	s := pageSetScene(t, "Acme")
	for _, member := range []string{s.member.ID, s.person(t).ID} {
		report := harness.Object{"subject": s.team.ID(), "member": member, "meter": "calls", "amount": 7, "idempotencyKey": member}
		s.Do(t, harness.Request{URL: "/api/usage", JSON: report, Bearer: s.ClientToken(t, harness.API())}).JSON(t, http.StatusOK)
	}
	usage := s.member.Open(t, s.team.home+"/billing")
	for _, row := range []string{s.member.Email + " Member7", "Acme API key1", "A former member or app 7"} {
		assert.Contains(t, usage.Text(), row)
	}
	assert.Contains(t, usage.Follow(t, "Download all as CSV").Body, ",calls,1,"+s.key)

	pricing := s.owner.Open(t, "/pricing").Follow(t, "Acme")
	assert.Contains(t, pricing.Text(), "$9 a month per member")
	assert.Contains(t, pricing.Text(), "Up to 5 team members")
	checkout := s.owner.Open(t, pricing.Submit(t, "Choose Seats").URL.String())
	back := s.owner.Open(t, checkout.DOM.Find("a[href*='/billing/return']").AttrOr("href", ""))
	assert.Equal(t, "/pricing?team="+s.team.ID(), back.URL.RequestURI())
	payment := checkout.FormRequest(t, "Pay and subscribe")
	payment.URL = checkout.URL.String()
	back = s.owner.Do(t, payment)
	assert.Equal(t, s.team.home+"/billing", back.URL.Path)
	assert.Equal(t, "Seats", back.DOM.Find("h2").First().Text())
	assert.Equal(t, "Free", s.owner.Open(t, "/account/billing").DOM.Find("h2").First().Text())

	link, err := s.services.Billing.Stripe.MakePurchaseLink(t.Context(), storage.ActorCLI, billing.PurchaseLink{Plan: "deal", AccountID: s.team.ID()})
	require.NoError(t, err)
	assert.Equal(t, http.StatusForbidden, s.admin.Open(t, link.URL).Status)
	change := s.Browser().Open(t, link.URL).Follow(t, "Sign in to choose Deal").SignIn(t, s.owner.User).Submit(t, "Switch to Deal")
	assert.Equal(t, s.team.home+"/billing/change", change.URL.Path)
	assert.Contains(t, change.Text(), "$7 a month per member")
	changed := change.Submit(t, change.DOM.Find("main form button").Text())
	assert.Equal(t, s.team.home+"/billing", changed.URL.Path)
	assert.Contains(t, changed.Text(), "is now Deal")

	assert.Equal(t, s.team.home+"/billing", changed.Submit(t, "Save cap", "cap", "2000").URL.Path)
	seen := s.member.Open(t, s.team.home+"/billing")
	assert.Contains(t, seen.Text(), "The owners have capped it at 2,000")
	assert.Zero(t, seen.DOM.Find("main form").Length())
	portal := s.owner.Open(t, changed.Submit(t, "Manage billing").URL.String())
	assert.Equal(t, s.team.home+"/billing", s.owner.Open(t, portal.DOM.Find("a[href*='/billing/return']").AttrOr("href", "")).URL.Path)
}

func TestPagesOfALongListOfMembers(t *testing.T) {
	t.Parallel()
	s := pageStart(t, harness.Options{})
	owner := s.person(t)
	team := s.newTeam(t, owner, "Acme")
	s.grant(t, team, "large")
	var last string
	for range 50 {
		user, err := s.services.Identity.Users.Create(t.Context(), users.NewUser{Email: pageAddress()})
		require.NoError(t, err)
		_, err = team.Add(t.Context(), user.ID, storage.TeamMember)
		require.NoError(t, err)
		last = user.Email
	}
	first := owner.Open(t, team.home+"/members")
	assert.NotContains(t, first.Text(), last)
	second := first.Follow(t, "Next page")
	saved := second.Submit(t, "Save role", "role", "admin")
	assert.Contains(t, saved.Text(), last+" now has the role admin")
	assert.Equal(t, second.URL, saved.URL, "the list stays at its page")
	assert.Contains(t, owner.Open(t, team.home+"/activity").Follow(t, "Next page").Text(), "made the team")
}

func TestPagesHaveNoTeamsUnlessSwitchedOn(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, harness.Options{})
	browser := server.Browser()
	assert.NotContains(t, browser.Open(t, "/account").SignIn(t, server.AddUser(t)).Text(), "Teams")
	for _, path := range []string{"/account/teams", "/account/teams/" + storage.NewTeamID(), "/invitation?token=x"} {
		assert.Equal(t, http.StatusNotFound, browser.Open(t, path).Status, path)
	}
}
