// Package fuzz sends whole requests to the handlers, for the readers of forms, queries and JSON that have no target of their own.
// The routes are listed, as none may be one that calls out to an address in its input.
package fuzz

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
	"github.com/tollgate-id/tollgate/test/testclock"
)

const (
	config = "rate_limits: {scale: 1000}\nteams: {enabled: true}\nregistration: {mode: open}\n"
	plans  = `{"defaultPlan":"free","plans":[{"id":"free","name":"Free","quota":{"calls":1000000},"features":["a"],"rateLimits":[{"limit":9999,"per":"1s"}],"metadata":{"a":1}}]}`
	device = `
  - {id: tv, secret: test-secret-of-tv-0123456789abcdef, grants: [device_code, token_exchange], scopes: [openid], audience: [https://api.example.com]}
`
)

// door is a route with a caller who may use it, and input that it accepts.
// In the input, USER, TOKEN and HOLD stand for values that differ from run to run.
type door struct {
	route  string
	header http.Header
	seed   string
}

type server struct {
	inprocess.Server
	user, operator http.Header
	values         *strings.Replacer
}

func bearer(token string) http.Header { return http.Header{"Authorization": {"Bearer " + token}} }

func basic(client *harness.Client) http.Header {
	request := http.Request{Header: http.Header{}}
	request.SetBasicAuth(client.ID, client.Secret)
	return request.Header
}

func start(f *testing.F) (server, harness.User) {
	s := server{Server: inprocess.Serve(f, harness.New(f, harness.Options{Config: config, Clients: device}).ConfigFile(), testclock.NewManual(clock.System()).Now)}
	operator, user := s.ClientToken(f, harness.Operator()), harness.User{Email: "ada@example.com", Password: "the pass phrase of a test user"}
	s.Do(f, harness.Request{Method: http.MethodPut, URL: "/admin/api/plans", Bearer: operator, JSON: json.RawMessage(plans)}).JSON(f, http.StatusOK)
	user.ID = s.Do(f, harness.Request{URL: "/admin/api/users", Bearer: operator, JSON: harness.Object{"email": user.Email, "password": user.Password, "emailVerified": true}}).
		JSON(f, http.StatusCreated).Child("user").Text("id")
	token := s.Do(f, harness.Request{URL: "/api/auth/login", JSON: harness.Object{"email": user.Email, "password": user.Password}}).JSON(f, http.StatusOK).Text("accessToken")
	hold := s.Do(f, harness.Request{URL: "/api/check", Basic: harness.API(), JSON: harness.Object{"credential": token, "meter": "calls", "hold": "1h"}}).JSON(f, http.StatusOK).Text("holdId")
	s.user, s.operator, s.values = bearer(token), bearer(operator), strings.NewReplacer("USER", user.ID, "TOKEN", token, "HOLD", hold)
	return s, user
}

func (s server) send(t testing.TB, at door, input string) *httptest.ResponseRecorder {
	method, path, _ := strings.Cut(s.values.Replace(at.route), " ")
	input = s.values.Replace(input)
	request := httptest.NewRequestWithContext(t.Context(), method, path, strings.NewReader(input))
	request.Header = at.header.Clone()
	switch {
	case method == http.MethodGet:
		request.URL.RawQuery, request.Body, request.ContentLength = input, http.NoBody, 0
	case strings.HasPrefix(at.seed, "{"):
		request.Header.Set("Content-Type", "application/json")
	default:
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	reply := httptest.NewRecorder()
	s.Handler.ServeHTTP(reply, request)
	return reply
}

// fuzz wants any input served or refused, and never taken for a fault of the server's.
func (s server) fuzz(f *testing.F, doors ...door) {
	for i, at := range doors {
		reply := s.send(f, at, at.seed)
		require.Less(f, reply.Code, http.StatusBadRequest, "the seed of %s must get past the guard: %s", at.route, reply.Body)
		f.Add(uint8(i), at.seed)
	}
	f.Fuzz(func(t *testing.T, which uint8, input string) {
		at := doors[int(which)%len(doors)]
		reply := s.send(t, at, input)
		require.Less(t, reply.Code, http.StatusInternalServerError, at.route)
		if strings.HasPrefix(reply.Header().Get("Content-Type"), "application/json") {
			require.True(t, json.Valid(reply.Body.Bytes()), "%s: %s", at.route, reply.Body)
		}
		if location := reply.Header().Get("Location"); strings.HasPrefix(location, "http") {
			target, _, _ := strings.Cut(location, "?")
			sent, err := url.Parse(target)
			require.NoError(t, err)
			require.Contains(t, []string{"127.0.0.1", hostOf(t, harness.Callback)}, sent.Hostname(), at.route)
		}
	})
}

func hostOf(t *testing.T, address string) string {
	parsed, err := url.Parse(address)
	require.NoError(t, err)
	return parsed.Hostname()
}

func FuzzOAuthRequest(f *testing.F) {
	s, user := start(f)
	browser, cookies := s.Browser(), http.Header{}
	browser.Tokens(f, harness.Dashboard(), user)
	address, err := url.Parse(s.URL)
	require.NoError(f, err)
	for _, cookie := range browser.Jar.Cookies(address) {
		cookies.Add("Cookie", cookie.String())
	}
	tv := basic(&harness.Client{ID: "tv", Secret: "test-secret-of-tv-0123456789abcdef"})
	authorization := func(client *harness.Client) string {
		return harness.NewAuthorization(client, "max_age", "600", "login_hint", "a", "response_mode", "query", "ui_locales", "de en").Query.Encode()
	}
	s.fuzz(f,
		door{"GET /oauth2/authorize", cookies, authorization(harness.Dashboard())},
		door{"GET /oauth2/authorize", cookies, authorization(harness.Partner()) + "&resource=https://api.example.com/mcp&prompt=consent"},
		door{"POST /oauth2/par", basic(harness.Dashboard()), authorization(harness.Dashboard())},
		door{"POST /oauth2/token", basic(harness.Machine()), "grant_type=client_credentials&scope=read+write"},
		door{"POST /oauth2/device", tv, "scope=openid"},
		door{"POST /oauth2/introspect", basic(harness.API()), "token=TOKEN&token_type_hint=access_token"},
		door{"GET /oauth2/logout", http.Header{}, "client_id=dashboard&state=a&post_logout_redirect_uri=" + url.QueryEscape(harness.LogoutCallback)},
	)
}

func FuzzUsageRequest(f *testing.F) {
	s, _ := start(f)
	service := bearer(s.ClientToken(f, harness.API()))
	s.fuzz(f,
		door{"POST /api/check", basic(harness.API()), `{"credential":"TOKEN","feature":"a","meter":"calls","amount":2,"idempotencyKey":"a","idempotencyTtl":"5m"}`},
		door{"POST /api/check", basic(harness.API()), `{"credential":"TOKEN","scope":"openid","meter":"calls","hold":"1m","dpop":{"proof":"a","method":"GET","url":"https://a"}}`},
		door{"POST /api/usage", service, `{"subject":"USER","meter":"calls","amount":1,"idempotencyKey":"b"}`},
		door{"POST /api/usage/settle", service, `{"holdId":"HOLD","amount":1}`},
		door{"POST /api/usage/refund", service, `{"subject":"USER","idempotencyKey":"b"}`},
		door{"GET /api/usage/history", s.user, "meter=calls&to=2030-01-31&from=2030-01-01"},
	)
}

func FuzzManagementRequest(f *testing.F) {
	s, _ := start(f)
	s.fuzz(f,
		door{"PUT /admin/api/plans", s.operator, plans},
		door{"POST /admin/api/clients", s.operator, `{"id":"app","name":"App","redirectUris":["https://app.invalid/cb"],"scopes":["openid"],"accessTtl":"1h"}`},
		door{"PATCH /admin/api/users/USER", s.operator, `{"name":"Ada","metadata":{"region":"eu"}}`},
		door{"PUT /admin/api/users/USER/subscription/grant", s.operator, `{"plan":"free","until":"2100-01-31T12:00:00Z"}`},
		door{"POST /admin/api/users/USER/credits", s.operator, `{"meter":"calls","amount":5,"idempotencyKey":"gift"}`},
		door{"GET /admin/api/audit", s.operator, "type=user.created&limit=5&cursor="},
		door{"GET /admin/api/users", s.operator, "limit=5&q=ada"},
		door{"POST /api/account/api-keys", s.user, `{"name":"Production","quota":{"calls":5},"expiresAt":"2100-01-31T12:00:00Z"}`},
		door{"POST /api/teams", s.user, `{"name":"Tëst"}`},
		door{"POST /oauth2/register", http.Header{}, `{"client_name":"App","redirect_uris":["https://app.invalid/cb"],"token_endpoint_auth_method":"none"}`},
	)
}
