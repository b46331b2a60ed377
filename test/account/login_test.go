package account

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

const mobileApp = `
  - id: mobile
    secret: test-secret-of-mobile-0123456789
    grants: [refresh_token]
    scopes: [profile, transcribe]
    audience: [https://speech.example.com]
    access_ttl: 10y
    access_token_alg: RS256
    own_key: true
    first_party: true
`

func login(t *testing.T, server *harness.Server, from http.Header, body object) harness.Reply {
	t.Helper()
	return server.Call(t, harness.Request{URL: "/api/auth/login", Header: from, JSON: body})
}

func TestJSONLogin(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, harness.Options{Clients: mobileApp, Config: "api: {cors_origins: [https://app.example.com]}"})
	run(t, server, map[string]func(*testing.T, *harness.Server, harness.User){
		"takes the address as typed": func(t *testing.T, server *harness.Server, user harness.User) {
			reply := login(t, server, nil, object{"email": "  " + strings.ToUpper(user.Email) + " ", "password": user.Password}).JSON(t, http.StatusOK)
			assert.Subset(t, reply, object{"success": true, "isVerified": true, "subscriptionEnd": nil})
			claims := harness.Claims(t, reply.Text("accessToken"))
			assert.Subset(t, claims, object{"sub": user.ID, "email": user.Email, "amr": []any{"pwd"}})
			assert.NotContains(t, claims["scope"], "admin")
		},
		"an unknown address reads like a wrong password": func(t *testing.T, server *harness.Server, user harness.User) {
			wrong := login(t, server, nil, object{"email": user.Email, "password": "not the password"})
			assert.Equal(t, "INVALID_CREDENTIALS", wrong.JSON(t, http.StatusUnauthorized)["code"])
			assert.Equal(t, wrong.Body, login(t, server, nil, object{"email": "x" + user.Email, "password": "not the password"}).Body)
		},
		"bad input names its field": func(t *testing.T, server *harness.Server, user harness.User) {
			for field, body := range map[string]object{
				"email":    {"email": object{"$ne": ""}, "password": "x"},
				"password": {"email": user.Email},
				"appId":    {"email": user.Email, "password": "x", "appId": 7},
			} {
				assert.Equal(t, field, login(t, server, nil, body).JSON(t, http.StatusBadRequest)["field"])
			}
			asJSON := http.Header{"Content-Type": {"application/json"}}
			for _, body := range []string{"[]", "{", strings.Repeat("[", 100_000), "{\"email\": \"\xff\"}"} {
				server.Call(t, harness.Request{URL: "/api/auth/login", Header: asJSON, Body: []byte(body)}).JSON(t, http.StatusBadRequest)
			}
			server.Call(t, harness.Request{URL: "/api/auth/login", Form: harness.With(nil, "email", user.Email)}).JSON(t, http.StatusUnsupportedMediaType)
		},
		"an app gets its own audience, scopes, lifetime and key": func(t *testing.T, server *harness.Server, user harness.User) {
			withApp := func(id, secret string) harness.Reply {
				return login(t, server, nil, object{"email": user.Email, "password": user.Password, "appId": id, "appSecret": secret})
			}
			reply := withApp("mobile", "test-secret-of-mobile-0123456789").JSON(t, http.StatusOK)
			token := reply.Text("accessToken")
			assert.Subset(t, server.Introspect(t, token), object{"aud": "https://speech.example.com", "scope": "profile transcribe", "client_id": "mobile"})
			assert.EqualValues(t, 3650*24*3600, reply["expiresIn"])
			assert.Equal(t, "RS256", harness.Header(t, token)["alg"])
			assert.NotEqual(t, harness.Header(t, server.Browser().Tokens(t, harness.SPA(), user).ID)["kid"], harness.Header(t, token)["kid"])

			withApp("mobile", "").JSON(t, http.StatusUnauthorized)
			withApp("unknown", "x").JSON(t, http.StatusUnauthorized)
			withApp(harness.Partner().ID, harness.Partner().Secret).JSON(t, http.StatusForbidden)
		},
		"CORS is for the configured origins only": func(t *testing.T, server *harness.Server, _ harness.User) {
			for origin, allowed := range map[string]string{"https://app.example.com": "https://app.example.com", "https://other.example.com": ""} {
				header := http.Header{"Origin": {origin}, "Access-Control-Request-Method": {"POST"}}
				for _, method := range []string{http.MethodOptions, http.MethodPost} {
					reply := server.Do(t, harness.Request{Method: method, URL: "/api/auth/login", Header: header})
					assert.Equal(t, allowed, reply.Header.Get("Access-Control-Allow-Origin"))
				}
			}
		},
		"strangers are slowed but cannot lock the owner out": strangersCannotLockOut,
	})
}

func strangersCannotLockOut(t *testing.T, server *harness.Server, user harness.User) {
	right, wrong := object{"email": user.Email, "password": user.Password}, object{"email": user.Email, "password": "a guess"}
	home := harness.ForwardedFor()
	login(t, server, home, right).JSON(t, http.StatusOK)

	for range 3 {
		stranger := harness.ForwardedFor()
		for range 10 {
			login(t, server, stranger, wrong).JSON(t, http.StatusUnauthorized)
		}
		limited := login(t, server, stranger, right)
		limited.JSON(t, http.StatusTooManyRequests)
		require.NotEmpty(t, limited.Header.Get("Retry-After"))
	}
	login(t, server, harness.ForwardedFor(), right).JSON(t, http.StatusTooManyRequests)
	assert.Equal(t, http.StatusTooManyRequests, server.Browser().Open(t, "/login").SignIn(t, user).Status)
	login(t, server, home, right).JSON(t, http.StatusOK)
}

func TestPasswordLoginCanBeSwitchedOff(t *testing.T) {
	t.Parallel()
	server := harness.Start(t, harness.Options{Config: "api: {password_login: false}"})
	user := server.AddUser(t)
	for _, path := range []string{"/api/auth/login", "/auth/login"} {
		reply := call(t, server, http.MethodPost, path, "", object{"email": user.Email, "password": user.Password})
		assert.Equal(t, "PASSWORD_LOGIN_DISABLED", reply.JSON(t, http.StatusForbidden)["code"])
	}
	verify(t, server, server.Browser().Tokens(t, harness.Dashboard(), user).Access).JSON(t, http.StatusOK)
}

func TestLimitsAreSharedThroughRedisAndOutlastIt(t *testing.T) {
	t.Parallel()
	redis := services.Redis(t)
	first := harness.Start(t, harness.Options{RedisURL: redis.URL})
	second := first.Node(t)
	second.Start(t)
	guess, from := object{"email": "nobody@example.com", "password": "a guess"}, harness.ForwardedFor()
	for range 10 {
		login(t, first, from, guess).JSON(t, http.StatusUnauthorized)
	}
	login(t, second, from, guess).JSON(t, http.StatusTooManyRequests)

	redis.Stop()
	login(t, first, from, guess).JSON(t, http.StatusTooManyRequests)
	login(t, second, from, guess).JSON(t, http.StatusUnauthorized)
}
