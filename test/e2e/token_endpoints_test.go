package e2e

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
)

func TestTokenEndpoints(t *testing.T) {
	t.Parallel()
	long := &harness.Client{ID: "long", Secret: strings.Repeat("a+b%41 ", 14) + "end"}
	pinned := &harness.Client{ID: "pinned", Secret: long.Secret}
	server := harness.Start(t, harness.Options{Clients: fmt.Sprintf(`
  - {id: long, secret: %[1]q}
  - {id: pinned, secret: %[1]q, auth_method: client_secret_post}
  - {id: minimal, redirect_uris: [%[2]q], first_party: true, minimal_id_token: true, access_ttl: 1s}
`, long.Secret, harness.Callback)})
	user := server.AddUser(t)
	browser, dashboard, machine := coreSignedIn(t, server, user), harness.Dashboard(), harness.Machine()
	credentials := coreForm("grant_type", "client_credentials")
	userinfo := func(t *testing.T, token string) harness.Reply {
		return server.Do(t, harness.Request{URL: coreUserinfo, Bearer: token})
	}

	coreRun(t, "metadata lists endpoints that answer, and public keys only", func(t *testing.T) {
		metadata := server.Do(t, harness.Request{URL: coreDiscovery}).JSON(t, http.StatusOK)
		assert.Equal(t, metadata, server.Do(t, harness.Request{URL: "/.well-known/oauth-authorization-server"}).JSON(t, http.StatusOK))
		assert.Subset(t, metadata, harness.Object{
			"issuer": server.Issuer, "response_types_supported": []any{"code"}, "code_challenge_methods_supported": []any{"S256"},
			"authorization_response_iss_parameter_supported": true, "request_uri_parameter_supported": false,
		})
		assert.NotContains(t, metadata["grant_types_supported"], "password")
		for name := range metadata {
			if strings.HasSuffix(name, "_endpoint") {
				assert.NotEqual(t, http.StatusNotFound, server.Do(t, harness.Request{URL: metadata.Text(name)}).Status, name)
			}
		}
		for _, key := range coreKeys(t, server).Keys {
			assert.True(t, key.IsPublic())
			assert.Equal(t, "sig", key.Use)
		}
	})

	coreRun(t, "access tokens follow RFC 9068", func(t *testing.T) {
		reply := server.Post(t, machine, "/api/oauth/token", harness.With(credentials, "scope", "read write"))
		issued := reply.Tokens(t)
		assert.Equal(t, "no-store", reply.Header.Get("Cache-Control"))
		assert.Empty(t, issued.Refresh+issued.ID)
		assert.Subset(t, harness.Header(t, issued.Access), harness.Object{"typ": "at+jwt", "alg": "ES256"})
		assert.Subset(t, harness.Claims(t, issued.Access), harness.Object{"scope": "read write", "client_id": "machine", "sub": "machine", "aud": server.Issuer})
		coreVerify(t, coreKeys(t, server), issued.Access)
	})

	coreRun(t, "failed client authentication spends no code, and either method works", func(t *testing.T) {
		sent := harness.NewAuthorization(dashboard)
		form := sent.Redemption(browser.Code(t, sent, user))
		for _, client := range []*harness.Client{{ID: dashboard.ID, Secret: machine.Secret}, {ID: dashboard.ID}, {ID: "nobody", Secret: "x"}} {
			reply := server.Post(t, client, coreToken, form)
			coreRefused(t, reply, http.StatusUnauthorized, "invalid_client")
			assert.Contains(t, reply.Header.Get("WWW-Authenticate"), "Basic")
		}
		server.Post(t, &harness.Client{ID: dashboard.ID}, coreToken, harness.With(form, "client_secret", dashboard.Secret)).Tokens(t)
		coreRefused(t, server.Post(t, pinned, coreToken, credentials), http.StatusUnauthorized, "invalid_client")
		server.Post(t, &harness.Client{ID: pinned.ID}, coreToken, harness.With(credentials, "client_secret", pinned.Secret)).Tokens(t)
	})

	coreRun(t, "every byte of a secret counts, encoded or not", func(t *testing.T) {
		server.ClientToken(t, long)
		raw := http.Header{"Authorization": {"Basic " + base64.StdEncoding.EncodeToString([]byte("long:"+long.Secret))}}
		server.Do(t, harness.Request{URL: coreToken, Form: credentials, Header: raw}).Tokens(t)
		coreRefused(t, server.Post(t, &harness.Client{ID: "long", Secret: long.Secret[:72]}, coreToken, credentials), http.StatusUnauthorized, "invalid_client")
	})

	coreRun(t, "no kind of token stands in for another", func(t *testing.T) {
		issued := browser.Tokens(t, dashboard, user)
		sent := harness.NewAuthorization(dashboard)
		code := browser.Code(t, sent, user)
		for kind, token := range map[string]string{"access": issued.Access, "id": issued.ID, "refresh": issued.Refresh, "code": code} {
			assert.Equal(t, kind == "access", server.Active(t, token), kind)
			if kind != "access" {
				coreRefused(t, userinfo(t, token), http.StatusUnauthorized, "invalid_token")
			}
			if kind != "refresh" {
				coreInvalidGrant(t, server.Refresh(t, dashboard, token))
			}
			if kind != "code" {
				coreInvalidGrant(t, server.Post(t, dashboard, coreToken, sent.Redemption(token)))
			}
			if kind != "id" {
				assert.Equal(t, http.StatusBadRequest, browser.Open(t, "/oauth2/logout?id_token_hint="+token).Status, kind)
			}
		}
		coreRevokeToken(t, server, dashboard, issued.ID)
		coreRevokeToken(t, server, dashboard, code)
		assert.True(t, server.Active(t, issued.Access))
		server.Post(t, dashboard, coreToken, sent.Redemption(code)).Tokens(t)
	})

	coreRun(t, "a client introspects, refreshes and revokes only its own tokens", func(t *testing.T) {
		issued := browser.Tokens(t, dashboard, user)
		for use, token := range map[string]string{"access_token": issued.Access, "refresh_token": issued.Refresh} {
			form := coreForm("token", token)
			assert.JSONEq(t, `{"active":false}`, server.Post(t, machine, coreIntrospect, form).Body)
			coreRefused(t, server.Post(t, harness.SPA(), coreIntrospect, form), http.StatusUnauthorized, "invalid_client")
			coreRefused(t, server.Do(t, harness.Request{URL: coreIntrospect, Form: form, Bearer: issued.Access}), http.StatusUnauthorized, "invalid_client")
			coreRefused(t, server.Post(t, harness.API(), coreRevoke, form), http.StatusBadRequest, "unauthorized_client")
			coreInvalidGrant(t, server.Refresh(t, harness.Partner(), token))
			assert.Subset(t, server.Post(t, dashboard, coreIntrospect, form).JSON(t, http.StatusOK), harness.Object{"active": true, "sub": user.ID, "token_use": use})
		}
	})

	coreRun(t, "userinfo wants a user's openid token, and not in the URL", func(t *testing.T) {
		token := browser.Tokens(t, dashboard, user, "scope", "openid").Access
		assert.Equal(t, harness.Object{"sub": user.ID}, server.Do(t, harness.Request{URL: coreUserinfo, Form: coreForm("access_token", token)}).JSON(t, http.StatusOK))
		assert.Equal(t, http.StatusUnauthorized, server.Do(t, harness.Request{URL: coreUserinfo + "?access_token=" + token}).Status)
		coreRefused(t, userinfo(t, server.ClientToken(t, machine)), http.StatusForbidden, "insufficient_scope")
		coreRefused(t, userinfo(t, browser.Tokens(t, dashboard, user, "scope", "email").Access), http.StatusForbidden, "insufficient_scope")
	})

	coreRun(t, "a refresh may narrow the scope for one token, and never widen it", func(t *testing.T) {
		form := coreForm("grant_type", "refresh_token", "refresh_token", browser.Tokens(t, dashboard, user, "scope", "openid email").Refresh)
		coreRefused(t, server.Post(t, dashboard, coreToken, harness.With(form, "scope", "openid profile")), http.StatusBadRequest, "invalid_scope")
		narrow := server.Post(t, dashboard, coreToken, harness.With(form, "scope", "email")).Tokens(t)
		assert.Equal(t, "email", narrow.Scope)
		assert.Equal(t, "openid email", server.Refresh(t, dashboard, narrow.Refresh).Tokens(t).Scope)
	})

	coreRun(t, "email claims are truthful and optional; an expired ID token still signs out", func(t *testing.T) {
		unverified, own := server.AddUser(t, "--unverified"), server.Browser()
		full := own.Tokens(t, dashboard, unverified)
		assert.Subset(t, harness.Claims(t, full.ID), harness.Object{"email": unverified.Email, "email_verified": false})
		minimal := own.Tokens(t, &harness.Client{ID: "minimal"}, unverified)
		assert.NotContains(t, harness.Claims(t, minimal.ID), "email")
		coreAwait(t, "expiry", func() bool { return !server.Active(t, minimal.Access) })
		assert.Equal(t, http.StatusOK, own.Open(t, "/oauth2/logout?id_token_hint="+minimal.ID).Status)
		assert.False(t, server.Active(t, full.Access))
	})

	coreRun(t, "scripts on any origin can read replies, errors too, without credentials", func(t *testing.T) {
		header := http.Header{"Origin": {"https://app.example"}, "Access-Control-Request-Method": {"POST"}, "Access-Control-Request-Headers": {"authorization"}}
		for _, path := range []string{coreToken, coreRevoke, coreUserinfo, coreDiscovery, coreJWKS} {
			preflight := server.Do(t, harness.Request{Method: http.MethodOptions, URL: path, Header: header})
			assert.Equal(t, http.StatusNoContent, preflight.Status, path)
			assert.Equal(t, "authorization", preflight.Header.Get("Access-Control-Allow-Headers"))
			for _, reply := range []harness.Reply{preflight, server.Do(t, harness.Request{URL: path, Form: coreForm(), Header: header})} {
				assert.Equal(t, "*", reply.Header.Get("Access-Control-Allow-Origin"), path)
				assert.Empty(t, reply.Header.Get("Access-Control-Allow-Credentials"))
			}
		}
	})

	formType := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}
	coreRun(t, "malformed requests get the right error", func(t *testing.T) {
		for body, code := range map[string]string{
			"": "invalid_request", "grant_type=%zz": "invalid_request", "grant_type=%ff": "invalid_request", "a=b;c=d": "invalid_request",
			"grant_type=password": "unsupported_grant_type", "grant_type=refresh_token&refresh_token=x": "unauthorized_client",
			"grant_type=client_credentials&scope=read&scope=read": "invalid_request", "grant_type=client_credentials&scope=admin": "invalid_scope",
			"grant_type=client_credentials&client_secret=x": "invalid_request", "grant_type=client_credentials&resource=x": "invalid_target",
		} {
			coreRefused(t, server.Do(t, harness.Request{URL: coreToken, Body: []byte(body), Header: formType, Basic: machine}), http.StatusBadRequest, code)
		}
		coreRefused(t, server.Do(t, harness.Request{URL: coreToken, JSON: credentials, Basic: machine}), http.StatusBadRequest, "invalid_request")
		assert.Equal(t, http.StatusMethodNotAllowed, server.Do(t, harness.Request{URL: coreToken + "?" + credentials.Encode(), Basic: machine}).Status)
	})

	coreRun(t, "no odd or repeated value causes a server error", func(t *testing.T) {
		sent := harness.NewAuthorization(dashboard)
		for path, form := range map[string]url.Values{
			"/oauth2/authorize": harness.With(sent.Query, "response_mode", "query", "max_age", "9"), coreToken: sent.Redemption(browser.Code(t, sent, user)),
			"/api/oauth/token": coreForm("grant_type", "refresh_token", "refresh_token", "x"), coreIntrospect: coreForm("token", "x"), coreRevoke: coreForm("token", "x"),
			coreUserinfo: coreForm("access_token", "x"), "/consent": coreForm("request", "x"), "/oauth2/logout": coreForm("id_token_hint", "x"),
		} {
			for name := range form {
				for _, values := range [][]string{{""}, {" "}, {"\x00"}, {"\xff"}, {"e30.e30."}, {"tgr_a_-1_b"}, {"http://[::1"}, {strings.Repeat("é", 3000)}, {"a", "b"}} {
					odd := harness.With(form)
					odd[name] = values
					reply := server.Do(t, harness.Request{URL: path, Form: odd, Basic: dashboard})
					assert.Less(t, reply.Status, http.StatusInternalServerError, "%s %s=%.20q", path, name, values)
				}
			}
		}
	})

	coreRun(t, "a body over 1 MiB gets 413 before it is sent", func(t *testing.T) {
		for _, path := range []string{coreToken, coreIntrospect, "/login", "/oauth2/authorize"} {
			_, replies := coreBeginPost(t, server, path, 1<<20+1)
			assert.Equal(t, http.StatusRequestEntityTooLarge, coreReadStatus(t, replies), path)
		}
	})
}
