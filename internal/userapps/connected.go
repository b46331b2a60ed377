package userapps

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/grants"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Connected manages the third-party apps that users have consented to.
type Connected struct {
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

// Permissions says the scopes in plain words.
func (c Connection) Permissions() []string {
	permissions := make([]string, len(c.Scopes))
	for i, scope := range c.Scopes {
		permissions[i] = clients.DescribeScope(scope)
	}
	return permissions
}

// List returns the consents that still count.
func (c *Connected) List(ctx context.Context, userID string) ([]Connection, error) {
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
				ClientID: client.ID, Name: client.DisplayName(), Scopes: append([]string{}, consent.Scopes...), GrantedAt: consent.GrantedAt,
			})
		}
	}
	return connections, nil
}

// Withdraw takes a consent back, and ends the app's tokens. Repeating it is no error.
func (c *Connected) Withdraw(ctx context.Context, userID, clientID string) error {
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

// Erase removes all the consents of a deleted user.
func (c *Connected) Erase(ctx context.Context, userID string) error {
	consents, err := c.all(ctx, userID)
	for _, consent := range consents {
		if err := c.Consents.Store.Delete(ctx, consent.ID); err != nil {
			return fmt.Errorf("delete consent: %w", err)
		}
	}
	return err
}

func (c *Connected) all(ctx context.Context, userID string) ([]*storage.Consent, error) {
	consents, err := c.Consents.Store.All(ctx, c.Consents.Store.ByUser.Where(userID))
	if err != nil {
		return nil, fmt.Errorf("list consents: %w", err)
	}
	return consents, nil
}
