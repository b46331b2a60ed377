package faults

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/sessions"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/test/harness"
)

// everyKind adds the credentials that take more to make, or that are shown elsewhere than to introspection.
var everyKind = slices.Concat(kinds, []string{"refresh token", "cookie", "client secret", "bound token", "exchanged token", "member", "team"})

// mix has more of the kinds that cost least, by which the full size fits into its time. Its length is a prime, so that no other choice keeps step with it.
var mix = slices.Concat(everyKind, slices.Repeat([]string{"token", "key", "token", "grant"}, size(0, 4)))

const (
	agentClient = "  - {id: agent, secret: test-secret-of-agent-0123456789, grants: [token_exchange], scopes: [read]}\n"
	// thumbprint is that of no key. Introspection leaves the proof to its caller.
	thumbprint = "0ZcOCORZNYy-DWpqq30jZyJGHTN0d2HglBV3uiguA4I"
)

func makeAnyTarget(ctx context.Context, a *app.App, kind string) (*target, error) {
	switch kind {
	case "refresh token":
		in, err := makeSession(ctx, a)
		return &target{kind: kind, token: in.refresh, revocation: disabling("/admin/api/users/" + in.userID)}, err
	case "cookie":
		return makeCookieTarget(ctx, a)
	case "client secret":
		return makeSecretTarget(ctx, a)
	case "bound token":
		return makeBoundTarget(ctx, a)
	case "exchanged token":
		return makeExchangedTarget(ctx, a)
	case "member", "team":
		return makeTeamTarget(ctx, a, kind)
	}
	return makeTarget(ctx, a, kind)
}

// accepted shows a node the credential where it is meant to be shown. For a token, byCheck chooses /api/check over introspection.
func (v *target) accepted(ctx context.Context, n *node, byCheck bool) (bool, error) {
	switch v.kind {
	case "cookie":
		return n.admits(ctx, harness.Request{URL: "/account", Header: http.Header{"Cookie": {"tollgate_session=" + v.token}}}, http.StatusSeeOther)
	case "client secret":
		return n.admits(ctx, harness.Request{URL: "/oauth2/token", Basic: v.client, Form: harness.With(nil, "grant_type", "client_credentials")}, http.StatusUnauthorized)
	case "refresh token":
		body, err := n.call(ctx, harness.Request{URL: "/oauth2/introspect", Basic: harness.Dashboard(), Form: harness.With(nil, "token", v.token)})
		return body["active"] == true, err
	}
	if byCheck && v.kind != "bound token" {
		decision, err := n.check(ctx, v.token, nil)
		return decision["allowed"] == true, err
	}
	return n.introspect(ctx, v.token)
}

func (n *node) admits(ctx context.Context, request harness.Request, refusal int) (bool, error) {
	reply, err := n.send(ctx, request, refusal)
	return reply.Status == http.StatusOK, err
}

func makeCookieTarget(ctx context.Context, a *app.App) (*target, error) {
	user, err := insertUser(ctx, a)
	if err != nil {
		return nil, err
	}
	started, err := a.Access.Sessions.Start(ctx, sessions.SignIn{User: user, AMR: []string{"pwd"}, Browser: true})
	if err != nil {
		return nil, err
	}
	return &target{kind: "cookie", token: started.Cookie, revocation: endingSession(started.Session.ID)}, nil
}

func makeSecretTarget(ctx context.Context, a *app.App) (*target, error) {
	model, err := a.Access.Clients.Get(ctx, harness.Machine().ID)
	if err != nil {
		return nil, err
	}
	client, secret, err := a.Access.Clients.Create(ctx, clients.NewClient{Settings: model.ClientSettings})
	if err != nil {
		return nil, err
	}
	return &target{kind: "client secret", client: &harness.Client{ID: client.ID, Secret: secret}, revocation: deleting("/admin/api/clients/" + client.ID)}, nil
}

func makeBoundTarget(ctx context.Context, a *app.App) (*target, error) {
	client, err := a.Access.Clients.Get(ctx, harness.Machine().ID)
	if err != nil {
		return nil, err
	}
	issuance := a.Access.Tokens.ForClient(client)
	issuance.KeyThumbprint = thumbprint
	token, err := issuance.AccessToken(ctx)
	return &target{kind: "bound token", token: token, revocation: revokingMachineToken(token)}, err
}

// makeExchangedTarget is ended by the revocation of its source.
func makeExchangedTarget(ctx context.Context, a *app.App) (*target, error) {
	source, err := makeMachineTarget(ctx, a, "token")
	if err != nil {
		return nil, err
	}
	agent, err := a.Access.Clients.Get(ctx, "agent")
	if err != nil {
		return nil, err
	}
	exchange, err := a.Access.Tokens.ForExchange(ctx, agent, source.token, "")
	if err != nil {
		return nil, fmt.Errorf("exchange a token: %w", err)
	}
	token, _, err := exchange.Sign(ctx)
	return &target{kind: "exchanged token", token: token, revocation: source.revocation}, err
}

// makeTeamTarget is a member's token for a team, which ends with the membership or when the team is disabled.
func makeTeamTarget(ctx context.Context, a *app.App, kind string) (*target, error) {
	owner, ownerErr := insertUser(ctx, a)
	user, err := insertUser(ctx, a)
	if err = errors.Join(ownerErr, err); err != nil {
		return nil, err
	}
	team := &storage.Team{Name: "Team", NameKey: "team", SponsorID: owner.ID, FreeSince: a.Now(), CreatedAt: a.Now()}
	team.ID = storage.NewTeamID()
	member := func(userID string, role storage.TeamRole) *storage.Member {
		made := &storage.Member{TeamID: team.ID, UserID: userID, Role: role, Epoch: storage.NewID(), JoinedAt: a.Now()}
		made.ID = a.Store.Teams.Members.ID(team.ID, userID)
		return made
	}
	holder := tokens.Holder{User: user, Membership: storage.Membership{Team: team, Member: member(user.ID, storage.TeamMember)}}
	err = errors.Join(a.Store.Teams.Insert(ctx, team), a.Store.Teams.Members.Insert(ctx, member(owner.ID, storage.TeamOwner)), a.Store.Teams.Members.Insert(ctx, holder.Member))
	if err != nil {
		return nil, err
	}
	in, err := signInAs(ctx, a, holder)
	made := &target{kind: kind, token: in.access, revocation: disabling("/admin/api/teams/" + team.ID)}
	if kind == "member" {
		made.revocation = deleting("/admin/api/teams/" + team.ID + "/members/" + user.ID)
	}
	return made, err
}
