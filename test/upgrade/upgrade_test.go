// Package upgrade opens the data that earlier versions wrote. Each folder of testdata is one
// version's config, a dump of each of its stores, and the secrets that its users and clients held.
// A released folder is never written again. To add one, copy a tollgate.yaml into it and run:
//
//	TOLLGATE_TEST_ALL=1 go test ./test/upgrade -run Generate -generate testdata/NAME
package upgrade

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/providers"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
	"github.com/tollgate-id/tollgate/test/testclock"
)

const (
	configFile   = "tollgate.yaml"
	sqliteFile   = "sqlite.sql"
	mongoFile    = "mongo.jsonl"
	postgresFile = "postgres.sql"
	secretsFile  = "secrets.json"
)

// written is far ahead, because MongoDB's TTL indexes go by the real clock.
var written = time.Date(2090, time.January, 15, 12, 0, 0, 0, time.UTC)

func whenWritten() time.Time { return written }

// secrets is what the outside world holds.
type secrets struct {
	Payer, Careful, Disabled                  harness.User
	TOTPSecret, RecoveryCode                  string
	GoogleSubject, GoogleUserID               string
	Cookies                                   map[string]string
	Dashboard, Partner, Direct                harness.Tokens
	Ended                                     map[string]string
	Client                                    harness.Client
	ClientToken, OldClientSecret              string
	Authorization                             harness.Authorization
	Code, RequestURI, DeviceCode, SignUpToken string
	ResetToken                                string
	// APIKey is empty in a set from before there were keys.
	APIKey string
	// TeamCredentials is empty in a set from before there were teams.
	TeamCredentials []string
}

// world is a server on a set's config, with stand-ins for Google and Stripe.
type world struct {
	inprocess.Server
	clock  *testclock.Manual
	google *google.Server
	stripe *stripe.Server
}

func serve(t *testing.T, set string, env ...string) world {
	w := world{clock: testclock.NewManual(written)}
	w.google = providers.Start(t, "", w.clock.Now).Google
	w.stripe = stripe.New(w.clock.Now, stripe.Price{ID: "price_pro", Name: "Pro", Amount: 900, Interval: "month"})
	api := httptest.NewServer(w.stripe)
	t.Cleanup(api.Close)
	w.Server = inprocess.Serve(t, filepath.Join(set, configFile), w.clock.Now, append(env,
		"TOLLGATE_GOOGLE_ISSUER="+w.google.URL, "TOLLGATE_GOOGLE_CLIENT_ID="+providers.GoogleWeb, "TOLLGATE_GOOGLE_CLIENT_SECRET="+providers.GoogleSecret,
		"TOLLGATE_STRIPE_API_URL="+api.URL, "TOLLGATE_STRIPE_SECRET_KEY="+stripe.SecretKey, "TOLLGATE_STRIPE_WEBHOOK_SECRETS="+stripe.WebhookSecret,
	)...)
	return w
}

func (w world) post(t *testing.T, status int, path, bearer string, body harness.Object) harness.Object {
	t.Helper()
	return w.Do(t, harness.Request{URL: path, Bearer: bearer, JSON: body}).JSON(t, status)
}

func (w world) login(t *testing.T, status int, user harness.User) harness.Object {
	t.Helper()
	return w.post(t, status, "/api/auth/login", "", harness.Object{"email": user.Email, "password": user.Password})
}

// googleLogin returns the ID of the user whom a Google account signs in.
func (w world) googleLogin(t *testing.T, subject, email string) string {
	t.Helper()
	token := w.google.IDToken(google.Person{Subject: subject, Email: email, HostedDomain: "example.com"}, providers.GoogleWeb, providers.GoogleWeb, "")
	return harness.Claims(t, w.post(t, http.StatusOK, "/api/auth/google/login", "", harness.Object{"token": token}).Text("accessToken")).Text("sub")
}

func (w world) report(t *testing.T, userID string, number int) harness.Object {
	t.Helper()
	return w.post(t, http.StatusOK, "/api/usage", w.ClientToken(t, harness.API()), harness.Object{"subject": userID, "meter": "batch", "amount": 10, "idempotencyKey": fmt.Sprint(number)})
}

func (w world) totpCode(t *testing.T, secret string) string {
	code, err := totp.GenerateCode(secret, w.clock.Now())
	require.NoError(t, err)
	return code
}

func TestDataOfEarlierVersionsOpensWhole(t *testing.T) {
	eachDump(t, filepath.Join("testdata", "*"), func(t *testing.T, set string, env []string, stored records) {
		w := serve(t, set, env...)
		assertWhole(t, stored, w.App.Store)
		require.NoError(t, w.App.Access.Clients.AdoptConfig(t.Context()))
		require.NoError(t, w.App.Billing.Plans.Mend(t.Context()))
		w.useSecrets(t, set)
	})
}

func assertWhole(t *testing.T, stored records, store *storage.Store) {
	read := readWhole(t, store)
	require.NotEmpty(t, stored)
	assert.Len(t, read, len(stored))
	for name, doc := range stored {
		assertKept(t, name, doc, read[name])
	}
}

// assertKept lets a later version add fields, but neither lose nor change one.
func assertKept(t *testing.T, path string, stored, read any) {
	t.Helper()
	switch stored := stored.(type) {
	case map[string]any:
		fields, _ := read.(map[string]any)
		for name, value := range stored {
			assertKept(t, path+"."+name, value, fields[name])
		}
	case []any:
		if items, _ := read.([]any); assert.Len(t, items, len(stored), path) {
			for i, item := range stored {
				assertKept(t, fmt.Sprint(path, ".", i), item, items[i])
			}
		}
	default:
		assert.Equal(t, stored, read, path)
	}
}

func (w world) useSecrets(t *testing.T, set string) {
	var held secrets
	require.NoError(t, json.Unmarshal(read(t, set, secretsFile), &held))
	w.clock.Advance(30 * time.Second) // to the next TOTP code
	t.Run("tokens and cookies", func(t *testing.T) { w.useTokens(t, held) })
	t.Run("ways to sign in", func(t *testing.T) { w.useSignIns(t, held) })
	t.Run("what was under way", func(t *testing.T) { w.finishPending(t, held) })
	t.Run("the plan and its usage", func(t *testing.T) {
		subscription := w.Introspect(t, held.Dashboard.Access).Child("subscription")
		assert.Equal(t, "pro", subscription.Text("plan"))
		assert.EqualValues(t, 900, subscription.Child("remaining")["batch"])
		for _, number := range []int{0, 9} {
			assert.Equal(t, true, w.report(t, held.Payer.ID, number)["duplicate"])
		}
		assert.EqualValues(t, 890, w.report(t, held.Payer.ID, 10)["remaining"])
		decision := w.Check(t, cmp.Or(held.APIKey, held.Dashboard.Access), harness.Object{"meter": "batch", "amount": 10, "idempotencyKey": "0"})
		assert.Equal(t, []any{true, true}, []any{decision["allowed"], decision["duplicate"]})
	})
}

func (w world) useTokens(t *testing.T, held secrets) {
	for _, token := range append(held.TeamCredentials, held.Dashboard.Access, held.Partner.Access, held.Direct.Access, held.ClientToken) {
		assert.True(t, w.Active(t, token))
	}
	require.NotEmpty(t, held.Ended)
	for how, token := range held.Ended {
		assert.False(t, w.Active(t, token), how)
	}
	w.Refresh(t, harness.Dashboard(), held.Dashboard.Refresh).Tokens(t)
	w.Refresh(t, harness.Partner(), held.Partner.Refresh).Tokens(t)
	w.post(t, http.StatusOK, "/api/auth/extend", "", harness.Object{"refreshToken": held.Direct.Refresh})
	w.ClientToken(t, &held.Client)
	w.ClientToken(t, &harness.Client{ID: held.Client.ID, Secret: held.OldClientSecret})

	silent := harness.NewAuthorization(harness.Partner(), "prompt", "none", "id_token_hint", held.Partner.ID)
	assert.NotEmpty(t, w.browser(held).Open(t, silent.Path()).Callback(t).Get("code"), "the cookie, the consent and the ID token")
}

func (w world) browser(held secrets) *harness.Browser {
	browser := w.Browser()
	for name, value := range held.Cookies {
		browser.Header.Add("Cookie", name+"="+value)
	}
	return browser
}

func (w world) useSignIns(t *testing.T, held secrets) {
	w.login(t, http.StatusOK, held.Payer)
	w.login(t, http.StatusForbidden, held.Disabled)
	for _, code := range []string{w.totpCode(t, held.TOTPSecret), held.RecoveryCode} {
		challenge := w.login(t, http.StatusUnauthorized, held.Careful).Text("challenge")
		w.post(t, http.StatusOK, "/api/auth/2fa/login", "", harness.Object{"challenge": challenge, "code": code})
	}
	assert.Equal(t, held.GoogleUserID, w.googleLogin(t, held.GoogleSubject, "renamed@example.com"))
}

func (w world) finishPending(t *testing.T, held secrets) {
	dashboard := harness.Dashboard()
	w.Post(t, dashboard, "/oauth2/token", held.Authorization.Redemption(held.Code)).Tokens(t)
	pushed := "/oauth2/authorize?" + harness.With(nil, "client_id", dashboard.ID, "request_uri", held.RequestURI).Encode()
	assert.NotEmpty(t, w.browser(held).Open(t, pushed).Callback(t).Get("code"))
	poll := harness.With(nil, "grant_type", "urn:ietf:params:oauth:grant-type:device_code", "device_code", held.DeviceCode)
	assert.Equal(t, "authorization_pending", w.Post(t, dashboard, "/oauth2/token", poll).JSON(t, http.StatusBadRequest).Text("error"))

	require.NoError(t, w.App.Queue.RunDue(t.Context()))
	assert.Contains(t, w.outbox(t), "To: <queued@example.com>")
	w.post(t, http.StatusOK, "/api/register/confirm", "", harness.Object{"token": held.SignUpToken})
	w.post(t, http.StatusOK, "/api/auth/reset/finalize", "", harness.Object{"resetToken": held.ResetToken, "password": "a password from after the upgrade"})
}

// outbox returns all the mails that have been sent, as they are on disk, and removes them.
func (w world) outbox(t *testing.T) (mails string) {
	files, err := os.ReadDir(app.OutboxFolder(w.App.Config))
	require.NoError(t, err)
	for _, file := range files {
		mails += string(read(t, app.OutboxFolder(w.App.Config), file.Name()))
	}
	require.NoError(t, os.RemoveAll(app.OutboxFolder(w.App.Config)))
	return mails
}
