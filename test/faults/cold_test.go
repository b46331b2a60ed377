package faults

import (
	"context"
	"net/http"
	"os"
	"sync"
	"testing"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/testclock"
)

func sharingNode(t *testing.T, config *harness.Server, now func() time.Time, env ...string) inprocess.Server {
	node := inprocess.Serve(t, config.ConfigFile(), now, env...)
	ctx, stop := context.WithCancel(t.Context())
	var following sync.WaitGroup
	following.Go(func() { node.App.FollowWrites(ctx, node.App.Log) })
	t.Cleanup(func() { stop(); following.Wait() })
	await(t, "the node to share", func() bool { return node.App.Store.NewSharedWitness("").Shares() })
	return node
}

// share has a node leave its answer in Redis. The second call's trip begins after the one that stores it.
func share(t *testing.T, node inprocess.Server, credential string) {
	t.Helper()
	require.True(t, node.Active(t, credential))
	require.True(t, node.Active(t, credential))
}

func TestAColdNodeAnswersFromRedis(t *testing.T) {
	t.Parallel()
	redis, now := services.Redis(t), testclock.NewManual(clock.System())
	config := harness.New(t, harness.Options{RedisURL: redis.URL + "?read_timeout=10s"})
	start := func(env ...string) inprocess.Server { return sharingNode(t, config, now.Now, env...) }
	warm := start()
	user, browser := addUser(t, warm.App), warm.Browser()
	token := browser.Tokens(t, harness.Dashboard(), user).Access
	made := warm.Do(t, harness.Request{URL: "/api/account/api-keys", Bearer: token, JSON: harness.Object{"name": "a"}}).JSON(t, http.StatusCreated).Child("apiKey")
	key := made.Text("secret")

	var cold inprocess.Server
	await(t, "a new node to need no store", func() bool {
		said := []harness.Object{warm.Introspect(t, token), warm.Introspect(t, key)}
		cold = start()
		before := cold.App.Store.Counters().CacheMisses
		require.Equal(t, said, []harness.Object{cold.Introspect(t, token), cold.Introspect(t, key)})
		require.Equal(t, true, cold.Check(t, key, nil)["allowed"])
		return cold.App.Store.Counters().CacheMisses == before
	})

	client := goredis.NewClient(&goredis.Options{Addr: redis.Addr})
	defer client.Close() //nolint:errcheck // the test ends
	saved := map[string]string{}
	for _, name := range client.Keys(t.Context(), "*{*").Val() {
		saved[name] = client.Get(t.Context(), name).Val()
		for _, private := range []string{token, key, user.Email, user.ID} {
			assert.NotContains(t, name+saved[name], private)
		}
	}
	require.NotEmpty(t, saved)

	other := start("TOLLGATE_USER_APPS_AUDIENCE=https://other.example.com")
	assert.Contains(t, other.Introspect(t, key)["aud"], "https://other.example.com", "an answer under other settings is not taken over")

	warm.Do(t, harness.Request{Method: http.MethodDelete, URL: "/api/account/api-keys/" + made.Text("id"), Bearer: token})
	for name, value := range saved {
		require.NoError(t, client.Set(t.Context(), name, value, 0).Err())
	}
	assert.False(t, cold.Active(t, key))
	later := start()
	assert.False(t, later.Active(t, key), "a copy that is put back")
	now.Advance(24 * time.Hour)
	assert.False(t, later.Active(t, token), "a shared answer ends with its token")
	assert.False(t, cold.Active(t, token))
}

func TestASnapshotOfTheStoreSharesNothingWithIt(t *testing.T) {
	t.Parallel()
	config := harness.New(t, harness.Options{RedisURL: services.Redis(t).URL + "?read_timeout=10s"})
	live := sharingNode(t, config, clock.System)
	token, folder := live.ClientToken(t, harness.Machine()), t.TempDir()
	require.NoError(t, os.CopyFS(folder, os.DirFS(config.DataDir())))
	drill := sharingNode(t, config, clock.System, "TOLLGATE_DATA_DIR="+folder)

	revoked := live.Do(t, harness.Request{URL: "/oauth2/revoke", Basic: harness.Machine(), Form: harness.With(nil, "token", token)})
	require.Equal(t, http.StatusOK, revoked.Status)
	share(t, drill, token)
	assert.False(t, live.Active(t, token))
}

func TestAnAnswerEndsWithItsConfiguredClientsEpoch(t *testing.T) {
	t.Parallel()
	config := harness.New(t, harness.Options{RedisURL: services.Redis(t).URL + "?read_timeout=10s"})
	warm := sharingNode(t, config, clock.System)
	token := warm.ClientToken(t, harness.Machine())
	share(t, warm, token)

	// A server starts without the client, and then one with it.
	require.NoError(t, warm.App.Store.Clients.Configured.Insert(t.Context(), &storage.ConfiguredClients{Meta: docstore.Meta{ID: "clients"}}))
	later := sharingNode(t, config, clock.System)
	require.NoError(t, later.App.Access.Clients.AdoptConfig(t.Context()))
	assert.False(t, later.Active(t, token), "another node's answer")
	require.NoError(t, warm.App.Access.Clients.ReadEpochs(t.Context()))
	assert.False(t, warm.Active(t, token), "its own answer")
}
