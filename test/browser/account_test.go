package browser

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
)

func TestUserManagesTheirAccount(t *testing.T) {
	t.Parallel()
	tab := chrome.New(t)
	server := harness.Start(t, harness.Options{Config: "user_apps: {scopes: [subscription, transcribe]}"})
	user := server.AddUser(t)
	laptop := server.Browser()
	laptop.Header.Set("User-Agent", "Mozilla/5.0 (Macintosh; Intel Mac OS X 14.5; rv:128.0) Gecko/20100101 Firefox/128.0")
	partner := laptop.Tokens(t, harness.Partner(), user)
	dashboard := laptop.Tokens(t, harness.Dashboard(), user)

	tab.Open(server.URL + "/account")
	tab.SignIn(user)
	tab.Fill("Name", "<b>Test</b> ユーザー")
	tab.Click("Save")
	assert.Equal(t, "<b>Test</b> ユーザー", tab.Value("Name"))
	tab.Inspect("account-profile")

	tab.Click("Connected apps")
	tab.Inspect("account-connections")
	tab.Confirm("Withdraw access")
	assert.False(t, server.Active(t, partner.Access))

	tab.Click("Devices")
	assert.Contains(t, tab.Text(), "Firefox on macOS")
	tab.Inspect("account-devices")
	tab.Click("Sign out other devices")
	assert.False(t, server.Active(t, dashboard.Access))

	tab.Click("API apps")
	tab.Fill("Name", "Nightly batch")
	tab.Click("Create app")
	tab.Inspect("account-app-secret")
	app := &harness.Client{
		ID:     chrome.Eval[string](tab, `document.getElementById("client-id").textContent`),
		Secret: chrome.Eval[string](tab, `document.getElementById("client-secret").textContent`),
	}
	tab.Click("I have copied it")
	assert.NotContains(t, tab.Text(), app.Secret)
	tab.Click("New secret")
	token := server.ClientToken(t, app)
	tab.Click("I have copied it")
	tab.Inspect("account-apps")

	tab.Click("Profile")
	tab.Click("Delete my account")
	tab.Fill("confirm", "no")
	tab.Click("Delete my account")
	assert.Equal(t, http.StatusBadRequest, tab.Status())
	tab.Inspect("account-delete")
	tab.Fill("confirm", "Delete")
	tab.Click("Delete my account")
	assert.Contains(t, tab.Text(), "has been deleted")
	assert.False(t, server.Active(t, token))
}
