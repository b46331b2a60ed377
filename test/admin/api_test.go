package admin

import (
	"fmt"
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

func TestAdminAPI(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		mailbox := harness.NewMailbox(t)
		options.Config = mailbox.Config()
		api := newOperator(t, harness.Start(t, options))
		t.Run("side by side", func(t *testing.T) {
			for name, test := range map[string]func(*testing.T, operator){
				"search and paging":        searchUsers,
				"disabling a user":         disableUser,
				"clients":                  manageClients,
				"revoking and undoing":     func(t *testing.T, api operator) { revokeAndUndo(t, api, mailbox) },
				"what cannot be undone":    cannotUndo,
				"a user's app stays plain": ownedAppStaysPlain,
			} {
				t.Run(name, func(t *testing.T) {
					t.Parallel()
					test(t, api)
				})
			}
		})
		t.Run("stats", func(t *testing.T) { stats(t, api) })
		t.Run("keys", func(t *testing.T) { rotateAndWithdrawKeys(t, api) })
	})
}

func searchUsers(t *testing.T, api operator) {
	var emails []string
	var id string
	for i := range 5 {
		emails = append(emails, fmt.Sprintf("search-%d@example.com", i))
		id = api.call(t, http.MethodPost, "/admin/api/users", object{"email": emails[i], "name": fmt.Sprint("Émile ", i)}).JSON(t, http.StatusCreated).Child("user").Text("id")
	}
	for _, filter := range []string{"search=+SEARCH-", "name=" + url.QueryEscape("émi")} {
		var found []string
		for cursor := ""; ; {
			page := api.ok(t, http.MethodGet, "/admin/api/users?limit=2&"+filter+"&cursor="+cursor, nil)
			found = append(found, column(t, page["users"], "email")...)
			if cursor = page.Text("nextCursor"); cursor == "" {
				break
			}
		}
		assert.Equal(t, emails, found)
	}
	assert.Equal(t, emails[4:], column(t, api.ok(t, http.MethodGet, "/admin/api/users?search="+id, nil)["users"], "email"))
	assert.Empty(t, api.ok(t, http.MethodGet, "/admin/api/users?search=.*", nil)["users"])
	for query, field := range map[string]string{"limit=0": "limit", "limit=x": "limit", "limit=1001": "limit", "cursor=junk": "cursor", "role=root": "role"} {
		assert.Equal(t, field, api.call(t, http.MethodGet, "/admin/api/users?"+query, nil).JSON(t, http.StatusBadRequest)["field"])
	}
	api.call(t, http.MethodPost, "/admin/api/users", object{"email": " Search-0@Example.com"}).JSON(t, http.StatusConflict)
}

func disableUser(t *testing.T, api operator) {
	user := api.AddUser(t)
	path, own := "/admin/api/users/"+user.ID, api.Login(t, user)
	app := api.Call(t, harness.Request{URL: "/api/account/apps", Bearer: own.Access, JSON: object{"name": "Batch"}}).JSON(t, http.StatusCreated).Child("app")
	appToken := api.ClientToken(t, &harness.Client{ID: app.Text("id"), Secret: app.Text("secret")})
	require.True(t, api.Active(t, own.Access) && api.Active(t, appToken))

	api.ok(t, http.MethodPatch, path, object{"disabled": true})
	assert.False(t, api.Active(t, own.Access))
	assert.False(t, api.Active(t, appToken))
	api.Call(t, harness.Request{URL: "/api/auth/login", JSON: object{"email": user.Email, "password": user.Password}}).JSON(t, http.StatusForbidden)

	api.ok(t, http.MethodPatch, path, object{"disabled": false, "emailVerified": false})
	assert.False(t, api.Active(t, own.Access), "enabling brings no token back")
	assert.False(t, api.Active(t, appToken), "nor one of the user's apps")
	assert.Equal(t, false, api.Introspect(t, api.Login(t, user).Access)["email_verified"])

	before := api.Login(t, user)
	user.Email, user.Password = "new-"+user.Email, "a password from the admin"
	api.call(t, http.MethodPatch, path, object{"email": user.Email, "password": "short"}).JSON(t, http.StatusBadRequest)
	assert.NotEqual(t, user.Email, api.ok(t, http.MethodGet, path, nil).Child("user")["email"])
	api.ok(t, http.MethodPatch, path, object{"email": user.Email, "password": user.Password})
	assert.False(t, api.Active(t, before.Access))
	api.Login(t, user)

	api.ok(t, http.MethodDelete, path+"/factors", nil)
	api.ok(t, http.MethodDelete, path, nil)
	api.call(t, http.MethodGet, path, nil).JSON(t, http.StatusNotFound)
	assert.Subset(t, column(t, api.ok(t, http.MethodGet, "/admin/api/audit?actor=client:operator&userId="+user.ID, nil)["events"], "type"),
		[]string{"user.disabled", "session.ended", "user.enabled", "email.changed", "password.changed", "factors.reset", "user.deleted"})
	assert.Empty(t, api.ok(t, http.MethodGet, "/admin/api/audit?to=2020-01-01&userId="+user.ID, nil)["events"])
	api.call(t, http.MethodGet, "/admin/api/audit?from=01/02/2024", nil).JSON(t, http.StatusBadRequest)
}

func manageClients(t *testing.T, api operator) {
	const path = "/admin/api/clients/batch"
	created := api.call(t, http.MethodPost, "/admin/api/clients", object{"id": "batch", "scopes": []string{"read"}, "accessTtl": "2h", "ownKey": true}).JSON(t, http.StatusCreated)
	client := &harness.Client{ID: "batch", Secret: created.Child("client").Text("secret")}
	published := api.Do(t, harness.Request{URL: "/.well-known/jwks.json"}).Body
	token := api.ClientToken(t, client)
	assert.Contains(t, published, harness.Header(t, token).Text("kid"), "its key is published before it signs")
	assert.NotEqual(t, harness.Header(t, api.token)["kid"], harness.Header(t, token)["kid"])

	edited := api.ok(t, http.MethodPatch, path, object{"name": "Batch"}).Child("client")
	assert.Subset(t, edited, object{"name": "Batch", "accessTtl": "2h", "scopes": []any{"read"}})
	assert.NotContains(t, edited, "secret")
	for _, bad := range []object{{"accessTtl": "soon"}, {"redirectUris": []string{"javascript:x"}}, {"scope": "read"}, {"grants": []string{"password"}}} {
		api.call(t, http.MethodPatch, path, bad).JSON(t, http.StatusBadRequest)
	}
	rotated := &harness.Client{ID: "batch", Secret: api.ok(t, http.MethodPost, path+"/secret", object{"overlap": "1h"}).Child("client").Text("secret")}
	api.ClientToken(t, client)

	api.ok(t, http.MethodPatch, path, object{"disabled": true})
	assert.False(t, api.Active(t, token))
	api.ok(t, http.MethodPatch, path, object{"disabled": false})
	assert.False(t, api.Active(t, token), "enabling brings no token back")
	token = api.ClientToken(t, rotated)
	api.ok(t, http.MethodDelete, path, nil)
	api.call(t, http.MethodPost, "/admin/api/clients", object{"id": "batch"}).JSON(t, http.StatusCreated)
	assert.False(t, api.Active(t, token), "a namesake inherits no token")
	assert.Subset(t, column(t, api.ok(t, http.MethodGet, "/admin/api/audit?clientId=batch", nil)["events"], "type"),
		[]string{"client.created", "client.changed", "client.secret_rotated", "client.disabled", "client.enabled", "client.deleted"})

	assert.Subset(t, column(t, api.ok(t, http.MethodGet, "/admin/api/clients", nil)["clients"], "id"), []string{"machine", "batch"})
	for _, method := range []string{http.MethodPatch, http.MethodDelete} {
		assert.Equal(t, "CLIENT_READ_ONLY", api.call(t, method, "/admin/api/clients/machine", object{}).JSON(t, http.StatusConflict)["code"])
	}
}

func ownedAppStaysPlain(t *testing.T, api operator) {
	own := api.Login(t, api.AddUser(t))
	app := api.Call(t, harness.Request{URL: "/api/account/apps", Bearer: own.Access, JSON: object{"name": "Batch"}}).JSON(t, http.StatusCreated).Child("app")
	api.call(t, http.MethodPatch, "/admin/api/clients/"+app.Text("id"), object{"scopes": []string{"admin"}}).JSON(t, http.StatusBadRequest)
}

func revokeAndUndo(t *testing.T, api operator, mailbox *harness.Mailbox) {
	user := api.AddUser(t)
	phone, laptop := api.Login(t, user), api.Login(t, user)
	assert.Equal(t, "reason", api.call(t, http.MethodPost, "/admin/token/revoke", object{"userId": user.ID, "reason": " "}).JSON(t, http.StatusBadRequest)["field"])
	api.call(t, http.MethodPost, "/admin/token/revoke", object{"userId": "nobody", "reason": "manual"}).JSON(t, http.StatusNotFound)
	require.True(t, api.Active(t, phone.Access))

	assert.EqualValues(t, 2, api.ok(t, http.MethodPost, "/admin/token/revoke", object{"userId": user.ID, "reason": "Shared <b>account"})["count"])
	assert.False(t, api.Active(t, phone.Access) || api.Active(t, laptop.Access))
	notice := mailbox.Await(t, user.Email, "signed you out")
	assert.Contains(t, notice.Text, "Shared <b>account")
	assert.NotContains(t, notice.HTML, "<b>account")
	listed := items(t, api.ok(t, http.MethodGet, "/admin/api/sessions?userId="+user.ID, nil)["sessions"])
	assert.Subset(t, listed[0].Child("revoked"), object{"reason": "admin_action", "actor": "client:operator"})

	api.ok(t, http.MethodPost, "/admin/api/users/"+user.ID+"/password-reset", nil)
	mailbox.Await(t, user.Email, "password").Link(t, "token=")

	path := "/admin/api/sessions/" + harness.Claims(t, phone.Access).Text("sid")
	api.ok(t, http.MethodPost, path+"/restore", nil)
	assert.True(t, api.Active(t, phone.Access))
	assert.False(t, api.Active(t, laptop.Access))
	assert.EqualValues(t, 1, api.ok(t, http.MethodPost, path+"/revoke", object{"reason": "stolen_device"})["count"])
	assert.Equal(t, "stolen_device", api.Call(t, harness.Request{URL: "/api/auth/verify", Bearer: phone.Access}).JSON(t, http.StatusUnauthorized)["reason"])
}

func cannotUndo(t *testing.T, api operator) {
	user := api.AddUser(t)
	for name, end := range map[string]func(token string){
		"the user's own sign-out": func(token string) {
			api.Call(t, harness.Request{Method: http.MethodPost, URL: "/auth/logout", Bearer: token})
		},
		"another admin's": func(string) { api.Run(t, "", "session", "revoke-all", user.Email, "--reason", "manual") },
		"one that the user has since signed out everywhere over": func(string) {
			api.ok(t, http.MethodPost, "/admin/token/revoke", object{"userId": user.ID, "reason": "manual"})
			api.Call(t, harness.Request{Method: http.MethodPost, URL: "/token/revoke-all", Bearer: api.Login(t, user).Access})
		},
	} {
		token := api.Login(t, user).Access
		end(token)
		reply := api.call(t, http.MethodPost, "/admin/api/sessions/"+harness.Claims(t, token).Text("sid")+"/restore", nil)
		assert.Equal(t, "NOT_RESTORABLE", reply.JSON(t, http.StatusConflict)["code"], name)
		assert.False(t, api.Active(t, token), name)
	}
}

func stats(t *testing.T, api operator) {
	read := func() (sessions, signIns, stolen float64) {
		figures := api.ok(t, http.MethodGet, "/admin/api/stats", nil).Child("stats")
		for _, day := range items(t, figures["signIns"]) {
			signIns += day["succeeded"].(float64)
		}
		for _, tally := range items(t, figures["revocations"]) {
			if tally["reason"] == "stolen_device" {
				stolen = tally["count"].(float64)
			}
		}
		return figures["activeSessions"].(float64), signIns, stolen
	}
	sessions, signIns, stolen := read()
	user := api.AddUser(t)
	api.Login(t, user)
	api.Call(t, harness.Request{URL: "/auth/logout", Bearer: api.Login(t, user).Access, JSON: object{"reason": "stolen_device"}})
	nowSessions, nowSignIns, nowStolen := read()
	assert.Equal(t, []float64{sessions + 1, signIns + 2, stolen + 1}, []float64{nowSessions, nowSignIns, nowStolen})
}

func rotateAndWithdrawKeys(t *testing.T, api operator) {
	old := api.Login(t, api.AddUser(t))
	leaked, published := harness.Header(t, old.Access).Text("kid"), api.Do(t, harness.Request{URL: "/.well-known/jwks.json"}).Body
	api.ok(t, http.MethodPost, "/admin/api/keys/rotate", nil)
	api = newOperator(t, api.Server)
	assert.NotEqual(t, leaked, harness.Header(t, api.token)["kid"])
	assert.Contains(t, published, harness.Header(t, api.token).Text("kid"))
	require.True(t, api.Active(t, old.Access))

	assert.NotContains(t, column(t, api.ok(t, http.MethodDelete, "/admin/api/keys/"+leaked, nil)["keys"], "id"), leaked)
	assert.False(t, api.Active(t, old.Access))
	assert.NotContains(t, api.Do(t, harness.Request{URL: "/.well-known/jwks.json"}).Body, leaked)
	renewed := api.Call(t, harness.Request{URL: "/api/auth/renew", JSON: object{"refreshToken": old.Refresh}}).JSON(t, http.StatusOK)
	assert.True(t, api.Active(t, renewed.Text("accessToken")))

	api.Run(t, "", "key", "withdraw", harness.Header(t, api.token).Text("kid"))
	assert.False(t, api.Active(t, api.token))
	assert.True(t, api.Active(t, api.ClientToken(t, harness.Machine())), "the next key takes over from a withdrawn current one")
}

func TestMetricsHaveAListenerOfTheirOwn(t *testing.T) {
	t.Parallel()
	address := fmt.Sprintf("127.0.0.1:%d", services.FreePort(t))
	storeURL, relay := services.RelayURL(t, services.Store(t))
	running := harness.Start(t, harness.Options{StoreURL: storeURL, Config: "metrics: {listen: '" + address + "'}"})
	token := running.ClientToken(t, harness.Machine())
	assert.Equal(t, http.StatusNotFound, running.Do(t, harness.Request{URL: "/metrics"}).Status)

	scraped := running.Do(t, harness.Request{URL: "http://" + address + "/metrics"}).Body
	for _, line := range []string{
		`tollgate_http_requests_total{method="POST",route="/oauth2/token",status="200"} 1`,
		`tollgate_http_requests_total{method="GET",route="unknown",status="404"} 1`,
		`tollgate_http_request_duration_seconds_count{route="/oauth2/token"} 1`,
		`tollgate_queue_jobs{kind="mail",state="new"} 0`, "tollgate_store_errors_total 0\n", "tollgate_cache_hits_total 0\n",
	} {
		assert.Contains(t, scraped, line)
	}
	relay.Cut()
	running.Post(t, harness.API(), "/oauth2/introspect", harness.With(nil, "token", token)).JSON(t, http.StatusServiceUnavailable)
	assert.Regexp(t, `tollgate_store_errors_total [1-9]`, running.Do(t, harness.Request{URL: "http://" + address + "/metrics"}).Body)
}
