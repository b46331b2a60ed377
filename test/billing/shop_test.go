// Package billing tests plans, purchases and usage against the Stripe stand-in: through
// the built binary (shop), and in process where time or a fault must be steered (lab).
package billing

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

type (
	object  = harness.Object
	request = harness.Request
)

const (
	pro, team      = "price_pro", "price_team"
	previousSecret = "whsec_previous"
	appReturnURL   = "https://app.example.com/billing"
)

const catalogue = `{"defaultPlan": "free", "plans": [
	{"id": "free", "name": "Free", "quota": {"batch": 100}},
	{"id": "solo", "name": "Solo", "quota": {"batch": 200}, "maxSessions": 1},
	{"id": "pro", "name": "Pro", "stripePrices": ["price_pro"], "quota": {"batch": 36000, "live": -1, "$a.b": 5}, "features": ["diarization"]},
	{"id": "team", "name": "Team", "stripePrices": ["price_team"], "quota": {"batch": 90000}, "features": ["sso"]}]}`

const shopClients = `
  - {id: paid-app, first_party: true, redirect_uris: [` + harness.Callback + `], require_subscription: true}
  - {id: freemium-app, first_party: true, redirect_uris: [` + harness.Callback + `], scopes: [openid, transcribe]}
`

func startStripe(t testing.TB, now func() time.Time) (account *stripe.Server, url string) {
	account = stripe.New(now,
		stripe.Price{ID: pro, Name: "Pro", Amount: 2000, Interval: "month"},
		stripe.Price{ID: team, Name: "Team", Amount: 129950, Interval: "year"})
	served := httptest.NewServer(account)
	t.Cleanup(served.Close)
	return account, served.URL
}

func stripeConfig(url string) string {
	return "stripe: {secret_key: " + stripe.SecretKey + ", api_url: " + url + ", webhook_secrets: [" + previousSecret + ", " + stripe.WebhookSecret + "]}\n" +
		"billing: {return_urls: [" + appReturnURL + "], scopes: [{scope: transcribe, require_features: [diarization]}]}\n"
}

// shop is a running server that sells the catalogue. Webhooks arrive only when a test delivers them.
type shop struct {
	*harness.Server
	stripe          *stripe.Server
	operator, meter string
}

func openShop(t *testing.T, options harness.Options) shop {
	t.Helper()
	account, url := startStripe(t, time.Now)
	options.Config, options.Clients = stripeConfig(url), shopClients
	s := stock(t, harness.Start(t, options))
	s.stripe = account
	return s
}

func stock(t *testing.T, server *harness.Server) shop {
	t.Helper()
	s := shop{Server: server, operator: server.ClientToken(t, harness.Operator()), meter: server.ClientToken(t, harness.API())}
	s.admin(t, http.MethodPut, "/plans", json.RawMessage(catalogue)).JSON(t, http.StatusOK)
	return s
}

func (s shop) admin(t *testing.T, method, path string, body any) harness.Reply {
	t.Helper()
	return s.Call(t, request{Method: method, URL: "/admin/api" + path, JSON: body, Bearer: s.operator})
}

// buyer is a user who is signed in through the JSON API.
type buyer struct {
	harness.User
	harness.Tokens
	id, customer string
}

func (s shop) newBuyer(t *testing.T, customer string) buyer {
	t.Helper()
	user := harness.User{Email: strings.ToLower(rand.Text()) + "@example.com", Password: rand.Text()}
	input := object{"email": user.Email, "password": user.Password, "emailVerified": true, "stripeCustomerId": customer}
	id := s.admin(t, http.MethodPost, "/users", input).JSON(t, http.StatusCreated).Child("user").Text("id")
	return buyer{User: user, Tokens: s.Login(t, user), id: id, customer: customer}
}

// newSubscriber returns a buyer and their subscription to Pro.
func (s shop) newSubscriber(t *testing.T) (buyer, string) {
	t.Helper()
	customer := s.stripe.AddCustomer("")
	subscription := s.stripe.Subscribe(stripe.Subscription{Customer: customer, Prices: []string{pro}})
	s.stripe.TakeEvents(customer)
	return s.newBuyer(t, customer), subscription
}

func (s shop) deliver(t *testing.T, version string, events ...stripe.Event) {
	t.Helper()
	for _, event := range events {
		require.NoError(t, stripe.Deliver(t.Context(), s.URL+"/webhooks/stripe", event.Body(version)))
	}
}

// change edits a subscription and delivers the news.
func (s shop) change(t *testing.T, b buyer, subscription string, edit func(*stripe.Subscription)) {
	t.Helper()
	s.stripe.Change(subscription, edit)
	s.deliver(t, stripe.CurrentVersion, s.stripe.TakeEvents(b.customer)...)
}

func toStatus(status string) func(*stripe.Subscription) {
	return func(subscription *stripe.Subscription) { subscription.Status = status }
}

// claim is the subscription claim as introspection shows it now.
func (s shop) claim(t *testing.T, token string) object {
	t.Helper()
	return s.Introspect(t, token).Child("subscription")
}

func (s shop) report(t *testing.T, subject, meter string, amount any, key string) harness.Reply {
	t.Helper()
	return s.Call(t, request{URL: "/api/usage", Bearer: s.meter, JSON: object{"subject": subject, "meter": meter, "amount": amount, "idempotencyKey": key}})
}

func (s shop) checkout(t *testing.T, b buyer, input object) harness.Reply {
	t.Helper()
	return s.Call(t, request{URL: "/api/billing/checkout", Bearer: b.Access, JSON: input})
}

func (s shop) grant(t *testing.T, b buyer, input object) harness.Reply {
	t.Helper()
	return s.admin(t, http.MethodPut, "/users/"+b.id+"/subscription/grant", input)
}

func inParallel(t *testing.T, tests map[string]func(*testing.T)) {
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

func TestShop(t *testing.T) {
	t.Parallel()
	s := openShop(t, harness.Options{})
	inParallel(t, map[string]func(*testing.T){
		"checkout shows the plan before any webhook":    s.checkoutSyncsOnReturn,
		"racing checkouts leave one way to pay":         s.racingCheckouts,
		"prices and return URLs are checked":            s.checkoutInput,
		"a deleted customer is replaced":                s.deletedCustomer,
		"the pages sell and manage a plan":              s.pages,
		"events of any API version are taken":           s.anyVersion,
		"a late event does not undo a newer one":        s.lateEvent,
		"either way of cancelling ends the renewal":     s.cancellations,
		"cancelling a duplicate keeps the plan":         s.duplicateSubscription,
		"only signed events count":                      s.signatures,
		"a price outside the catalogue is reported":     s.unknownPrice,
		"the claims are in every kind of token":         s.claimsEverywhere,
		"an app carries and spends its owner's plan":    s.ownedApp,
		"a client or a scope can need a plan":           s.requirements,
		"the JSON API leaves out an unpaid scope":       s.gatedScopeOfAnApp,
		"usage is counted once, within the quota":       s.usage,
		"bad usage reports count nothing":               s.badUsage,
		"usage follows the period, not the plan":        s.usagePeriods,
		"a customer belongs to one user":                s.customerLinks,
		"admin and usage routes need their scope":       s.guards,
		"deleting an account cancels its subscriptions": s.deletion,
	})
}
