package start

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

const twoPlans = `{"defaultPlan": "free", "plans": [{"id": "free", "name": "Free", "quota": {"calls": 5}}, {"id": "pro", "name": "Pro", "quota": {"calls": 50}}]}`

func TestTheChecklistTicksItself(t *testing.T) {
	t.Parallel()
	here, admin := newFolder(t), harness.User{Email: "admin@example.com", Password: password}
	here.run(t, "user", "add", "--admin", "--email", admin.Email, "--password-stdin")
	server, _ := here.serve(t)
	browser := server.Browser()
	browser.Open(t, "/login").SignIn(t, admin)
	checklist := func() *goquery.Selection { return browser.Open(t, "/admin").DOM.Find("#checklist") }
	states := func() string {
		return strings.Join(checklist().Find(".badge").Map(func(_ int, badge *goquery.Selection) string { return badge.Text() }), ", ")
	}
	assert.Equal(t, "To do, To do, To do, To do, To do", states())

	here.write(t, "plans.json", twoPlans)
	here.run(t, "plan", "save", "plans.json")
	assert.Equal(t, "To do, To do, Done, To do, To do", states())

	var service harness.Client
	require.NoError(t, json.Unmarshal([]byte(here.run(t, "client", "add", "--scope", "usage:write", "--introspect", "--json").stdout), &service))
	here.run(t, "subscription", "add-credits", admin.Email, "calls", "1")
	assert.Equal(t, "To do, To do, Done, Done, To do", states(), "credits are no call")

	server.Do(t, harness.Request{URL: "/api/check", Basic: &service, JSON: harness.Object{"credential": server.Login(t, admin).Access, "meter": "calls"}}).JSON(t, http.StatusOK)
	assert.Equal(t, "To do, To do, Done, Done, Done", states())
	assert.True(t, checklist().Is("[open]"))
	assert.Contains(t, here.run(t, "stats").stdout, "Still to set up: Stripe, mail.")

	restart := func(env ...string) {
		here.env = append(here.env, env...)
		server, _ = here.serve(t)
		browser = server.Browser()
		browser.Open(t, "/login").SignIn(t, admin)
	}
	restart("TOLLGATE_MAIL_SMTP_URL=smtp://"+strings.TrimPrefix(server.URL, "http://"), "TOLLGATE_MAIL_FROM=no-reply@example.com")
	assert.Equal(t, "Done, To do, Done, Done, Done", states())
	assert.False(t, checklist().Is("[open]"), "not everyone needs Stripe")

	account := httptest.NewServer(stripe.New(time.Now))
	t.Cleanup(account.Close)
	restart("TOLLGATE_STRIPE_API_URL="+account.URL, "TOLLGATE_STRIPE_SECRET_KEY="+stripe.SecretKey, "TOLLGATE_STRIPE_WEBHOOK_SECRETS="+stripe.WebhookSecret)
	assert.Contains(t, browser.Open(t, "/admin").Text(), "Accounts by plan")
	assert.Zero(t, checklist().Length())
}

func TestTheDefaultPlanCountsAllWhoHaveNoOther(t *testing.T) {
	t.Parallel()
	server, here := harness.Start(t, harness.Options{Config: "teams: {enabled: true}"}), newFolder(t)
	here.env = append(here.env, "TOLLGATE_CONFIG="+server.ConfigFile())
	here.write(t, "plans.json", twoPlans)
	here.run(t, "plan", "save", "plans.json")
	admin := server.AddUser(t, "--admin")
	here.run(t, "team", "add", "--name", "Example", "--owner", admin.Email)
	here.run(t, "subscription", "grant", server.AddUser(t).Email, "pro")
	here.run(t, "subscription", "grant", server.AddUser(t).Email, "free")

	browser := server.Browser()
	browser.Open(t, "/login").SignIn(t, admin)
	assert.Contains(t, browser.Open(t, "/admin").Text(), "Accounts by plan free 3 pro 1")
	assert.Regexp(t, `plan: free +3\n.*plan: pro +1\n`, here.run(t, "stats").stdout)
	stats := server.Call(t, harness.Request{URL: "/admin/api/stats", Bearer: server.ClientToken(t, harness.Operator())}).JSON(t, http.StatusOK).Child("stats")
	assert.Equal(t, []any{
		map[string]any{"id": "free", "accounts": 3.0, "default": true}, map[string]any{"id": "pro", "accounts": 1.0, "default": false},
	}, stats["accountsByPlan"])
	assert.Equal(t, map[string]any{"id": "free", "subscribers": 1.0}, stats.Child("billing")["plans"].([]any)[0], "that field keeps its meaning")
}
