package e2e

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

// coreTwoNodes starts two nodes at the same moment on an empty store.
func coreTwoNodes(t *testing.T, options harness.Options) (one, two *harness.Server) {
	t.Helper()
	one = harness.New(t, options)
	two = one.Node(t)
	one.Launch(t)
	two.Launch(t)
	one.AwaitReady(t)
	two.AwaitReady(t)
	return one, two
}

// coreCheckRevocations ends tokens in each way on one node, just after the other has called them active.
func coreCheckRevocations(t *testing.T, one, two *harness.Server) {
	t.Helper()
	browser, user, dashboard := one.Browser(), one.AddUser(t), harness.Dashboard()
	ends := func(token string, revoke func()) {
		t.Helper()
		require.True(t, two.Active(t, token))
		revoke()
		assert.False(t, two.Active(t, token))
	}
	machine := one.ClientToken(t, harness.Machine())
	ends(machine, func() { coreRevokeToken(t, one, harness.Machine(), machine) })
	family, session := browser.Tokens(t, dashboard, user), browser.Tokens(t, dashboard, user)
	ends(family.Access, func() { coreRevokeToken(t, one, dashboard, family.Refresh) })
	ends(session.Access, func() { browser.Open(t, "/oauth2/logout?id_token_hint="+session.ID) })
	coreInvalidGrant(t, two.Refresh(t, dashboard, family.Refresh))
	coreInvalidGrant(t, two.Refresh(t, dashboard, session.Refresh))
}

func TestTwoNodesActAsOne(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		options.Config = "tokens: {refresh_grace: 1h}\nsessions: {max_per_user: 2}"
		one, two := coreTwoNodes(t, options)
		dashboard, user := harness.Dashboard(), one.AddUser(t)
		browser := coreSignedIn(t, one, user)

		t.Run("they agree on the keys", func(t *testing.T) {
			assert.Equal(t, coreKeys(t, one), coreKeys(t, two))
			assert.Len(t, coreKeys(t, one).Keys, 4, "a current and a next key for each algorithm")
		})

		t.Run("a revocation is seen at once", func(t *testing.T) { coreCheckRevocations(t, one, two) })

		t.Run("one of many racing redemptions wins", func(t *testing.T) {
			for range 3 {
				sent := harness.NewAuthorization(dashboard)
				winners := 0
				for _, reply := range coreTokenRace(t, sent.Redemption(browser.Code(t, sent, user)), one, two) {
					if reply.Status == http.StatusOK {
						winners++
					} else {
						coreInvalidGrant(t, reply)
					}
				}
				assert.Equal(t, 1, winners)
			}
		})

		t.Run("a replayed code ends the tokens that it bought", func(t *testing.T) {
			sent := harness.NewAuthorization(dashboard)
			form := sent.Redemption(browser.Code(t, sent, user))
			issued := one.Post(t, dashboard, coreToken, form).Tokens(t)
			require.True(t, one.Active(t, issued.Access))
			coreInvalidGrant(t, two.Post(t, dashboard, coreToken, form))
			assert.False(t, one.Active(t, issued.Access))
			coreInvalidGrant(t, one.Refresh(t, dashboard, issued.Refresh))
		})

		t.Run("racing refreshes within the grace window all work", func(t *testing.T) {
			first := browser.Tokens(t, dashboard, user)
			for _, reply := range coreTokenRace(t, coreForm("grant_type", "refresh_token", "refresh_token", first.Refresh), one, two) {
				next := reply.Tokens(t)
				assert.NotEqual(t, first.Refresh, next.Refresh)
				assert.True(t, two.Active(t, next.Access))
				one.Refresh(t, dashboard, next.Refresh).Tokens(t)
			}
		})

		t.Run("a second device leaves the first signed in, up to the limit", func(t *testing.T) {
			owner := one.AddUser(t)
			first, second := one.Browser().Tokens(t, dashboard, owner), two.Browser().Tokens(t, dashboard, owner)
			two.Refresh(t, dashboard, first.Refresh).Tokens(t)
			one.Browser().Tokens(t, dashboard, owner)
			assert.False(t, two.Active(t, first.Access))
			assert.True(t, two.Active(t, second.Access))
		})

		t.Run("claims are reloaded, and a disabled user is out", func(t *testing.T) {
			users := coreOpenApp(t, one).Store.Users
			change := func(edit func(*storage.User)) {
				_, err := users.Update(t.Context(), user.ID, func(stored *storage.User) error { edit(stored); return nil })
				require.NoError(t, err)
			}
			first := browser.Tokens(t, dashboard, user)
			require.True(t, two.Active(t, first.Access))
			change(func(stored *storage.User) { stored.Name = "New Name" })
			next := two.Refresh(t, dashboard, first.Refresh).Tokens(t)
			for _, claims := range []harness.Object{two.Introspect(t, first.Access), harness.Claims(t, next.Access), harness.Claims(t, next.ID)} {
				assert.Equal(t, "New Name", claims.Text("name"))
			}
			change(func(stored *storage.User) { stored.Disabled = true })
			assert.False(t, two.Active(t, next.Access))
			coreInvalidGrant(t, two.Refresh(t, dashboard, next.Refresh))
			assert.Equal(t, http.StatusForbidden, browser.Open(t, harness.NewAuthorization(dashboard).Path()).SignIn(t, user).Status)
		})

		t.Run("a crash keeps users, sessions, keys and revocations", func(t *testing.T) {
			owner, own := one.AddUser(t), one.Browser()
			kept, revoked, published := own.Tokens(t, dashboard, owner), own.Tokens(t, dashboard, owner), coreKeys(t, one)
			coreRevokeToken(t, one, dashboard, revoked.Access)
			one.Kill()
			two.Kill()
			one.Env = append(one.Env, "TOLLGATE_TOKENS_REFRESH_GRACE=0s")
			one.Start(t)
			assert.Equal(t, published, coreKeys(t, one))
			assert.True(t, one.Active(t, kept.Access))
			assert.False(t, one.Active(t, revoked.Access))
			assert.NotEmpty(t, own.Open(t, harness.NewAuthorization(dashboard).Path()).Callback(t).Get("code"))
			coreSignedIn(t, one, owner)

			t.Run("and reuse outside the grace window ends the family", func(t *testing.T) {
				next := one.Refresh(t, dashboard, kept.Refresh).Tokens(t)
				require.True(t, one.Active(t, next.Access))
				coreInvalidGrant(t, one.Refresh(t, dashboard, kept.Refresh))
				coreInvalidGrant(t, one.Refresh(t, dashboard, next.Refresh))
				assert.False(t, one.Active(t, next.Access))
				one.Refresh(t, dashboard, revoked.Refresh).Tokens(t)
			})
		})
	})
}

func TestRevocationsHoldWhenRedisFails(t *testing.T) {
	t.Parallel()
	redis := services.Redis(t)
	one, two := coreTwoNodes(t, harness.Options{StoreURL: services.Store(t), RedisURL: redis.URL})
	kept, revoked := one.ClientToken(t, harness.Machine()), one.ClientToken(t, harness.Machine())
	require.True(t, two.Active(t, revoked))
	redis.Snapshot()
	redis.Stop()

	coreRevokeToken(t, one, harness.Machine(), revoked)
	assert.False(t, two.Active(t, revoked))
	assert.True(t, two.Active(t, kept))
	assert.Equal(t, http.StatusOK, two.Do(t, harness.Request{URL: "/readyz"}).Status)

	redis.Start()
	assert.False(t, two.Active(t, revoked), "Redis is back with old data")
}

func TestManyNodesWithoutRedis(t *testing.T) {
	t.Parallel()
	address, relay := services.RelayURL(t, services.Store(t))
	one, two := coreTwoNodes(t, harness.Options{StoreURL: address})

	t.Run("a revocation is seen at once", func(t *testing.T) { coreCheckRevocations(t, one, two) })

	t.Run("an outage is a 503 everywhere, and spends nothing", func(t *testing.T) {
		dashboard, user, browser := harness.Dashboard(), one.AddUser(t), one.Browser()
		issued, sent := browser.Tokens(t, dashboard, user), harness.NewAuthorization(dashboard)
		redemption := sent.Redemption(browser.Code(t, sent, user))
		var stored harness.Client
		require.NoError(t, json.Unmarshal([]byte(one.Run(t, "", "client", "add", "--json")), &stored))
		requests := []harness.Request{
			{URL: one.URL + coreToken, Basic: dashboard, Form: redemption},
			{URL: one.URL + coreToken, Basic: dashboard, Form: coreForm("grant_type", "refresh_token", "refresh_token", issued.Refresh)},
			{URL: one.URL + coreToken, Basic: &stored, Form: coreForm("grant_type", "client_credentials")},
			{URL: one.URL + coreIntrospect, Basic: harness.API(), Form: coreForm("token", issued.Access)},
			{URL: one.URL + coreRevoke, Basic: dashboard, Form: coreForm("token", browser.Tokens(t, dashboard, user).Refresh)},
			{URL: one.URL + coreRevoke, Basic: &stored, Form: coreForm("token", one.ClientToken(t, &stored))},
			{URL: one.URL + coreUserinfo, Bearer: issued.Access},
			{URL: one.URL + coreJWKS},
			{URL: one.URL + "/readyz"},
		}
		login := one.Browser().Open(t, "/login").FormRequest(t, "Sign in", "email", user.Email, "password", user.Password)

		relay.Cut()
		for i, reply := range coreRace(t, append(slices.Clone(requests), login)) {
			assert.Equal(t, http.StatusServiceUnavailable, reply.Status, "request %d: %s", i, reply.Body)
			assert.NotEmpty(t, reply.Header.Get("Retry-After"), "request %d", i)
		}
		assert.Equal(t, http.StatusOK, one.Do(t, harness.Request{URL: "/healthz"}).Status)

		relay.Restore()
		one.AwaitReady(t)
		for i, request := range requests {
			assert.Equal(t, http.StatusOK, one.Do(t, request).Status, "request %d", i)
		}
		assert.True(t, one.Active(t, issued.Access))
	})
}
