package selfservice

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Connections manages the third-party apps that users have consented to.
type Connections struct {
	Consents *grants.Consents
	Clients  *clients.Registry
	Audit    *audit.Log
}

// Connection is a consent as its user sees it.
type Connection struct {
	ClientID  string    `json:"clientId"`
	Name      string    `json:"name"`
	Scopes    []string  `json:"scopes"`
	GrantedAt time.Time `json:"grantedAt"`
}

// List returns the caller's connections.
func (c *Connections) List(ctx context.Context, caller *guard.Caller) ([]Connection, error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return nil, err
	}
	return c.Of(ctx, caller.User.ID)
}

// Of returns a user's consents that still count.
func (c *Connections) Of(ctx context.Context, userID string) ([]Connection, error) {
	consents, err := c.all(ctx, userID)
	if err != nil {
		return nil, err
	}
	connections := []Connection{}
	for _, consent := range consents {
		client, err := c.Clients.Get(ctx, consent.ClientID)
		if err != nil && !errors.Is(err, clients.ErrUnknown) {
			return nil, err
		}
		if err == nil && client.Epoch == consent.ClientEpoch {
			connections = append(connections, Connection{
				ClientID: client.ID, Name: client.DisplayName(), Scopes: grants.ScopesOf(consent), GrantedAt: consent.GrantedAt,
			})
		}
	}
	return connections, nil
}

// Withdraw takes a consent back, and ends the app's tokens. Repeating it is no error.
func (c *Connections) Withdraw(ctx context.Context, caller *guard.Caller, clientID string) error {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return err
	}
	userID := caller.User.ID
	client, err := c.Clients.Find(ctx, clientID)
	if err != nil {
		return err
	}
	if _, err := c.Consents.Store.Get(ctx, c.Consents.Store.ID(userID, clientID)); client.FirstParty && errors.Is(err, docstore.ErrNotFound) {
		return problem.NotFound("This app needs no consent. Sign the device out instead.")
	}
	actor := storage.UserActor(userID)
	if err := c.Consents.Withdraw(ctx, userID, clientID, actor); err != nil {
		return err
	}
	c.Audit.Record(ctx, audit.Event{Type: "consent.withdrawn", Actor: actor, UserID: userID, ClientID: clientID})
	return nil
}

// Lasting names the apps that a user's next sign-in would let in without asking.
func (c *Connections) Lasting(ctx context.Context, userID string) ([]words.Text, error) {
	connections, err := c.Of(ctx, userID)
	var names []words.Text
	for _, connection := range connections {
		names = append(names, words.T("Your consent to the app “{name}”", "name", connection.Name))
	}
	return names, err
}

// Erase removes all of a user's consents. Their tokens end with the sessions.
func (c *Connections) Erase(ctx context.Context, userID string) error {
	consents, err := c.all(ctx, userID)
	for _, consent := range consents {
		if err := c.Consents.Store.Delete(ctx, consent.ID); err != nil {
			return fmt.Errorf("delete consent: %w", err)
		}
	}
	return err
}

func (c *Connections) all(ctx context.Context, userID string) ([]*storage.Consent, error) {
	consents, err := c.Consents.Store.All(ctx, c.Consents.Store.ByUser.Where(userID))
	if err != nil {
		return nil, fmt.Errorf("list consents: %w", err)
	}
	return consents, nil
}
