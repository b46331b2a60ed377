package admin

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// Clients manages OAuth clients.
type Clients struct {
	Registry *clients.Registry
	Store    storage.Clients
	Ring     *keys.Ring
	Audit    *audit.Log
	Now      func() time.Time
}

// ClientFields is what can be edited. The json tags are the admin API's fields.
type ClientFields struct {
	storage.ClientSettings
	// AccessTTL and RefreshTTL are written as in the config, and are empty for the server's own.
	AccessTTL  string `json:"accessTtl,omitempty"`
	RefreshTTL string `json:"refreshTtl,omitempty"`
	Disabled   bool   `json:"disabled"`
	// Revision is the stored record's, for RequireRevision.
	Revision int64 `json:"-"`
}

func (f ClientFields) settings() (storage.ClientSettings, error) {
	settings := f.ClientSettings
	var accessErr, refreshErr error
	settings.AccessTTL, accessErr = parseLifetime("accessTtl", f.AccessTTL)
	settings.RefreshTTL, refreshErr = parseLifetime("refreshTtl", f.RefreshTTL)
	return settings, errors.Join(accessErr, refreshErr)
}

func parseLifetime(field, text string) (time.Duration, error) {
	if text == "" {
		return 0, nil
	}
	lifetime, err := config.ParseDuration(text)
	if err != nil {
		return 0, problem.Invalid(field, "The lifetime %.40q %v.", text, err)
	}
	return lifetime, nil
}

func formatLifetime(lifetime time.Duration) string {
	if lifetime == 0 {
		return ""
	}
	return config.FormatDuration(lifetime)
}

// Client is a client as an admin sees it.
type Client struct {
	ID string `json:"id"`
	ClientFields
	Public bool `json:"public"`
	// ReadOnly marks a client from the config.
	ReadOnly       bool      `json:"readOnly"`
	SelfRegistered bool      `json:"selfRegistered"`
	HasSecret      bool      `json:"hasSecret"`
	OwnerID        string    `json:"ownerId,omitempty"`
	CreatedAt      time.Time `json:"createdAt,omitzero"`
	// OldSecretUntil is set while a replaced secret still works.
	OldSecretUntil time.Time `json:"oldSecretUntil,omitzero"`
	// Secret is set only when it has just been made.
	Secret string `json:"secret,omitempty"`
}

func (c *Clients) describe(client *storage.Client) Client {
	return Client{
		ID: client.ID, Public: client.Public, ReadOnly: c.Registry.IsConfigured(client.ID), SelfRegistered: client.SelfRegistered,
		HasSecret: len(client.Secrets) > 0, OwnerID: client.OwnerID, CreatedAt: client.CreatedAt, OldSecretUntil: clients.OldSecretUntil(client, c.Now()),
		ClientFields: ClientFields{
			ClientSettings: client.ClientSettings, Disabled: client.Disabled, Revision: client.Revision,
			AccessTTL: formatLifetime(client.AccessTTL), RefreshTTL: formatLifetime(client.RefreshTTL),
		},
	}
}

// List returns the stored clients by ID, and ahead of the first page those from the config. ownerID picks one user's.
func (c *Clients) List(ctx context.Context, ownerID string, paging Paging) (List[Client], error) {
	var query docstore.Query
	if ownerID != "" {
		query = c.Store.ByOwner.Where(ownerID)
	}
	query, err := paging.apply(query)
	if err != nil {
		return List[Client]{}, err
	}
	page, err := c.Store.List(ctx, query)
	page.Records = slices.DeleteFunc(page.Records, func(client *storage.Client) bool { return c.Registry.IsConfigured(client.ID) })
	if paging.Cursor == "" && ownerID == "" {
		page.Records = append(c.Registry.Configured(), page.Records...)
	}
	return listOf(page, c.describe), err
}

// Find returns one client.
func (c *Clients) Find(ctx context.Context, id string) (Client, error) {
	client, err := c.Registry.Find(ctx, id)
	if err != nil {
		return Client{}, err
	}
	return c.describe(client), nil
}

// NewClient is a client to create.
type NewClient struct {
	// ID is made up if empty.
	ID     string `json:"id"`
	Public bool   `json:"public"`
	ClientFields
}

// Create returns the client with its secret, which cannot be read again.
func (c *Clients) Create(ctx context.Context, actor storage.Actor, input NewClient) (Client, error) {
	settings, err := input.settings()
	if err != nil {
		return Client{}, err
	}
	if input.Disabled {
		return Client{}, problem.Invalid("disabled", "A new client cannot be disabled.")
	}
	client, secret, err := c.Registry.Create(ctx, clients.NewClient{ID: input.ID, Public: input.Public, Settings: settings})
	if err != nil {
		return Client{}, err
	}
	return c.changed(ctx, actor, "client.created", client, secret), nil
}

// Edit changes a stored client atomically. edit may run more than once. Disabling a client ends its tokens for good.
func (c *Clients) Edit(ctx context.Context, actor storage.Actor, id string, edit func(*ClientFields) error) (Client, error) {
	var event string
	client, err := c.Registry.Change(ctx, id, func(client *storage.Client) error {
		fields := c.describe(client).ClientFields
		err := edit(&fields)
		if err == nil {
			client.ClientSettings, err = fields.settings()
		}
		if err != nil {
			return err
		}
		if !client.IsOperators() && (client.FirstParty || slices.Contains(client.Scopes, clients.ScopeAdmin)) {
			return problem.Invalid("scopes", "Someone else holds this client's credentials, so it can be neither first-party nor have the admin scope.")
		}
		switch {
		case fields.Disabled == client.Disabled:
			event = "client.changed"
		case fields.Disabled:
			event = "client.disabled"
		default:
			event = "client.enabled"
		}
		client.Disabled = fields.Disabled
		return nil
	})
	if err != nil {
		return Client{}, err
	}
	return c.changed(ctx, actor, event, client, ""), nil
}

// RotateSecret returns the client with a new secret. overlap, a day if empty, is how long the old one still works.
func (c *Clients) RotateSecret(ctx context.Context, actor storage.Actor, id, overlap string) (Client, error) {
	duration, err := clients.ParseOverlap(overlap)
	if err != nil {
		return Client{}, err
	}
	client, secret, err := c.Registry.RotateSecret(ctx, id, duration)
	if err != nil {
		return Client{}, err
	}
	return c.changed(ctx, actor, "client.secret_rotated", client, secret), nil
}

func (c *Clients) changed(ctx context.Context, actor storage.Actor, event string, client *storage.Client, secret string) Client {
	described := c.describe(client)
	settings, _ := json.Marshal(described.ClientFields) // strings and flags always encode, and none is a secret
	c.Audit.Record(ctx, audit.Event{Type: event, Actor: actor, ClientID: client.ID, UserID: client.OwnerID, Detail: string(settings)})
	described.Secret = secret
	// Signing makes any key that is missing, so a failure here must not cost the caller the secret.
	if uses := tokens.OwnKeys(client); len(uses) > 0 {
		_ = c.Ring.Prepare(ctx, uses...)
	}
	return described
}

// Delete removes a stored client, with its tokens and its own keys.
func (c *Clients) Delete(ctx context.Context, actor storage.Actor, id string) error {
	err := c.Registry.Delete(ctx, id)
	if err == nil {
		c.Audit.Record(ctx, audit.Event{Type: "client.deleted", Actor: actor, ClientID: id})
	} else if !problem.Has(err, problem.CodeNotFound) {
		return err
	}
	// Even if it is gone, in case an earlier try stopped here.
	return cmp.Or(c.Ring.WithdrawClient(context.WithoutCancel(ctx), id), err)
}
