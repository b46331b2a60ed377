package browser

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
)

func TestFromTheSetupLinkToTheFirstTokenAndOn(t *testing.T) {
	t.Parallel()
	tab := chrome.New(t)
	server := harness.Start(t, harness.Options{})
	tab.Open(server.SetupLink(t))
	tab.Inspect("admin-setup")
	tab.Fill("email", "admin@example.com")
	tab.Fill("password", "a fine first password")
	tab.Click("Create admin")

	tab.Click("Clients")
	tab.Click("Add a client")
	tab.Fill("Client ID", "first-app")
	tab.Fill("Scopes", "transcribe")
	tab.Fill("Redirect URIs", "http://example.com/callback")
	tab.Click("Create client")
	assert.Contains(t, tab.Text(), "must use https")
	tab.Inspect("admin-client-refused")
	tab.Fill("Redirect URIs", " ")
	tab.Click("Create client")
	tab.Inspect("admin-client-secret")
	token := server.ClientToken(t, &harness.Client{ID: "first-app", Secret: chrome.Eval[string](tab, `document.getElementById("client-secret").textContent`)})
	assert.Equal(t, "transcribe", server.Introspect(t, token)["scope"])
	tab.Click("Go to the client")
	tab.Confirm("Disable client")
	assert.False(t, server.Active(t, token))
	tab.Inspect("admin-client")
	tab.Click("Clients")
	tab.Inspect("admin-clients")

	editPlans(t, tab)
	manageAUser(t, tab, server)

	tab.Click("Keys")
	tab.Click("Rotate now")
	assert.Contains(t, tab.Text(), "retired")
	tab.Inspect("admin-keys")
	tab.Click("Audit log")
	tab.Inspect("admin-audit")
	tab.Fill("Event", "keys.rotated")
	tab.Click("Filter")
	assert.Contains(t, tab.Text(), "admin@example.com")
	assert.NotContains(t, tab.Text(), "client.created")
	tab.Click("Overview")
	tab.Inspect("admin-overview")
}

func editPlans(t *testing.T, tab *chrome.Tab) {
	tab.Click("Plans")
	tab.Click("Save as a new version")
	tab.Click("JSON")
	saved := tab.Value("plans")
	tab.Fill("plans", strings.Replace(saved, "1000", "-5", 1))
	tab.Click("Save as a new version")
	assert.Equal(t, http.StatusBadRequest, tab.Status())
	assert.Contains(t, tab.Text(), "plans[0].quota.requests")
	tab.Fill("plans", strings.Replace(saved, "1000", "2000", 1))
	tab.Click("Check")
	assert.Regexp(t, `- +"requests": 1000\s+\+ +"requests": 2000`, tab.Text())
	tab.Inspect("admin-plans")
	tab.Click("Save as a new version")
	tab.Click("History")
	tab.Inspect("admin-plan-history")
	tab.Click("Version 1")
	tab.Inspect("admin-plan-version")
	tab.Click("Restore as a new version")
	tab.Click("JSON")
	assert.Equal(t, saved, tab.Value("plans"))
}

func manageAUser(t *testing.T, tab *chrome.Tab, server *harness.Server) {
	user := harness.User{Email: "user@example.com", Password: "a password of their own"}
	tab.Click("Users")
	tab.Click("Add a user")
	tab.Fill("email", user.Email)
	tab.Fill("password", user.Password)
	tab.Fill("name", "<i>Test</i> User")
	tab.Inspect("admin-user-new")
	tab.Click("Create user")
	server.Call(t, harness.Request{URL: "/api/auth/login", JSON: harness.Object{"email": user.Email, "password": "a guess"}})
	token := server.Login(t, user).Access

	tab.Fill("plan", "Pro")
	tab.Click("Grant plan")
	assert.Equal(t, "paid", server.Introspect(t, token)["type"])
	tab.Click("End sessions")
	assert.Contains(t, tab.Text(), "Give a reason")
	tab.Fill("reason", "Stolen device")
	tab.Click("End sessions")
	assert.False(t, server.Active(t, token))
	tab.Inspect("admin-user")
	tab.Click("Undo")
	assert.True(t, server.Active(t, token))

	tab.Click("Users")
	tab.Inspect("admin-users")
	tab.Fill("search", "USER@")
	tab.Click("Search")
	assert.Contains(t, tab.Text(), "<i>Test</i> User")
}
