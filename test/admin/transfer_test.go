package admin

import (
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

// holdings is what people have from a server, all of which must outlast a move of its store.
type holdings struct {
	user    harness.User
	browser *harness.Browser
	tokens  harness.Tokens
	revoked string
	client  *harness.Client
	// teamToken is the user's for their team, and teamKey the team's own.
	teamID, teamToken, teamKey string
}

func acquire(t *testing.T, running *harness.Server) holdings {
	t.Helper()
	h := holdings{user: running.AddUser(t), browser: running.Browser(), revoked: running.ClientToken(t, harness.Machine())}
	h.tokens = h.browser.Tokens(t, harness.Partner(), h.user)
	h.client = &harness.Client{ID: "batch", Secret: runJSON(t, running, "client", "add", "--id", "batch").Text("secret")}
	require.Equal(t, http.StatusOK, running.Post(t, harness.Machine(), "/oauth2/revoke", harness.With(nil, "token", h.revoked)).Status)
	api := newOperator(t, running)
	h.teamID = api.created(t, "/admin/api/teams", object{"name": "Acme", "owner": h.user.ID, "metadata": object{"region": "eu"}}).Child("team").Text("id")
	h.teamKey = api.created(t, "/admin/api/teams/"+h.teamID+"/api-keys", object{"name": "CI"}).Child("apiKey").Text("secret")
	h.teamToken = teamLogin(t, running, h.user, h.teamID)
	return h
}

func (h holdings) assertIntact(t *testing.T, running *harness.Server) {
	t.Helper()
	assert.True(t, running.Active(t, h.tokens.Access))
	assert.False(t, running.Active(t, h.revoked))
	running.Refresh(t, harness.Partner(), h.tokens.Refresh).Tokens(t)
	running.ClientToken(t, h.client)
	running.Login(t, h.user)
	assert.Subset(t, running.Check(t, h.teamKey, nil), object{"allowed": true, "sub": h.teamID, "teamMetadata": map[string]any{"region": "eu"}})
	assert.Subset(t, running.Introspect(t, h.teamToken), object{"team_id": h.teamID, "team_role": "owner"})
	assert.Equal(t, []string{h.teamID}, column(t, newOperator(t, running).ok(t, http.MethodGet, "/admin/api/teams?search=ac", nil)["teams"], "id"))
	h.browser.Server = running
	assert.NotEmpty(t, h.browser.Open(t, harness.NewAuthorization(harness.Partner(), "prompt", "none").Path()).Callback(t).Get("code"))
}

func masterKeyOf(t *testing.T, running *harness.Server) string {
	t.Helper()
	key, err := os.ReadFile(filepath.Join(running.DataDir(), "master.key"))
	require.NoError(t, err)
	return strings.TrimSpace(string(key))
}

func TestBackupWhileServingThenRestore(t *testing.T) {
	t.Parallel()
	running := harness.Start(t, harness.Options{Config: teamsOn})
	held, file := acquire(t, running), filepath.Join(t.TempDir(), "a backup?.db")
	assert.Contains(t, running.Run(t, "", "backup", file), "master.key")
	content, err := os.ReadFile(file) //nolint:gosec // the test's own
	require.NoError(t, err)
	assert.NotContains(t, string(content), masterKeyOf(t, running))

	elsewhere := "TOLLGATE_DATA_DIR=" + t.TempDir()
	restored := running.Node(t, elsewhere, "TOLLGATE_MASTER_KEY="+masterKeyOf(t, running))
	for _, refusal := range []struct {
		node          *harness.Server
		command, file string
		says          string
	}{
		{running, "backup", file, "already exists"},
		{restored, "backup", file + "2", "there is no store"},
		{running, "restore", file, "already holds data"},
		{running.Node(t, elsewhere), "restore", file, "only with its master key"},
		{running.Node(t, elsewhere, "TOLLGATE_MASTER_KEY="+harness.MasterKey), "restore", file, "master key is not the one"},
		{restored, "restore", writeFile(t, "cut.db", string(content[:len(content)/2])), "not a readable Tollgate backup"},
		{restored, "restore", writeFile(t, "empty.db", ""), "no Tollgate data"},
	} {
		_, err := refusal.node.Try(t, "", refusal.command, refusal.file)
		assert.ErrorContains(t, err, refusal.says)
	}

	restored.Run(t, "", "restore", file)
	restored.Start(t)
	held.assertIntact(t, restored)
}

func TestDataMovesThroughEveryStore(t *testing.T) {
	t.Parallel()
	mongoURL, postgresURL := services.Mongo(t), services.Postgres(t).URL
	embedded := harness.Start(t, harness.Options{Config: teamsOn})
	held, key := acquire(t, embedded), "TOLLGATE_MASTER_KEY="+masterKeyOf(t, embedded)
	embedded.Stop(t)
	assert.Contains(t, embedded.Run(t, "", "migrate", "--to", postgresURL), "set postgres.url")
	onPostgres, onMongo := embedded.Node(t, key, "TOLLGATE_POSTGRES_URL="+postgresURL), embedded.Node(t, key, "TOLLGATE_MONGO_URL="+mongoURL)
	assert.Contains(t, onPostgres.Run(t, "", "migrate", "--to", mongoURL), "set mongo.url")
	for _, taken := range []string{postgresURL, mongoURL} {
		_, err := embedded.Try(t, "", "migrate", "--to", taken)
		require.ErrorContains(t, err, "already holds data")
	}

	otherSchema := embedded.Node(t, key, "TOLLGATE_POSTGRES_URL="+postgresURL+"&search_path=restored")
	back := embedded.Node(t, key, "TOLLGATE_DATA_DIR="+t.TempDir())
	for _, move := range [][2]*harness.Server{{onMongo, otherSchema}, {otherSchema, back}} {
		file := filepath.Join(t.TempDir(), "backup.db")
		move[0].Run(t, "", "backup", file)
		move[1].Run(t, "", "restore", file)
	}
	for _, node := range []*harness.Server{onPostgres, onMongo, otherSchema, back} {
		node.Start(t)
		held.assertIntact(t, node)
	}
}

func TestChangingTheMasterKeyKeepsEverything(t *testing.T) {
	t.Parallel()
	running := harness.Start(t, harness.Options{Config: teamsOn})
	held, first := acquire(t, running), masterKeyOf(t, running)
	words := strings.Fields(running.Run(t, "", "master-key", "change"))
	kept, err := os.ReadFile(strings.TrimSuffix(words[len(words)-1], ".")) //nolint:gosec // the test's own
	require.NoError(t, err)
	assert.Equal(t, first+"\n", string(kept), "earlier backups need it")
	assert.NotEqual(t, first, masterKeyOf(t, running))
	assert.True(t, running.Active(t, held.tokens.Access))
	_, err = running.Node(t, "TOLLGATE_MASTER_KEY="+first).Try(t, "", "key", "list")
	require.ErrorContains(t, err, "master key is not the one")

	configured := running.Node(t, "TOLLGATE_MASTER_KEY="+masterKeyOf(t, running))
	_, err = configured.Try(t, "too short", "master-key", "change", "--key-stdin")
	require.ErrorContains(t, err, "32 characters")
	configured.Run(t, harness.MasterKey+" \n", "master-key", "change", "--key-stdin")
	restarted := running.Node(t, "TOLLGATE_MASTER_KEY="+harness.MasterKey)
	restarted.Start(t)
	held.assertIntact(t, restarted)
}
