// Package e2e tests the built binary over HTTP.
package e2e

import (
	"net/http"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/tollgate-id/tollgate/test/harness"
)

func TestStockClientsWork(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		server := harness.Start(t, options)
		user := server.AddUser(t, "--name", "Test User")
		ctx := t.Context()
		provider, err := oidc.NewProvider(ctx, server.Issuer)
		require.NoError(t, err)

		t.Run("go-oidc signs in, refreshes and signs out", func(t *testing.T) {
			client := oauth2.Config{
				ClientID: harness.Partner().ID, ClientSecret: harness.Partner().Secret, Endpoint: provider.Endpoint(),
				RedirectURL: harness.Callback, Scopes: []string{oidc.ScopeOpenID, "email", "profile"},
			}
			verifier, browser := oauth2.GenerateVerifier(), server.Browser()
			login := browser.Open(t, client.AuthCodeURL("the-state", oauth2.S256ChallengeOption(verifier), oidc.Nonce("the-nonce")))
			callback := login.SignIn(t, user).Submit(t, "Allow").Callback(t)
			assert.Equal(t, "the-state", callback.Get("state"))
			assert.Equal(t, server.Issuer, callback.Get("iss"))

			token, err := client.Exchange(ctx, callback.Get("code"), oauth2.VerifierOption(verifier))
			require.NoError(t, err)
			rawID, _ := token.Extra("id_token").(string)
			idToken, err := provider.Verifier(&oidc.Config{ClientID: client.ClientID}).Verify(ctx, rawID)
			require.NoError(t, err)
			require.NoError(t, idToken.VerifyAccessToken(token.AccessToken))
			assert.Equal(t, user.ID, idToken.Subject)
			assert.Equal(t, "the-nonce", idToken.Nonce)

			refreshed, err := client.TokenSource(ctx, &oauth2.Token{RefreshToken: token.RefreshToken}).Token()
			require.NoError(t, err)
			assert.NotEqual(t, token.RefreshToken, refreshed.RefreshToken)
			info, err := provider.UserInfo(ctx, oauth2.StaticTokenSource(refreshed))
			require.NoError(t, err)
			assert.Equal(t, user.Email, info.Email)
			assert.True(t, info.EmailVerified)

			logout := harness.With(nil, "id_token_hint", rawID, "post_logout_redirect_uri", harness.LogoutCallback, "state", "bye")
			assert.Equal(t, "bye", browser.Open(t, "/oauth2/logout?"+logout.Encode()).Callback(t).Get("state"))
			assert.False(t, server.Active(t, refreshed.AccessToken))
			_, err = client.TokenSource(ctx, &oauth2.Token{RefreshToken: refreshed.RefreshToken}).Token()
			assert.ErrorContains(t, err, "invalid_grant")
		})

		t.Run("a client's token is inactive straight after revocation", func(t *testing.T) {
			machine := harness.Machine()
			client := clientcredentials.Config{ClientID: machine.ID, ClientSecret: machine.Secret, TokenURL: provider.Endpoint().TokenURL, Scopes: []string{"read"}}
			token, err := client.Token(ctx)
			require.NoError(t, err)
			assert.Subset(t, server.Introspect(t, token.AccessToken), harness.Object{"active": true, "sub": "machine", "scope": "read"})

			require.Equal(t, http.StatusOK, server.Post(t, machine, "/oauth2/revoke", harness.With(nil, "token", token.AccessToken)).Status)
			assert.Equal(t, harness.Object{"active": false}, server.Introspect(t, token.AccessToken))
		})
	})
}
