// Package selfservice is what users hold, and manage for themselves: their sessions, the apps
// and keys that they own, which call the API on their account, and the apps that they have connected.
package selfservice

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Apps manages the client-credentials clients that users make for themselves.
type Apps struct {
	Policy  config.UserApps
	Clients *clients.Registry
	Locks   storage.Locks
	Audit   *audit.Log
	Now     func() time.Time
}

// App is an owned client as its owner sees it.
type App struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	Scopes    []string  `json:"scopes"`
	Disabled  bool      `json:"disabled"`
	CreatedAt time.Time `json:"createdAt"`
	// OldSecretUntil is set while a replaced secret still works.
	OldSecretUntil time.Time `json:"oldSecretUntil,omitzero"`
	// MadeBy is the user who made the newest secret. KnownTo has all who were shown one that still works.
	MadeBy  string   `json:"madeBy,omitempty"`
	KnownTo []string `json:"-"`
	// Secret is set only when it has just been made.
	Secret string `json:"secret,omitempty"`
}

// CredentialsNeed is what an account's apps and keys ask of whoever manages them.
func CredentialsNeed() guard.Need { return guard.Owner().As(storage.TeamAdmin) }

// CheckPolicy refuses settings under which users could make apps that are invalid or have the operator's powers.
func CheckPolicy(policy config.UserApps) error {
	for _, scope := range []string{clients.ScopeAdmin, clients.ScopeUsageWrite} {
		if slices.Contains(policy.Scopes, scope) {
			return fmt.Errorf("config: user_apps.scopes must not have %s, which reaches other users' accounts", scope)
		}
	}
	sample := &storage.Client{ClientSettings: settings(policy, "", policy.Scopes)}
	sample.ID = "sample"
	if err := clients.Validate(sample); err != nil {
		return fmt.Errorf("config: user_apps.%s: %w", problem.From(err).Field, err)
	}
	return nil
}

func settings(policy config.UserApps, name string, scopes []string) storage.ClientSettings {
	return storage.ClientSettings{Name: name, Grants: []string{clients.GrantClientCredentials}, Scopes: scopes, Audience: policy.Audience}
}

// List returns the caller's apps.
func (a *Apps) List(ctx context.Context, caller *guard.Caller) ([]App, error) {
	if err := caller.Require(ctx, CredentialsNeed()); err != nil {
		return nil, err
	}
	return a.Of(ctx, caller.AccountID)
}

// Of returns an account's apps, oldest first.
func (a *Apps) Of(ctx context.Context, accountID string) ([]App, error) {
	owned, err := a.Clients.OwnedBy(ctx, accountID)
	apps := make([]App, len(owned))
	for i, client := range owned {
		apps[i] = a.describe(client, "")
	}
	slices.SortStableFunc(apps, func(a, b App) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return apps, err
}

func (a *Apps) describe(client *storage.Client, secret string) App {
	client, secrets := a.Clients.WithinPolicy(client), clients.Secrets(client.Secrets)
	return App{
		ID: client.ID, Name: client.DisplayName(), Scopes: append([]string{}, client.Scopes...),
		Disabled: client.Disabled, CreatedAt: client.CreatedAt, OldSecretUntil: secrets.OldUntil(a.Now()),
		MadeBy: secrets.MadeBy(), KnownTo: secrets.KnownTo(a.Now()), Secret: secret,
	}
}

// Create makes an app. It outlives the session and spends the user's quota, so it needs a recent sign-in.
func (a *Apps) Create(ctx context.Context, caller *guard.Caller, name string, scopes []string) (App, error) {
	if err := caller.Require(ctx, CredentialsNeed().Recently()); err != nil {
		return App{}, err
	}
	if name = strings.TrimSpace(name); name == "" {
		return App{}, problem.Invalid("name", "Give the app a name.")
	}
	for _, scope := range scopes {
		if !slices.Contains(a.Policy.Scopes, scope) {
			return App{}, problem.Unfit("scopes", "The scope {scope} is not available to your apps.", "scope", fmt.Sprintf("%.100q", scope))
		}
	}
	release, err := a.Locks.Acquire(ctx, "apps of "+caller.AccountID)
	if err != nil {
		return App{}, err
	}
	defer release()
	owned, err := a.Clients.OwnedBy(ctx, caller.AccountID)
	if err != nil {
		return App{}, err
	}
	if len(owned) >= a.Policy.MaxPerUser {
		return App{}, problem.New(http.StatusConflict, "TOO_MANY_APPS", "An account can have at most {count} app.|An account can have at most {count} apps.", "count", a.Policy.MaxPerUser)
	}
	scopes = slices.Compact(slices.Sorted(slices.Values(scopes)))
	client, secret, err := a.Clients.Create(ctx, clients.NewClient{OwnerID: caller.AccountID, MadeBy: caller.User.ID, Settings: settings(a.Policy, name, scopes)})
	if err != nil {
		return App{}, err
	}
	// A reset that has just cleared the account of its apps, or a removal from the team, may have missed this one.
	if err := caller.Confirm(ctx); err != nil {
		return App{}, errors.Join(err, a.Clients.Delete(context.WithoutCancel(ctx), client.ID))
	}
	a.record(ctx, caller, "client.created", client)
	return a.describe(client, secret), nil
}

// RotateSecret gives an app a new secret. The old one works for overlap more.
func (a *Apps) RotateSecret(ctx context.Context, caller *guard.Caller, id string, overlap time.Duration) (App, error) {
	if err := caller.Require(ctx, CredentialsNeed().Recently()); err != nil {
		return App{}, err
	}
	if err := clients.CheckUserOverlap(overlap); err != nil {
		return App{}, err
	}
	if _, err := a.find(ctx, caller.AccountID, id); err != nil {
		return App{}, err
	}
	client, secret, err := a.Clients.RotateSecret(ctx, id, overlap, caller.User.ID)
	if err != nil {
		return App{}, err
	}
	a.record(ctx, caller, "client.secret_rotated", client)
	// A removal from the team may have just listed the secrets that the caller knows, without this one.
	if err := caller.Confirm(ctx); err != nil {
		return App{}, err
	}
	return a.describe(client, secret), nil
}

// Delete removes an app, which ends its tokens.
func (a *Apps) Delete(ctx context.Context, caller *guard.Caller, id string) error {
	if err := caller.Require(ctx, CredentialsNeed()); err != nil {
		return err
	}
	client, err := a.find(ctx, caller.AccountID, id)
	if err != nil {
		return err
	}
	if err := a.Clients.Delete(ctx, id); err != nil {
		return err
	}
	a.record(ctx, caller, "client.deleted", client)
	return nil
}

// Lasting names an account's apps, which no new password stops.
func (a *Apps) Lasting(ctx context.Context, accountID string) ([]words.Text, error) {
	apps, err := a.Of(ctx, accountID)
	var names []words.Text
	for _, app := range apps {
		names = append(names, words.T("The API app “{name}”", "name", app.Name))
	}
	return names, err
}

// Erase removes all of an account's apps.
func (a *Apps) Erase(ctx context.Context, accountID string) error {
	owned, err := a.Clients.OwnedBy(ctx, accountID)
	for _, client := range owned {
		if err := a.Clients.Delete(ctx, client.ID); err != nil && !problem.IsRefusal(err) {
			return err
		}
	}
	return err
}

func (a *Apps) find(ctx context.Context, accountID, id string) (*storage.Client, error) {
	client, err := a.Clients.Find(ctx, id)
	if problem.Has(err, problem.CodeNotFound) || (err == nil && client.OwnerID != accountID) {
		return nil, problem.NotFound("You have no such app.")
	}
	return client, err
}

func (a *Apps) record(ctx context.Context, caller *guard.Caller, eventType string, client *storage.Client) {
	a.Audit.Record(ctx, audit.Event{Type: eventType, Actor: caller.Actor(), UserID: client.OwnerID, ClientID: client.ID})
}
