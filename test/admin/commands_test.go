package admin

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

func runJSON(t *testing.T, running *harness.Server, args ...string) object {
	t.Helper()
	var result object
	require.NoError(t, json.Unmarshal([]byte(running.Run(t, "", append(args, "--json")...)), &result))
	return result
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600)) //nolint:gosec // the test's own folder
	return path
}

func TestCommandsTakeEffectOnARunningServer(t *testing.T) {
	t.Parallel()
	running := harness.Start(t, harness.Options{})
	user := running.AddUser(t, "--name", "=HYPERLINK(1);@x")
	token := running.Login(t, user).Access
	sessionID := harness.Claims(t, token).Text("sid")
	require.True(t, running.Active(t, token))

	t.Run("sessions", func(t *testing.T) {
		_, err := running.Try(t, "", "session", "revoke", sessionID)
		require.ErrorContains(t, err, "Give a reason")
		running.Run(t, "", "session", "revoke", sessionID, "--reason", "stolen_device")
		assert.False(t, running.Active(t, token))
		assert.Regexp(t, sessionID+` +`+user.ID+` .*ended: stolen_device`, running.Run(t, "", "session", "list", "--user", user.Email))
		running.Run(t, "", "session", "restore", sessionID)
		assert.True(t, running.Active(t, token))
	})
	t.Run("clients", func(t *testing.T) {
		added := runJSON(t, running, "client", "add", "--id", "batch", "--scope", "read,write", "--access-ttl", "2h", "--name", "Batch")
		edited := runJSON(t, running, "client", "edit", "batch", "--scope", "read", "--introspect")
		assert.Subset(t, edited, object{"name": "Batch", "accessTtl": "2h", "scopes": []any{"read"}, "introspect": true})
		own := running.ClientToken(t, &harness.Client{ID: "batch", Secret: added.Text("secret")})
		assert.Equal(t, "read", running.Introspect(t, own)["scope"])
		running.Run(t, "", "client", "disable", "batch")
		assert.False(t, running.Active(t, own))
		_, err := running.Try(t, "", "client", "add", "--id", user.ID)
		assert.ErrorContains(t, err, "ID of a user")
	})
	t.Run("plans", func(t *testing.T) {
		const catalogue = `{"defaultPlan": "free", "plans": [{"id": "free", "name": "Free", "quota": {"batch": %d}}, {"id": "pro", "name": "Pro", "quota": {"batch": -1}}]}`
		running.Run(t, "", "plan", "save", writeFile(t, "plans.json", "\uFEFF"+fmt.Sprintf(catalogue, 10)))
		running.Run(t, "", "plan", "save", writeFile(t, "plans.json", strings.Replace(running.Run(t, "", "plan", "list", "--json"), ": 10", ": 20", 1)))
		assert.Regexp(t, `- +"batch": 10\n\+ +"batch": 20`, running.Run(t, "", "plan", "diff", "2"))
		running.Run(t, "", "plan", "restore", "1")
		assert.EqualValues(t, 10, running.Introspect(t, token).Child("subscription").Child("quota")["batch"])
		running.Run(t, "", "subscription", "grant", user.Email, "pro", "--until", "2099-01-31")
		assert.Equal(t, "paid", running.Introspect(t, token)["type"])
		_, err := running.Try(t, "", "plan", "save", writeFile(t, "plans.json", "{\n\"plans\": [,]}"))
		assert.ErrorContains(t, err, "line 2")
	})
	t.Run("exports keep text as text", func(t *testing.T) {
		rows, err := csv.NewReader(strings.NewReader(running.Run(t, "", "user", "export"))).ReadAll()
		require.NoError(t, err)
		assert.Equal(t, []string{user.ID, user.Email, "true", "'=HYPERLINK(1);'@x"}, rows[1][:4])
		assert.Contains(t, running.Run(t, "", "audit", "export", "--actor", "cli", "--type", "user.created"), ",user.created,cli,"+user.ID)
	})
	t.Run("imported users sign in with their old passwords", func(t *testing.T) {
		// Made by the npm package bcryptjs from 100 letters x, of which it reads 72.
		file := writeFile(t, "users.json", `{"_id":{"$oid":"507f1f77bcf86cd799439011"},"email":"Old@Example.com","password":"$2b$04$Z/HU6CyD9EQTJkniqnNbuOH1Ii0Kjlnffh79UZbWn8aL4qlMRxUOG"}`+"\n{broken\n")
		stdout, err := running.Try(t, "", "user", "import", file)
		require.ErrorContains(t, err, "line 2: this is not a whole JSON object")
		assert.Contains(t, stdout, "Imported 1 users")
		old := harness.User{Email: "old@example.com", Password: strings.Repeat("x", 100)}
		for range 2 { // the first sign-in replaces the hash
			assert.Equal(t, "507f1f77bcf86cd799439011", harness.Claims(t, running.Login(t, old).Access)["sub"])
		}
		running.Call(t, harness.Request{URL: "/api/auth/login", JSON: object{"email": old.Email, "password": old.Password[:72]}}).JSON(t, http.StatusUnauthorized)
	})
	t.Run("users", func(t *testing.T) {
		assert.Equal(t, []string{user.ID}, column(t, runJSON(t, running, "user", "list", "--search", user.Email[:8])["items"], "id"))
		running.Run(t, "", "user", "disable", user.Email)
		assert.False(t, running.Active(t, token))
		assert.Regexp(t, `Users +2\n`, running.Run(t, "", "stats"))
	})
}

func TestDoctorSaysWhatToMend(t *testing.T) {
	t.Parallel()
	mailbox := harness.NewMailbox(t)
	healthy := harness.New(t, harness.Options{Config: mailbox.Config()})
	assert.Regexp(t, `warning +store +there is no store`, healthy.Run(t, "", "doctor"))
	assert.NoDirExists(t, healthy.DataDir())
	healthy.AddUser(t)
	report := healthy.Run(t, "", "doctor")
	assert.Regexp(t, `ok +mail`, report)
	assert.Regexp(t, `warning +admin.*\n +Fix: .*--admin`, report)

	closed := fmt.Sprintf("127.0.0.1:%d", services.FreePort(t))
	broken := healthy.Node(t, "TOLLGATE_MAIL_SMTP_URL=smtp://user:the-mail-password@"+closed, "TOLLGATE_REDIS_URL=redis://"+closed,
		"TOLLGATE_GOOGLE_ISSUER=http://"+closed, "TOLLGATE_GOOGLE_CLIENT_ID=id", "TOLLGATE_GOOGLE_CLIENT_SECRET=secret",
		"TOLLGATE_STRIPE_API_URL=http://"+closed, "TOLLGATE_STRIPE_SECRET_KEY=sk_test_the_key", "TOLLGATE_STRIPE_WEBHOOK_SECRETS=whsec_0123456789abcdef0123456789")
	report, err := broken.Try(t, "", "doctor")
	require.ErrorContains(t, err, "a check failed")
	for _, subject := range []string{"mail", "cache", "google", "stripe"} {
		assert.Regexp(t, `FAILED +`+subject+` .*\n +Fix: `, report)
	}
	assert.NotContains(t, report, "the-mail-password")
	assert.NotContains(t, report, "sk_test_the_key")

	report, err = healthy.Node(t, "TOLLGATE_TOKENS_ACCESS_TTL=soon").Try(t, "", "doctor")
	require.Error(t, err)
	assert.Regexp(t, `FAILED +config +TOLLGATE_TOKENS_ACCESS_TTL`, report)
}
