package faults

import (
	"context"
	"crypto/rand"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
)

// kinds are what can be revoked. Any six targets in a row have one of each.
var kinds = []string{"token", "grant", "session", "user", "client", "key"}

// target is an access token or an API key, and a request that ends it and bears repeating.
type target struct {
	kind, token string
	// client is set in place of token for a client's secret.
	client *harness.Client
	// alsoChecked has a race ask /api/check too, which keeps answers of its own.
	alsoChecked bool
	revocation  harness.Request
	// acknowledged is when the revocation was answered, on the clock of a race, or 0.
	acknowledged atomic.Int64
}

func (v *target) revoke(ctx context.Context, n *node, operator string) error {
	request := v.revocation
	if request.Basic == nil {
		request.Bearer = operator
	}
	var repeated []int
	if request.Method == http.MethodDelete {
		repeated = []int{http.StatusNotFound}
	}
	_, err := n.call(ctx, request, repeated...)
	return err
}

func makeTargets(t *testing.T, a *app.App, count int) []*target {
	t.Helper()
	targets := make([]*target, count)
	inParallel(t, count, func(i int) (err error) {
		targets[i], err = makeTarget(t.Context(), a, kinds[i%len(kinds)])
		if err == nil {
			targets[i].alsoChecked = i/len(kinds)%2 == 0
		}
		return err
	})
	return targets
}

func inParallel(t *testing.T, count int, do func(i int) error) {
	t.Helper()
	var group errgroup.Group
	group.SetLimit(8)
	for i := range count {
		group.Go(func() error { return do(i) })
	}
	require.NoError(t, group.Wait())
}

func makeTarget(ctx context.Context, a *app.App, kind string) (*target, error) {
	if kind == "client" || kind == "token" {
		return makeMachineTarget(ctx, a, kind)
	}
	if kind == "key" {
		userID, key, err := makeKey(ctx, a)
		return &target{kind: kind, token: key.Secret, revocation: deleting("/admin/api/users/" + userID + "/api-keys/" + key.ID)}, err
	}
	in, err := makeSession(ctx, a)
	made := &target{kind: kind, token: in.access}
	switch kind {
	case "grant":
		made.revocation = harness.Request{URL: "/oauth2/revoke", Basic: harness.Dashboard(), Form: harness.With(nil, "token", in.refresh)}
	case "session":
		made.revocation = endingSession(in.sessionID)
	case "user":
		made.revocation = disabling("/admin/api/users/" + in.userID)
	}
	return made, err
}

func disabling(path string) harness.Request {
	return harness.Request{Method: http.MethodPatch, URL: path, JSON: harness.Object{"disabled": true}}
}

func deleting(path string) harness.Request {
	return harness.Request{Method: http.MethodDelete, URL: path}
}

func endingSession(id string) harness.Request {
	return harness.Request{URL: "/admin/api/sessions/" + id + "/revoke", JSON: harness.Object{"reason": "stolen_device"}}
}

func revokingMachineToken(token string) harness.Request {
	return harness.Request{URL: "/oauth2/revoke", Basic: harness.Machine(), Form: harness.With(nil, "token", token)}
}

func makeMachineTarget(ctx context.Context, a *app.App, kind string) (*target, error) {
	client, err := a.Access.Clients.Get(ctx, harness.Machine().ID)
	if err == nil && kind == "client" {
		client, _, err = a.Access.Clients.Create(ctx, clients.NewClient{Settings: client.ClientSettings})
	}
	if err != nil {
		return nil, err
	}
	issuance := a.Access.Tokens.ForClient(client)
	made := &target{kind: kind, revocation: disabling("/admin/api/clients/" + client.ID)}
	made.token, err = issuance.AccessToken(ctx)
	if kind == "token" {
		made.revocation = revokingMachineToken(made.token)
	}
	return made, err
}

// makeKey gives a new user an API key.
func makeKey(ctx context.Context, a *app.App) (userID string, key apikeys.Key, err error) {
	user, err := insertUser(ctx, a)
	if err == nil {
		key, err = a.Access.Keys.Create(ctx, storage.ActorCLI, user.ID, apikeys.NewKey{Name: "Production"})
	}
	return user.ID, key, err
}

type signedIn struct{ userID, sessionID, grantID, access, refresh string }

// makeSession signs a new user in to the dashboard. It inserts the records itself, because a
// real sign-in hashes a password and runs queries that FerretDB can only answer by scanning.
func makeSession(ctx context.Context, a *app.App) (signedIn, error) {
	user, err := insertUser(ctx, a)
	if err != nil {
		return signedIn{}, err
	}
	return signInAs(ctx, a, tokens.Holder{User: user})
}

func signInAs(ctx context.Context, a *app.App, holder tokens.Holder) (signedIn, error) {
	client, err := a.Access.Clients.Get(ctx, harness.Dashboard().ID)
	if err != nil {
		return signedIn{}, err
	}
	holder.Client = client
	user, now := holder.User, a.Now()
	session := &storage.Session{UserID: user.ID, AuthTime: now, CreatedAt: now, LastUsedAt: now, State: storage.SessionLive}
	session.ID, session.ExpiresAt = storage.NewID(), now.AddDate(1, 0, 0)
	if err := a.Store.Sessions.Insert(ctx, session); err != nil {
		return signedIn{}, err
	}
	issuance := a.Access.Tokens.ForSession(holder, sessions.Current{Session: session, User: user}, []string{"profile"}, a.Access.Tokens.DefaultAudience(client))
	grant := issuance.Grant
	grant.Generation, grant.RefreshUntil, grant.ExpiresAt = 1, issuance.Expiry.Refresh, issuance.Expiry.Last()
	if err := a.Store.Grants.Insert(ctx, grant); err != nil {
		return signedIn{}, err
	}
	access, err := issuance.AccessToken(ctx)
	return signedIn{userID: user.ID, sessionID: session.ID, grantID: grant.ID, access: access, refresh: issuance.RefreshToken()}, err
}

// insertUser makes a user without an address, who gets no mail.
func insertUser(ctx context.Context, a *app.App) (*storage.User, error) {
	user := &storage.User{Role: storage.RoleUser, CreatedAt: a.Now()}
	user.ID = storage.NewID()
	user.SetEmail("")
	return user, a.Store.Users.Insert(ctx, user)
}

func addUser(t testing.TB, a *app.App) harness.User {
	t.Helper()
	user := harness.User{Email: strings.ToLower(rand.Text()) + "@example.com", Password: "pass " + rand.Text()}
	stored, err := a.Identity.Users.Create(t.Context(), users.NewUser{Email: user.Email, EmailVerified: true, Password: user.Password})
	require.NoError(t, err)
	user.ID = stored.ID
	return user
}
