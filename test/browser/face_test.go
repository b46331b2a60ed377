package browser

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/browser/chrome"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

const labelledPlans = `{"defaultPlan": "free", "plans": [
	{"id": "free", "name": "Free", "description": "To try it out.", "quota": {"batch": 3600, "storage": 500000000}, "quotaPeriod": "month"},
	{"id": "pro", "name": "Pro", "description": "For production.", "stripePrices": ["price_pro"], "quota": {"batch": 36000, "storage": 20000000000}, "quotaPeriod": "month", "features": ["diarization"]},
	{"id": "scale", "name": "Scale", "description": "For high volumes.", "stripePrices": ["price_scale"], "quota": {"batch": 360000, "storage": -1}, "quotaPeriod": "month", "features": ["diarization", "sso"]}],
	"labels": {"meters": {"batch": {"name": "Transcription", "unit": "seconds"}, "storage": {"name": "Storage", "unit": "bytes"}},
		"features": {"diarization": "Speaker labels", "sso": "Single sign-on"}}}`

func brandedServer(t *testing.T, color, logo string) *harness.Server {
	atStripe := httptest.NewServer(stripe.New(time.Now,
		stripe.Price{ID: "price_pro", Name: "Pro", Amount: 2000, Interval: "month"}, stripe.Price{ID: "price_scale", Name: "Scale", Amount: 9000, Interval: "month"}))
	t.Cleanup(atStripe.Close)
	server := harness.New(t, harness.Options{Config: `name: Example Speech
branding: {color: "` + color + `", logo_file: logo.svg, home_url: "https://app.example.com", terms_url: "https://example.com/terms",
  privacy_url: "https://example.com/privacy", support_email: help@example.com}
stripe: {secret_key: ` + stripe.SecretKey + `, webhook_secrets: [` + stripe.WebhookSecret + `], api_url: ` + atStripe.URL + `}`})
	require.NoError(t, os.WriteFile(filepath.Join(server.Dir, "logo.svg"), []byte(`<svg xmlns="http://www.w3.org/2000/svg" `+logo+`</svg>`), 0o600))
	server.Start(t)
	server.Call(t, harness.Request{
		Method: http.MethodPut, URL: "/admin/api/plans", JSON: json.RawMessage(labelledPlans), Bearer: server.ClientToken(t, harness.Operator()),
	}).JSON(t, http.StatusOK)
	return server
}

// Inspect measures the contrast, light and dark.
func TestASellersFace(t *testing.T) {
	t.Parallel()
	for name, face := range map[string][2]string{
		"indigo": {"#4f46e5", `viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="#4f46e5"/><path d="M8 14v4m5.3-9v14m5.4-11v8m5.3-6v4" stroke="#fff" stroke-width="2.5" stroke-linecap="round"/>`},
		"yellow": {"#ffe600", `viewBox="0 0 150 32"><text y="23" font-family="serif" font-size="16" font-weight="700" textLength="150">Example Speech</text>`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tab, server := chrome.New(t), brandedServer(t, face[0], face[1])
			user := server.AddUser(t)
			tab.Open(server.URL + "/signup")
			tab.Inspect("face-" + name + "-signup")
			tab.Open(server.URL + "/absent")
			tab.Inspect("face-" + name + "-error")
			tab.Open(server.URL + "/pricing")
			tab.Inspect("face-" + name + "-pricing")

			report := harness.Object{"subject": user.ID, "meter": "batch", "amount": 1500, "idempotencyKey": "one"}
			server.Call(t, harness.Request{URL: "/api/usage", Bearer: server.ClientToken(t, harness.API()), JSON: report}).JSON(t, http.StatusOK)
			tab.Open(server.URL + "/account/billing")
			tab.Fill("email", user.Email)
			tab.Fill("password", user.Password)
			for _, want := range []string{"text", "password", "text"} {
				tab.Press("Show password")
				assert.Equal(t, want, chrome.Eval[string](tab, `document.getElementById("password").type`))
			}
			tab.Click("Sign in")
			assert.Contains(t, tab.Text(), "25 minutes of 1 hour used")
			tab.Inspect("face-" + name + "-billing")
		})
	}
}
