package conformance

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

func registration(metadata object) harness.Request {
	return harness.Request{URL: "/oauth2/register", JSON: metadata, Header: harness.ForwardedFor()}
}

func register(t *testing.T, s *harness.Server, metadata object) *harness.Client {
	t.Helper()
	reply := s.Do(t, registration(metadata)).JSON(t, http.StatusCreated)
	return &harness.Client{ID: reply.Text("client_id"), Secret: reply.Text("client_secret")}
}

func (e extensions) registered(t *testing.T) {
	reply := e.Do(t, registration(object{
		"redirect_uris": []string{"http://localhost/callback", "com.example.app:/callback"}, "token_endpoint_auth_method": "none",
		"scope": "openid transcribe admin usage:write", "first_party": true, "contacts": nil, "jwks": nil,
	})).JSON(t, http.StatusCreated)
	for name, value := range reply {
		assert.NotEmpty(t, value, "MCP clients refuse an empty %s", name)
	}
	assert.Equal(t, "openid transcribe", reply["scope"])
	assert.Equal(t, []any{"authorization_code", "refresh_token"}, reply["grant_types"])
	client := &harness.Client{ID: reply.Text("client_id")}

	for _, trip := range []struct{ callback, resource, audience string }{
		{"http://localhost:54321/callback", resource, resource},
		{"com.example.app:/callback", resource, resource},
		{"http://localhost/callback", "https://bare.example.com/", "https://bare.example.com"},
	} {
		request := harness.NewAuthorization(client, "redirect_uri", trip.callback, "scope", "transcribe admin", "resource", trip.resource)
		page := e.browser.Open(t, request.Path())
		require.Contains(t, page.Text(), "Unverified app", "it asks every time")
		tokens := e.other.Post(t, client, tokenPath, request.Redemption(page.Submit(t, "Allow").Callback(t).Get("code"))).Tokens(t)
		described := e.Introspect(t, e.Refresh(t, client, tokens.Refresh).Tokens(t).Access)
		assert.Equal(t, trip.audience, described["aud"])
		assert.Equal(t, "transcribe", described["scope"])
	}
	unlisted := harness.NewAuthorization(client, "redirect_uri", "http://localhost/callback", "resource", resource+"/other")
	assert.Equal(t, "invalid_target", e.browser.Open(t, unlisted.Path()).Callback(t).Get("error"))
}

func (e extensions) registrationRefused(t *testing.T) {
	for _, uri := range []string{"http://app.example.com/cb", "javascript://x/", "https://app.example.com/#x", "/cb"} {
		refused(t, e.Do(t, registration(object{"redirect_uris": []string{uri}})), http.StatusBadRequest, "invalid_redirect_uri")
	}
	for _, metadata := range []object{
		{"grant_types": []string{"client_credentials"}}, {"response_types": []string{"token"}}, {"client_name": 7},
		{"token_endpoint_auth_method": "client_secret_jwt"}, {"token_endpoint_auth_method": "private_key_jwt"},
		{"token_endpoint_auth_method": "private_key_jwt", "jwks_uri": e.logouts.URL},
		{"token_endpoint_auth_method": "private_key_jwt", "jwks": object{"keys": []any{e.key.JSONWebKey}}},
		{"backchannel_logout_uri": e.logouts.URL}, {"id_token_signed_response_alg": "none"},
	} {
		metadata["redirect_uris"] = []string{harness.Callback}
		refused(t, e.Do(t, registration(metadata)), http.StatusBadRequest, "invalid_client_metadata")
	}
}

func (e extensions) registeredKeys(t *testing.T) {
	client := register(t, e.Server, object{
		"redirect_uris": []string{harness.Callback}, "grant_types": []string{"authorization_code", "client_credentials"},
		"token_endpoint_auth_method": "private_key_jwt", "jwks": json.RawMessage(e.key.jwks(t)),
	})
	assert.Empty(t, client.Secret)
	refused(t, e.token(t, e.asserted(t, e.key, client.ID, object{})), http.StatusBadRequest, "unauthorized_client")
}
