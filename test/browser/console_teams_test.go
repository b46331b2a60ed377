package browser

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
)

func TestAnAdminManagesATeam(t *testing.T) {
	t.Parallel()
	const name = `<img src=x onerror=alert(1)>"&`
	tab := chrome.New(t)
	server := harness.Start(t, harness.Options{Config: "teams: {enabled: true}\n"})
	admin, owner, member := server.AddUser(t, "--admin"), server.AddUser(t, "--name", "Test Owner"), server.AddUser(t)
	tab.Open(server.URL + "/admin/plans")
	tab.SignIn(admin)
	tab.Press("Overage, limits, trials, teams and metadata")
	tab.Fill("plans[0].maxMembers", "5")
	tab.Inspect("admin-plans-teams")
	tab.Click("Save as a new version")

	tab.Click("Teams")
	tab.Click("Add a team")
	tab.Fill("Name", name)
	tab.Fill("Owner", "nobody@example.com")
	tab.Click("Create team")
	assert.Equal(t, name, tab.Value("Name"))
	tab.Inspect("admin-team-new")
	tab.Fill("Owner", owner.Email)
	tab.Click("Create team")
	id := strings.TrimPrefix(tab.URL().Path, "/admin/teams/")

	tab.Fill("person", member.Email)
	tab.Fill("Role of the new member", "admin")
	tab.Click("Add at once")
	tab.Fill("person", "invited@example.com")
	tab.Click("Invite")
	tab.Fill("Metadata", `{"region": "eu"}`)
	tab.Click("Store metadata")
	key := server.Call(t, harness.Request{URL: "/api/teams/" + id + "/api-keys", Bearer: server.Login(t, member).Access, JSON: harness.Object{"name": "Production"}}).
		JSON(t, http.StatusCreated).Child("apiKey").Text("secret")
	assert.Equal(t, "eu", server.Check(t, key, harness.Object{"meter": "requests", "amount": 400}).Child("teamMetadata")["region"])
	tab.Fill("Role of "+owner.Email, "member")
	tab.Click("Set role")
	for _, shown := range []string{"only owner", name, "Members: 2 of 5", "Invited as member"} {
		assert.Contains(t, tab.Text(), shown)
	}
	tab.Inspect("admin-team")
	tab.Confirm("Withdraw")
	tab.Press("Remove " + member.Email + "?")
	tab.Click("Remove")
	assert.Contains(t, tab.Text(), "Production")
	tab.Inspect("admin-team-removed")

	tab.Click("Back to " + name)
	tab.Click(owner.Email)
	tab.Inspect("admin-user-teams")
	tab.Click(name)
	tab.Confirm("Disable team")
	assert.Equal(t, false, server.Check(t, key, nil)["allowed"])
	tab.Click("Teams")
	tab.Inspect("admin-teams")
	tab.Click("Audit log")
	tab.Inspect("admin-audit-teams")
	tab.Click("Overview")
	tab.Inspect("admin-overview-teams")
	tab.Open(server.URL + "/admin/teams/" + id)
	tab.Confirm("Delete team")
	assert.Contains(t, tab.Text(), "There are no teams yet")
}
