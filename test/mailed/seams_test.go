package mailed

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/lifecycle"
	"github.com/tollgate-id/tollgate/internal/mailed"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/server"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

func (p inProcess) eviction(t *testing.T) {
	for reason, survives := range map[storage.Reason]bool{
		storage.ReasonStolenDevice: false, storage.ReasonManual: false, storage.ReasonAdminAction: false,
		storage.ReasonLogout: true, storage.ReasonNewLogin: true,
	} {
		current := p.signIn(t, accounts.NewUser{Email: newAddress(), EmailVerified: true})
		ask := func() string {
			moved := newAddress()
			require.NoError(t, p.Mailed.RequestEmailChange(t.Context(), current, moved, mailed.Origin{}))
			return p.await(t, moved, "Confirm").Token(t, "/email")
		}
		token := ask()
		p.clock.Advance(time.Second)
		_, err := p.Sessions.End(t.Context(), reason, storage.ActorSystem, current.Session.ID)
		require.NoError(t, err)
		assert.Equal(t, survives, p.works(t, storage.LinkChangeEmail, token), reason)

		p.clock.Advance(time.Second)
		again, err := p.Sessions.Start(t.Context(), sessions.SignIn{User: current.User, Browser: true})
		require.NoError(t, err)
		current = again.Current
		assert.True(t, p.works(t, storage.LinkChangeEmail, ask()), "a later request is not affected")
	}
}

func (p inProcess) otherWaysIn(t *testing.T) {
	user := p.signIn(t, accounts.NewUser{Email: newAddress(), EmailVerified: true}).User
	notice := func() string {
		require.NoError(t, p.Mailed.SetPassword(t.Context(), storage.ActorCLI, user.ID, renewed))
		return p.await(t, user.Email, "Your password was changed").Text
	}
	assert.NotContains(t, notice(), "passkeys")
	_, err := p.Users.AddMethod(t.Context(), user.ID, "google")
	require.NoError(t, err)
	assert.Contains(t, notice(), "passkeys")
}

// pause is an empty stretch of a body, during which something else happens.
type pause func()

func (happen pause) Read([]byte) (int, error) {
	happen()
	return 0, io.EOF
}

func (p inProcess) lateBody(t *testing.T) {
	site, err := web.NewSite(p.Config.Issuer, p.Config.Name)
	require.NoError(t, err)
	router, err := server.NewRouter(p.App, site)
	require.NoError(t, err)
	post := func(path, bearer string, body io.Reader) (reply struct{ AccessToken, Code string }) {
		request, recorder := httptest.NewRequestWithContext(t.Context(), http.MethodPost, path, body), httptest.NewRecorder()
		request.Header.Set("Content-Type", "application/json")
		request.Header.Set("Authorization", "Bearer "+bearer)
		router.ServeHTTP(recorder, request)
		require.NoError(t, json.Unmarshal(recorder.Body.Bytes(), &reply))
		return reply
	}
	user := p.signIn(t, accounts.NewUser{Email: newAddress(), Password: chosen}).User
	token := post("/api/auth/login", "", strings.NewReader(`{"email": "`+user.Email+`", "password": "`+chosen+`"}`)).AccessToken
	require.NotEmpty(t, token)

	revoke := pause(func() {
		_, err := p.Devices.EndAll(t.Context(), user.ID, storage.ReasonStolenDevice)
		require.NoError(t, err)
	})
	assert.Equal(t, "TOKEN_REVOKED", post("/api/account/apps", token, io.MultiReader(revoke, strings.NewReader(`{"name": "Late"}`))).Code)
}

func (p inProcess) failedDeletion(t *testing.T) {
	ctx := t.Context()
	admin := p.signIn(t, accounts.NewUser{Email: newAddress(), Role: storage.RoleAdmin}).User
	assert.True(t, problem.Has(p.Accounts.Delete(ctx, storage.ActorCLI, admin.ID), "LAST_ADMIN"))
	assert.True(t, problem.Has(p.Accounts.Delete(ctx, storage.ActorCLI, "nobody"), problem.CodeNotFound))

	closed, err := app.Open(ctx, p.Config, slog.New(slog.DiscardHandler), p.clock.Now)
	require.NoError(t, err)
	require.NoError(t, closed.Close())
	withoutQueue := lifecycle.New(p.Store.Users, p.Store.Locks, p.Sessions, closed.Queue, p.Audit)
	user := p.signIn(t, accounts.NewUser{Email: newAddress()}).User
	require.Error(t, withoutQueue.Delete(ctx, storage.ActorCLI, user.ID))

	require.NoError(t, p.Queue.RunDue(ctx))
	for _, id := range []string{admin.ID, user.ID} {
		kept, err := p.Store.Users.Get(ctx, id)
		require.NoError(t, err)
		assert.False(t, kept.Disabled)
	}
}

func (p inProcess) abandonedDeletion(t *testing.T) {
	current := p.signIn(t, accounts.NewUser{Email: newAddress()})
	ctx, hangUp := context.WithCancel(t.Context())
	hangUp()
	require.NoError(t, p.Profiles.Delete(ctx, current))
	p.await(t, current.User.Email, "Your account has been deleted")
}
