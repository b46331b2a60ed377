package browser

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
)

func TestCustomerMakesAKey(t *testing.T) {
	t.Parallel()
	tab := chrome.New(t)
	server := harness.Start(t, harness.Options{Config: "user_apps: {scopes: [speech, video]}\napi_keys: {sample_url: https://api.example.com/v1/voices}"})
	server.Do(t, harness.Request{Method: http.MethodPut, URL: "/admin/api/plans", Bearer: server.ClientToken(t, harness.Operator()), JSON: harness.Object{
		"defaultPlan": "free", "plans": []harness.Object{
			{"id": "free", "name": "Free", "quota": harness.Object{"calls": 1000}, "rateLimits": []harness.Object{{"limit": 10, "per": "1s"}, {"limit": 300, "per": "15m"}}},
		},
	}}).JSON(t, http.StatusOK)
	user, admin := server.AddUser(t), server.AddUser(t, "--admin")

	tab.Open(server.URL + "/account/api-keys")
	tab.SignIn(user)
	tab.Fill("Name", "Production")
	tab.Press("Limit this key")
	tab.Fill("Most calls in a billing period", "100")
	tab.Click("Create key")
	tab.Inspect("account-api-key-secret")
	key := chrome.Eval[string](tab, `document.getElementById("api-key").textContent`)
	chrome.Eval[bool](tab, `navigator.clipboard.writeText = async (text) => { window.copied = text }; true`)
	tab.Press("Copy")
	tab.Await("Copied")
	assert.Equal(t, key, chrome.Eval[string](tab, `window.copied`))
	assert.Equal(t, true, server.Check(t, key, harness.Object{"meter": "calls"})["allowed"])
	tab.Click("I have copied it")
	assert.Contains(t, tab.Text(), "calls: 1 of 100 used")
	tab.Press("Limit this key")
	tab.Inspect("account-api-keys")
	tab.Click("Billing")
	assert.Contains(t, tab.Text(), "300 requests every 15 minutes")
	tab.Inspect("account-billing-rate-limits")
	tab.Open(server.URL + "/account/access")
	assert.Contains(t, tab.Text(), "The API key “Production”")
	tab.Inspect("account-access")
	tab.Open(server.URL + "/account/email")
	tab.Fill("email", "moved@example.com")
	tab.Click("Send the link")
	tab.Inspect("account-email-code")

	tab.Click("Sign out")
	tab.Open(server.URL + "/admin/users/" + user.ID)
	tab.SignIn(admin)
	tab.Inspect("admin-user-api-keys")
	tab.Click("Manage API keys")
	tab.Inspect("admin-api-keys")
	tab.Press("Revoke key")
	tab.Inspect("api-key-revoke")
	tab.Press("Cancel")
	assert.NotContains(t, tab.Text(), "It stops working at once.")
	tab.Confirm("Revoke key")
	assert.False(t, server.Active(t, key))
}
