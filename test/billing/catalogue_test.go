package billing

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

// TestWithoutStripe runs its steps in order, as they share the catalogue.
func TestWithoutStripe(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, harness.Options{})
	s := shop{Server: server, operator: server.ClientToken(t, harness.Operator())}
	b := s.newBuyer(t, "")

	t.Run("there are no plans at first", func(t *testing.T) {
		assert.Subset(t, s.Call(t, request{URL: "/api/plans"}).JSON(t, http.StatusOK), object{"version": 0.0, "plans": []any{}})
		assertJSON(t, `{"plan": "", "status": "none", "active": false, "renews": false, "features": [], "quota": {}, "remaining": {}}`, s.claim(t, b.Access))
		assert.Contains(t, s.Browser().Open(t, "/account/billing").SignIn(t, b.User).Text(), "There are no plans yet")
	})
	s = stock(t, server)

	t.Run("a bad catalogue is refused by field", func(t *testing.T) {
		for _, bad := range []struct{ old, replacement, field string }{
			{`"defaultPlan": "free"`, `"defaultPlan": "gold"`, "defaultPlan"},
			{`"id": "team"`, `"id": "pro"`, "plans[3].id"},
			{`"name": "Solo"`, `"name": ""`, "plans[1].name"},
			{`["price_team"]`, `["price_pro"]`, "plans[3].stripePrices[0]"},
			{`["price_team"]`, `["prod_team"]`, "plans[3].stripePrices[0]"},
			{`["sso"]`, `["sso", "sso"]`, "plans[3].features[1]"},
			{`"live": -1`, `"live": -2`, "plans[2].quota.live"},
			{`"live": -1`, `"live": 1.5`, "plans.quota.live"},
			{`"live": -1`, `"live": null`, "plans.quota.live"},
			{`"live": -1`, `"": 1`, "plans[2].quota"},
			{`"maxSessions": 1`, `"maxSessions": -1`, "plans[1].maxSessions"},
			{`"maxSessions": 1`, `"trialDays": 14`, "plans[1].trialDays"},
			{`"maxSessions": 1`, `"maxSession": 1`, "maxSession"},
			{catalogue, `{"defaultPlan": "free"}`, "plans"},
		} {
			body := json.RawMessage(strings.Replace(catalogue, bad.old, bad.replacement, 1))
			assert.Equal(t, bad.field, s.admin(t, http.MethodPut, "/plans", body).JSON(t, http.StatusBadRequest)["field"], bad.replacement)
		}
	})

	t.Run("versions can be read and restored", func(t *testing.T) {
		edited := s.admin(t, http.MethodGet, "/plans", nil).JSON(t, http.StatusOK)
		require.EqualValues(t, 1, edited["version"])
		edited["defaultPlan"], edited["ifVersion"] = "team", 1
		s.admin(t, http.MethodPut, "/plans", edited).JSON(t, http.StatusOK)
		assert.Equal(t, "team", s.claim(t, b.Access)["plan"])
		assert.Equal(t, "VERSION_CONFLICT", s.admin(t, http.MethodPut, "/plans", edited).JSON(t, http.StatusConflict)["code"])

		restored := s.admin(t, http.MethodPost, "/plans/versions/1/restore", nil).JSON(t, http.StatusOK)
		assert.Subset(t, restored, object{"version": 3.0, "defaultPlan": "free", "savedBy": "client:operator"})
		assert.Equal(t, "free", s.claim(t, b.Access)["plan"])
		assert.Equal(t, "team", s.admin(t, http.MethodGet, "/plans/versions/2", nil).JSON(t, http.StatusOK)["defaultPlan"])
		for _, version := range []string{"0", "4", "-1", "current"} {
			s.admin(t, http.MethodGet, "/plans/versions/"+version, nil).JSON(t, http.StatusNotFound)
		}
	})

	t.Run("a granted plan brings its quota and its session limit", func(t *testing.T) {
		s.report(t, b.id, "batch", 100, "job").JSON(t, http.StatusOK)
		assert.Equal(t, "plan", s.grant(t, b, object{"plan": "gold"}).JSON(t, http.StatusBadRequest)["field"])
		for _, until := range []string{"2020-01-01T00:00:00Z", "0001-01-01T00:00:00Z", "soon", ""} {
			assert.Equal(t, "until", s.grant(t, b, object{"plan": "solo", "until": until}).JSON(t, http.StatusBadRequest)["field"], until)
		}
		until := time.Now().Add(time.Hour)
		s.grant(t, b, object{"plan": "solo", "until": until}).JSON(t, http.StatusOK)
		assert.Subset(t, s.claim(t, b.Access), object{"plan": "solo", "active": true, "ends_at": float64(until.Unix()), "remaining": map[string]any{"batch": 100.0}})

		newer := s.Login(t, b.User)
		assert.False(t, s.Active(t, b.Access))
		s.admin(t, http.MethodDelete, "/users/"+b.id+"/subscription/grant", nil).JSON(t, http.StatusOK)
		b.Tokens = s.Login(t, b.User)
		assert.Equal(t, "free", s.claim(t, newer.Access)["plan"])
	})

	t.Run("nothing can be bought", func(t *testing.T) {
		assert.Equal(t, "STRIPE_NOT_CONFIGURED", s.checkout(t, b, object{"price": pro}).JSON(t, http.StatusNotFound)["code"])
		s.Call(t, request{URL: "/webhooks/stripe", JSON: object{}}).JSON(t, http.StatusNotFound)
		pricing := s.Browser().Open(t, "/pricing").Text()
		assert.Contains(t, pricing, "Unlimited live")
		assert.NotContains(t, strings.Replace(pricing, "Sign in to choose Free", "", 1), "choose")
	})

	t.Run("a key without a webhook secret stops the start", func(t *testing.T) {
		_, err := s.Node(t, "TOLLGATE_STRIPE_SECRET_KEY=sk_test_key", "TOLLGATE_STRIPE_API_URL="+s.URL).Try(t, "", "serve")
		assert.ErrorContains(t, err, "stripe.webhook_secrets is required")
	})
}
