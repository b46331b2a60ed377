package conformance

import (
	"crypto/rand"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

// extensions has two nodes where the store allows, so that what one has spent is tried at the other.
type extensions struct {
	*harness.Server
	other   *harness.Server
	user    harness.User
	browser *harness.Browser
	key     signer
	hosted  *atomic.Value
	logouts listener
}

const extensionClients = `  - {id: cli, name: Test CLI, first_party: true, grants: [device_code, refresh_token], resources: ["` + resource + `"]}
  - {id: strict, first_party: true, require_par: true, require_dpop: true, redirect_uris: [` + harness.Callback + `]}
`

func TestExtensions(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		e := extensions{key: newSigner(t), hosted: &atomic.Value{}, logouts: listen(t)}
		keyServer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, e.hosted.Load().(string))
		}))
		t.Cleanup(keyServer.Close)
		options.Config = "registration: {mode: open, scopes: [openid, transcribe], resources: ['" + resource + "', 'https://bare.example.com']}\nrate_limits: {scale: 10}"
		options.Clients = extensionClients + e.logouts.clientEntry() +
			"  - {id: as-yaml, jwks: " + e.key.jwks(t) + "}\n  - {id: as-text, jwks: '" + e.key.jwks(t) + "'}\n  - {id: by-uri, jwks_uri: " + keyServer.URL + "}\n"
		e.Server = harness.Start(t, options)
		if e.other = e.Server; options.StoreURL != "" {
			e.other = e.Node(t)
			e.other.Start(t)
		}
		e.user = e.AddUser(t)
		e.browser = signedIn(t, e.Server, e.user)
		runAll(t, map[string]func(*testing.T){
			"device approved": e.deviceApproved, "device refused": e.deviceRefused,
			"pushed request": e.pushed, "pushed request refused": e.pushRefused,
			"assertion": e.assertions, "assertion by jwks_uri": e.hostedKeys,
			"dpop access token": e.boundAccess, "dpop refresh token": e.boundRefresh, "dpop binds late": e.boundLate, "dpop code": e.boundCode,
			"registered client": e.registered, "registration refused": e.registrationRefused, "registered keys": e.registeredKeys,
			"prompt=create": e.promptCreate, "hint of another user": e.otherUsersHint, "back-channel logout on a new sign-in": e.displaced,
		})
	})
}

// winners sends one request to both nodes, six times at once, and returns the replies with the wanted status.
func (e extensions) winners(t *testing.T, status int, request harness.Request) []harness.Reply {
	replies := make([]harness.Reply, 6)
	var racing sync.WaitGroup
	for i := range replies {
		racing.Go(func() {
			request := request
			request.URL = []string{e.URL, e.other.URL}[i%2] + request.URL
			var err error
			replies[i], err = harness.Send(t.Context(), request)
			assert.NoError(t, err)
		})
	}
	racing.Wait()
	var won []harness.Reply
	for _, reply := range replies {
		assert.Less(t, reply.Status, http.StatusInternalServerError, reply.Body)
		if reply.Status == status {
			won = append(won, reply)
		}
	}
	return won
}

func push(t *testing.T, s *harness.Server, request harness.Authorization) string {
	t.Helper()
	uri := s.Post(t, request.Client, "/oauth2/par", request.Query).JSON(t, http.StatusCreated).Text("request_uri")
	return "/oauth2/authorize?" + form("client_id", request.Client.ID, "request_uri", uri).Encode()
}

func (e extensions) pushed(t *testing.T) {
	request := harness.NewAuthorization(harness.Dashboard(), "scope", "openid")
	path := push(t, e.Server, request)
	requireErrorPage(t, e.browser.Open(t, strings.Replace(path, "dashboard", "spa", 1)))
	answer := e.Browser().Open(t, path+"&scope=email&state=other").SignIn(t, e.user).Callback(t)
	assert.Equal(t, request.Query.Get("state"), answer.Get("state"))
	assert.Equal(t, "openid", e.Post(t, request.Client, tokenPath, request.Redemption(answer.Get("code"))).Tokens(t).Scope)
	requireErrorPage(t, e.browser.Open(t, path))
	assert.Len(t, e.winners(t, http.StatusSeeOther, harness.Request{URL: push(t, e.Server, request)}), 1)
}

func (e extensions) pushRefused(t *testing.T) {
	query := harness.NewAuthorization(harness.Dashboard()).Query
	refused(t, e.Post(t, harness.Partner(), "/oauth2/par", query), http.StatusUnauthorized, "invalid_client")
	for name, code := range map[string]string{"redirect_uri": "invalid_request", "request_uri": "invalid_request", "scope": "invalid_scope", "resource": "invalid_target"} {
		refused(t, e.Post(t, harness.Dashboard(), "/oauth2/par", harness.With(query, name, "urn:other")), http.StatusBadRequest, code)
	}
	assert.Equal(t, "invalid_request", e.browser.Open(t, harness.NewAuthorization(&harness.Client{ID: "strict"}).Path()).Callback(t).Get("error"))
}

func (e extensions) asserted(t *testing.T, key signer, id string, changes object) url.Values {
	claims := object{"iss": id, "sub": id, "aud": e.Issuer, "jti": rand.Text(), "exp": time.Now().Add(10 * time.Minute).Unix()}
	return form("grant_type", "client_credentials", "client_assertion", key.sign(t, nil, claims, changes),
		"client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer")
}

func (e extensions) token(t *testing.T, body url.Values) harness.Reply {
	return e.Do(t, harness.Request{URL: tokenPath, Form: body})
}

func (e extensions) assertions(t *testing.T) {
	const id = "as-yaml"
	assert.Len(t, e.winners(t, http.StatusOK, harness.Request{URL: tokenPath, Form: e.asserted(t, e.key, id, object{})}), 1)
	e.token(t, e.asserted(t, e.key, "as-text", object{"aud": e.Issuer + tokenPath})).Tokens(t)
	now := time.Now().Unix()
	for _, change := range []object{
		{"aud": resource}, {"iss": "as-text"}, {"jti": ""}, {"exp": nil}, {"exp": now - 60}, {"exp": now + 86400}, {"nbf": now + 3600},
	} {
		refused(t, e.token(t, e.asserted(t, e.key, id, change)), http.StatusUnauthorized, "invalid_client")
	}
	for _, body := range []url.Values{
		e.asserted(t, newSigner(t), id, object{}), e.asserted(t, e.key, "machine", object{}),
		harness.With(e.asserted(t, e.key, id, object{}), "client_id", "as-text"),
		harness.With(e.asserted(t, e.key, id, object{}), "client_assertion", unsignedJWT),
		form("grant_type", "client_credentials", "client_id", id),
	} {
		refused(t, e.token(t, body), http.StatusUnauthorized, "invalid_client")
	}
}

func (e extensions) hostedKeys(t *testing.T) {
	for _, key := range []signer{e.key, newSigner(t)} {
		e.hosted.Store(key.jwks(t))
		e.token(t, e.asserted(t, key, "by-uri", object{})).Tokens(t)
	}
	refused(t, e.token(t, e.asserted(t, e.key, "by-uri", object{})), http.StatusUnauthorized, "invalid_client")
}

func (e extensions) promptCreate(t *testing.T) {
	assert.Contains(t, discovery(t, e.Server)["prompt_values_supported"], "create")
	reply := e.Do(t, harness.Request{URL: harness.NewAuthorization(harness.SPA(), "prompt", "create").Path()})
	location, err := url.Parse(reply.Header.Get("Location"))
	require.NoError(t, err)
	require.Equal(t, "/signup", location.Path)
	assert.NotEmpty(t, e.browser.Open(t, location.Query().Get("next")).Callback(t).Get("code"))
}

func (e extensions) otherUsersHint(t *testing.T) {
	hint := e.Browser().Tokens(t, harness.SPA(), e.AddUser(t)).ID
	page := e.browser.Open(t, harness.NewAuthorization(harness.SPA(), "prompt", "none", "id_token_hint", hint).Path())
	assert.Equal(t, "login_required", page.Callback(t).Get("error"))
}

func (e extensions) displaced(t *testing.T) {
	browser := e.Browser()
	first := browser.Tokens(t, listening(), e.AddUser(t))
	browser.Server = e.other
	browser.Open(t, "/login").SignIn(t, e.user)
	assert.Equal(t, harness.Claims(t, first.ID).Text("sid"), harness.Claims(t, e.logouts.await(t))["sid"])
}
