package deploy

import (
	"net/http"
	"net/url"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/access/gates"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/test/harness"
)

func loaded(t *testing.T, server *harness.Server) *config.Config {
	t.Helper()
	settings, err := config.Load(server.ConfigFile(), server.Env)
	require.NoError(t, err)
	return settings
}

func TestAServerWhoseSettingsCameThroughEcho(t *testing.T) {
	t.Parallel()
	const secret = "0123456789abcdefghijk"
	server := harness.Start(t, harness.Options{
		Env:     []string{"TOLLGATE_MASTER_KEY=" + harness.MasterKey + "\n", "TOLLGATE_PORT=9000"},
		Config:  `gates: [{id: api, proxy: nginx, secret: "` + secret + `\n", routes: [{match: /}]}]`,
		Clients: `  - {id: echoed, secret: "` + secret + `\n"}`,
	})
	configured, err := gates.New(loaded(t, server).Gates)
	require.NoError(t, err)
	for sent, right := range map[string]bool{secret: true, secret + "\n": true, secret[1:]: false, "\n": false} {
		form := url.Values{"grant_type": {"client_credentials"}, "client_id": {"echoed"}, "client_secret": {sent}}
		assert.Equal(t, right, server.Do(t, harness.Request{URL: "/oauth2/token", Form: form}).Status == http.StatusOK, "%q", sent)
		assert.Equal(t, right, configured["api"].HasSecret(sent), "%q", sent)
	}
	server.Stop(t)
	assert.Contains(t, server.Logs(), "TOLLGATE_PORT is not a known variable")
	assert.Regexp(t, `warning +config +TOLLGATE_PORT .*\n.*Fix: set TOLLGATE_LISTEN`, server.Node(t, "TOLLGATE_MASTER_KEY="+harness.MasterKey).Run(t, "", "doctor"))
}

func TestRestoreNeedsNoTemporaryFolder(t *testing.T) {
	t.Parallel()
	options := harness.Options{Env: []string{"TOLLGATE_MASTER_KEY=" + harness.MasterKey, "TMPDIR=" + filepath.Join(t.TempDir(), "absent")}}
	old, fresh, file := harness.New(t, options), harness.New(t, options), filepath.Join(t.TempDir(), "backup.db")
	user := old.AddUser(t)
	old.Run(t, "", "backup", file)
	fresh.Run(t, "", "restore", file)
	assert.Contains(t, fresh.Run(t, "", "user", "list"), user.Email)
	left, err := filepath.Glob(filepath.Join(fresh.DataDir(), ".tollgate-*"))
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestComposeRunsMongoDB8UnlessToldOtherwise(t *testing.T) {
	assert.Equal(t, "mongo:${MONGO_VERSION:-8.0}", composeServices(t, "compose.yaml")["mongo"].Image)
}
