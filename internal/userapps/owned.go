// Package userapps is a user's dealings with apps: those they own, which call
// the API on their account, and those they have connected to it.
package userapps

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

// MaxOverlap bounds how long a user may keep a replaced secret working.
const MaxOverlap = 30 * config.Day

// Owned manages the client-credentials clients that users make for themselves.
type Owned struct {
	Policy   config.UserApps
	Clients  *clients.Registry
	Sessions *sessions.Sessions
	Locks    storage.Locks
	Audit    *audit.Log
	Now      func() time.Time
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
	// Secret is set only when it has just been made.
	Secret string `json:"secret,omitempty"`
}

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

// List returns a user's apps, oldest first.
func (o *Owned) List(ctx context.Context, userID string) ([]App, error) {
	owned, err := o.Clients.OwnedBy(ctx, userID)
	apps := make([]App, len(owned))
	for i, client := range owned {
		apps[i] = o.describe(client, "")
	}
	slices.SortStableFunc(apps, func(a, b App) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return apps, err
}

func (o *Owned) describe(client *storage.Client, secret string) App {
	return App{
		ID: client.ID, Name: client.DisplayName(), Scopes: append([]string{}, client.Scopes...),
		Disabled: client.Disabled, CreatedAt: client.CreatedAt, OldSecretUntil: clients.OldSecretUntil(client, o.Now()), Secret: secret,
	}
}

// Create makes an app. It outlives the session and spends the user's quota, so it needs a recent sign-in.
func (o *Owned) Create(ctx context.Context, current sessions.Current, name string, scopes []string) (App, error) {
	if name = strings.TrimSpace(name); name == "" {
		return App{}, problem.Invalid("name", "Give the app a name.")
	}
	for _, scope := range scopes {
		if !slices.Contains(o.Policy.Scopes, scope) {
			return App{}, problem.Invalid("scopes", "The scope %.100q is not available to your apps.", scope)
		}
	}
	if err := o.Sessions.RequireRecent(current.Session); err != nil {
		return App{}, err
	}
	release, err := o.Locks.Acquire(ctx, "apps of "+current.User.ID)
	if err != nil {
		return App{}, err
	}
	defer release()
	owned, err := o.Clients.OwnedBy(ctx, current.User.ID)
	if err != nil {
		return App{}, err
	}
	if len(owned) >= o.Policy.MaxPerUser {
		return App{}, problem.New(http.StatusConflict, "TOO_MANY_APPS", fmt.Sprintf("An account can have at most %d apps.", o.Policy.MaxPerUser))
	}
	scopes = slices.Compact(slices.Sorted(slices.Values(scopes)))
	client, secret, err := o.Clients.Create(ctx, clients.NewClient{OwnerID: current.User.ID, Settings: settings(o.Policy, name, scopes)})
	if err != nil {
		return App{}, err
	}
	o.record(ctx, "client.created", client)
	return o.describe(client, secret), nil
}

// RotateSecret gives an app a new secret. The old one works for overlap more.
func (o *Owned) RotateSecret(ctx context.Context, current sessions.Current, id string, overlap time.Duration) (App, error) {
	if overlap < 0 || overlap > MaxOverlap {
		return App{}, problem.Invalid("overlap", "The old secret can be kept for at most 30 days.")
	}
	if _, err := o.find(ctx, current.User.ID, id); err != nil {
		return App{}, err
	}
	if err := o.Sessions.RequireRecent(current.Session); err != nil {
		return App{}, err
	}
	client, secret, err := o.Clients.RotateSecret(ctx, id, overlap)
	if err != nil {
		return App{}, err
	}
	o.record(ctx, "client.secret_rotated", client)
	return o.describe(client, secret), nil
}

// Delete removes an app, which ends its tokens.
func (o *Owned) Delete(ctx context.Context, userID, id string) error {
	client, err := o.find(ctx, userID, id)
	if err != nil {
		return err
	}
	if err := o.Clients.Delete(ctx, id); err != nil {
		return err
	}
	o.record(ctx, "client.deleted", client)
	return nil
}

// Erase removes all the apps of a deleted user.
func (o *Owned) Erase(ctx context.Context, userID string) error {
	owned, err := o.Clients.OwnedBy(ctx, userID)
	for _, client := range owned {
		if err := o.Clients.Delete(ctx, client.ID); err != nil && !problem.IsRefusal(err) {
			return err
		}
	}
	return err
}

func (o *Owned) find(ctx context.Context, userID, id string) (*storage.Client, error) {
	client, err := o.Clients.Find(ctx, id)
	if problem.Has(err, problem.CodeNotFound) || (err == nil && client.OwnerID != userID) {
		return nil, problem.NotFound("You have no such app.")
	}
	return client, err
}

func (o *Owned) record(ctx context.Context, eventType string, client *storage.Client) {
	o.Audit.Record(ctx, audit.Event{Type: eventType, Actor: storage.UserActor(client.OwnerID), UserID: client.OwnerID, ClientID: client.ID})
}
