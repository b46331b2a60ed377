package upgrade

import (
	"crypto/ed25519"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

var generate = flag.String("generate", "", "write this version's data set into a folder that has a tollgate.yaml")

// TestGenerate always fills a store, so that a new table fails it until it gets a record here. Only -generate keeps the result.
func TestGenerate(t *testing.T) {
	set, dataDir := *generate, t.TempDir()
	if set == "" {
		t.Parallel()
		set = filepath.Join("testdata", "format-1")
	}
	g := generator{world: serve(t, set, "TOLLGATE_DATA_DIR="+dataDir, "TOLLGATE_TEAMS_ENABLED=true"), t: t}
	require.NoError(t, g.App.Access.Clients.AdoptConfig(t.Context()))
	g.operator = g.ClientToken(t, harness.Operator())
	g.addBilling()
	g.addSignIns()
	g.addTokens()
	g.addTeam()
	g.addDeletions()
	g.addPending()
	g.addWebhooks()
	dumpSQLite(t, openSQLite(t, dataDir))
	if *generate == "" {
		return
	}

	copyInto := func(driver docstore.Driver) {
		require.NoError(t, g.App.Store.CopyTo(t.Context(), docstore.New(driver, docstore.NoCache{}, whenWritten), func(string, int) {}))
	}
	writeDumps(t, set, copyInto)
	writeDumps(t, filepath.Join(set, everyField), func(driver docstore.Driver) { copyInto(&specimens{Driver: driver}) })
	held, err := json.MarshalIndent(g.held, "", "  ") //nolint:gosec // secrets of a test server, kept on purpose
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(set, secretsFile), append(held, '\n'), 0o600))
}

// generator goes through the routes wherever one leaves the record behind.
type generator struct {
	world
	t        *testing.T
	operator string
	held     secrets
}

func (g *generator) admin(method, path string, body harness.Object) harness.Object {
	g.t.Helper()
	status := http.StatusOK
	if method == http.MethodPost && !strings.Contains(path, "/") {
		status = http.StatusCreated
	}
	return g.Do(g.t, harness.Request{Method: method, URL: "/admin/api/" + path, Bearer: g.operator, JSON: body}).JSON(g.t, status)
}

func (g *generator) addUser(name, customerID string) harness.User {
	user := harness.User{Email: name + "@example.com", Password: "the pass phrase of a test user"}
	user.ID = g.admin(http.MethodPost, "users", harness.Object{
		"email": user.Email, "password": user.Password, "name": "Tëst 'User' 試", "emailVerified": true, "stripeCustomerId": customerID,
	}).Child("user").Text("id")
	return user
}

func (g *generator) addBilling() {
	for _, quota := range []int{500, 1000} {
		g.admin(http.MethodPut, "plans", harness.Object{"defaultPlan": "free", "plans": []harness.Object{
			{"id": "free", "name": "Free", "quota": harness.Object{"batch": 10}, "trialDays": 14},
			{"id": fmt.Sprint("deal-", quota), "name": "Deal", "stripePrices": []string{fmt.Sprint("price_", quota)}, "hidden": true, "quotaPeriod": "month", "metadata": harness.Object{"$a.b": 1}},
			{"id": "pro", "name": "Pro", "quota": harness.Object{"batch": quota, "live": -1}, "stripePrices": []string{"price_pro"}, "features": []string{"diarization"}, "maxSessions": 9, "rateLimits": []harness.Object{{"limit": 100, "per": "1s"}}},
		}, "creditPacks": []harness.Object{{"id": "small", "name": "Small", "stripePrice": "price_pack", "meter": "batch", "amount": 100}}})
	}
	g.stripe.AddPrices(stripe.Price{ID: "price_pack", Name: "Small", Amount: 500})
	customer := g.stripe.AddCustomer("payer@example.com")
	g.stripe.Subscribe(stripe.Subscription{Customer: customer, Prices: []string{"price_pro"}, CancelAtPeriodEnd: true, TrialEnd: written.Unix()})
	g.held.Payer = g.addUser("payer", customer)
	for number := range 10 {
		g.report(g.t, g.held.Payer.ID, number)
	}
	// A day that has passed, with credits that nobody spends, for an account that no other check reads.
	saver := g.addUser("saver", "")
	g.admin(http.MethodPost, "users/"+saver.ID+"/credits", harness.Object{"meter": "batch", "amount": 5, "idempotencyKey": "gift"})
	_, failure := g.App.Store.Billing.Usage.Update(g.t.Context(), saver.ID, func(record *storage.Usage) error {
		record.Day = storage.UsageDay{Date: written.AddDate(0, 0, -1).Format(time.DateOnly), Tallies: []storage.Tally{{Meter: "batch", Amount: 1}}}
		return nil
	})
	require.NoError(g.t, failure)
	g.report(g.t, saver.ID, 0)
	g.held.APIKey = g.post(g.t, http.StatusCreated, "/admin/api/users/"+g.held.Payer.ID+"/api-keys", g.operator, harness.Object{"name": "Production", "quota": harness.Object{"batch": 500}}).Child("apiKey").Text("secret")
	_, err := g.App.Billing.Stripe.CheckoutPack(g.t.Context(), billing.Trip{AccountID: g.held.Payer.ID}, "small")
	require.NoError(g.t, err)
	require.NoError(g.t, g.App.Billing.Stripe.ReconcileIfDue(g.t.Context()))
}

func (g *generator) addSignIns() {
	t, held := g.t, &g.held
	held.Careful = g.addUser("careful", "")
	g.admin(http.MethodPut, "users/"+held.Careful.ID+"/subscription/grant", harness.Object{"plan": "pro", "until": written.AddDate(1, 0, 0)})
	bearer := g.login(t, http.StatusOK, held.Careful).Text("accessToken")
	held.TOTPSecret = g.post(t, http.StatusOK, "/api/auth/2fa/init", bearer, harness.Object{}).Text("secret")
	confirmed := g.post(t, http.StatusOK, "/api/auth/2fa/confirm", bearer, harness.Object{"code": g.totpCode(t, held.TOTPSecret)})
	held.RecoveryCode = confirmed["recoveryCodes"].([]any)[0].(string)

	// This passkey is for its fields: nobody keeps the private key.
	public, _, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	const coseEd25519 = "\xa4\x01\x01\x03\x27\x20\x06\x21\x58\x20"
	require.NoError(t, g.App.Store.Factors.Passkeys.Insert(t.Context(), &storage.Passkey{
		Meta: docstore.Meta{ID: storage.NewID()}, UserID: held.Careful.ID, Name: "Laptop", CredentialID: public[:16],
		PublicKey: append([]byte(coseEd25519), public...), SignCount: 7, BackupEligible: true, CreatedAt: written, LastUsedAt: written,
	}))

	held.GoogleSubject = "100000000000000000001"
	held.GoogleUserID = g.googleLogin(t, held.GoogleSubject, "linked@example.com")
}

func (g *generator) addTokens() {
	t, held, browser, dashboard := g.t, &g.held, g.Browser(), harness.Dashboard()
	browser.Header.Set("X-Device-Id", "device-1")
	held.Dashboard = g.Refresh(t, dashboard, browser.Tokens(t, dashboard, held.Payer).Refresh).Tokens(t)
	held.Partner = browser.Tokens(t, harness.Partner(), held.Payer, "scope", "openid profile email subscription offline_access")
	direct := g.login(t, http.StatusOK, held.Payer)
	held.Direct = harness.Tokens{Access: direct.Text("accessToken"), Refresh: direct.Text("refreshToken")}
	held.Authorization = harness.NewAuthorization(dashboard)
	held.Code = browser.Code(t, held.Authorization, held.Payer)
	address, err := url.Parse(g.URL)
	require.NoError(t, err)
	held.Cookies = map[string]string{}
	for _, cookie := range browser.Jar.Cookies(address) {
		held.Cookies[cookie.Name] = cookie.Value
	}

	client := g.admin(http.MethodPost, "clients", harness.Object{
		"id": "stored", "name": "Stored App", "grants": []string{"client_credentials"}, "scopes": []string{"read"},
		"audience": []string{"https://api.example.com"}, "accessTtl": "1h", "ownKey": true,
	}).Child("client")
	held.OldClientSecret = client.Text("secret")
	held.Client = harness.Client{ID: "stored", Secret: g.admin(http.MethodPost, "clients/stored/secret", harness.Object{}).Child("client").Text("secret")}
	held.ClientToken = g.ClientToken(t, &held.Client)

	held.Disabled = g.addUser("disabled", "")
	family := browser.Tokens(t, dashboard, held.Payer)
	held.Ended = map[string]string{
		"token": g.ClientToken(t, &held.Client), "grant": family.Access,
		"session": g.login(t, http.StatusOK, held.Payer).Text("accessToken"), "user": g.login(t, http.StatusOK, held.Disabled).Text("accessToken"),
	}
	g.Post(t, &held.Client, "/oauth2/revoke", harness.With(nil, "token", held.Ended["token"]))
	g.Post(t, dashboard, "/oauth2/revoke", harness.With(nil, "token", family.Refresh))
	g.post(t, http.StatusOK, "/api/auth/logout", held.Ended["session"], harness.Object{})
	g.admin(http.MethodPatch, "users/"+held.Disabled.ID, harness.Object{"disabled": true})
	g.admin(http.MethodPost, "keys/rotate", harness.Object{})
}

func (g *generator) addTeam() {
	t, founder := g.t, g.addUser("founder", "")
	bearer := g.login(t, http.StatusOK, founder).Text("accessToken")
	id := g.post(t, http.StatusCreated, "/api/teams", bearer, harness.Object{"name": "Tëst 'Team' 試"}).Child("team").Text("id")
	g.post(t, http.StatusCreated, "/api/teams/"+id+"/invitations", bearer, harness.Object{"email": "invited@example.com", "role": "admin"})
	g.held.TeamCredentials = []string{
		g.post(t, http.StatusCreated, "/api/teams/"+id+"/api-keys", bearer, harness.Object{"name": "Production"}).Child("apiKey").Text("secret"),
		g.post(t, http.StatusOK, "/api/auth/login", "", harness.Object{"email": founder.Email, "password": founder.Password, "teamId": id}).Text("accessToken"),
	}
	g.report(t, id, 0)
	require.NoError(t, g.App.Access.Consents.Choose(t.Context(), &storage.Grant{UserID: founder.ID, ClientID: harness.Dashboard().ID, TeamID: id}))
	_, err := g.App.Identity.Lifecycle.SetMetadata(t.Context(), storage.ActorCLI, founder.ID, `{"$a.b":1}`)
	require.NoError(t, err)
	require.NoError(t, g.App.Queue.RunDue(t.Context()))
	g.outbox(t)
}

func (g *generator) addDeletions() {
	t, leaver := g.t, g.addUser("leaver", "")
	g.post(t, http.StatusCreated, "/api/account/apps", g.login(t, http.StatusOK, leaver).Text("accessToken"), harness.Object{"name": "Importer", "scopes": []string{}})
	g.admin(http.MethodDelete, "users/"+leaver.ID, nil)
	require.NoError(t, g.App.Queue.RunDue(t.Context()))
}

func (g *generator) addPending() {
	t, held, dashboard := g.t, &g.held, harness.Dashboard()
	held.RequestURI = g.Post(t, dashboard, "/oauth2/par", harness.NewAuthorization(dashboard).Query).JSON(t, http.StatusCreated).Text("request_uri")
	held.DeviceCode = g.Post(t, dashboard, "/oauth2/device", harness.With(nil, "scope", "openid")).JSON(t, http.StatusOK).Text("device_code")
	require.True(t, g.Browser().Open(t, "/federation/google/start").Left)
	_, err := g.App.Store.Locks.Acquire(t.Context(), "left by a crash")
	require.NoError(t, err)
	_, err = g.App.Store.Spent.Spend(t.Context(), "a value", written.Add(time.Hour))
	require.NoError(t, err)

	held.SignUpToken = g.mailedToken("/api/register/signup", harness.Object{"email": "new@example.com", "password": "a pass phrase that waits", "name": "Test User"})
	held.ResetToken = g.mailedToken("/api/auth/reset/init", harness.Object{"email": g.addUser("forgetful", "").Email})
	g.post(t, http.StatusOK, "/api/register/signup", "", harness.Object{"email": "queued@example.com", "password": "a pass phrase that waits"})
}

// addWebhooks comes after the last run of the queue, so nothing is sent.
func (g *generator) addWebhooks() {
	g.admin(http.MethodPost, "webhooks", harness.Object{"url": "https://hooks.invalid/tollgate", "events": []string{storage.EventUserCreated}})
	g.addUser("announced", "")
}

func (g *generator) mailedToken(path string, body harness.Object) string {
	g.post(g.t, http.StatusOK, path, "", body)
	for range 2 { // one job may queue another
		require.NoError(g.t, g.App.Queue.RunDue(g.t.Context()))
	}
	unfolded := strings.ReplaceAll(g.outbox(g.t), "=\r\n", "")
	found := regexp.MustCompile(`token=3D([\w-]+)`).FindStringSubmatch(unfolded)
	require.NotNil(g.t, found, unfolded)
	return found[1]
}
