package grants

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

// Consents remembers what users have allowed clients.
type Consents struct {
	Store   storage.Consents
	Choices storage.AccountChoices
	Grants  *Grants
}

// Covers reports whether a client may have a grant without asking the user.
func (c *Consents) Covers(ctx context.Context, client *storage.Client, grant *storage.Grant) (bool, error) {
	if client.FirstParty {
		return true, nil
	}
	consent, err := c.Store.Get(ctx, c.Store.ID(grant.UserID, client.ID))
	if errors.Is(err, docstore.ErrNotFound) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("read consent: %w", err)
	}
	scopes, audience := allowedFor(consent, grant.TeamID)
	return consent.ClientEpoch == client.Epoch && containsAll(*scopes, grant.Scopes) && containsAll(*audience, grant.Audience), nil
}

// allowedFor returns a consent's lists for one account, and adds empty ones for a new team. Those cover no grant, as each has an audience.
func allowedFor(consent *storage.Consent, teamID string) (scopes, audience *[]string) {
	if teamID == "" {
		return &consent.Scopes, &consent.Audience
	}
	i := slices.IndexFunc(consent.Teams, func(team storage.TeamConsent) bool { return team.TeamID == teamID })
	if i < 0 {
		i, consent.Teams = len(consent.Teams), append(consent.Teams, storage.TeamConsent{TeamID: teamID})
	}
	return &consent.Teams[i].Scopes, &consent.Teams[i].Audience
}

// ScopesOf returns those that a consent allows for any account. It is never nil.
func ScopesOf(consent *storage.Consent) []string {
	scopes := consent.Scopes
	for _, team := range consent.Teams {
		scopes = union(scopes, team.Scopes)
	}
	return append([]string{}, scopes...)
}

// Remember adds a grant to what a user has allowed a client.
func (c *Consents) Remember(ctx context.Context, client *storage.Client, grant *storage.Grant) error {
	_, err := c.Store.Upsert(ctx, c.Store.ID(grant.UserID, client.ID), func(consent *storage.Consent) error {
		if consent.ClientEpoch != client.Epoch {
			consent.Scopes, consent.Audience, consent.Teams = nil, nil, nil
		}
		consent.UserID, consent.ClientID, consent.ClientEpoch = grant.UserID, client.ID, client.Epoch
		scopes, audience := allowedFor(consent, grant.TeamID)
		*scopes, *audience = union(*scopes, grant.Scopes), union(*audience, grant.Audience)
		consent.GrantedAt = c.Grants.Now()
		return nil
	})
	if err != nil {
		return fmt.Errorf("store consent: %w", err)
	}
	detail := strings.Join(grant.Scopes, " ")
	if grant.TeamID != "" {
		detail += " for the team " + grant.TeamID
	}
	c.Grants.Audit.Record(ctx, audit.Event{
		Type: audit.ConsentGiven, Actor: storage.UserActor(grant.UserID), UserID: grant.UserID, ClientID: client.ID, SessionID: grant.SessionID, Detail: detail,
	})
	return nil
}

// Withdraw forgets a user's consent to a client, and ends every grant that the client has from them.
func (c *Consents) Withdraw(ctx context.Context, userID, clientID string, actor storage.Actor) error {
	// Before, so that a crash cannot hide an app whose tokens work; and after, for a grant made in between.
	if err := c.revokeGrants(ctx, userID, clientID, actor); err != nil {
		return err
	}
	if err := c.Store.Delete(ctx, c.Store.ID(userID, clientID)); err != nil {
		return fmt.Errorf("delete consent: %w", err)
	}
	return c.revokeGrants(ctx, userID, clientID, actor)
}

func (c *Consents) revokeGrants(ctx context.Context, userID, clientID string, actor storage.Actor) error {
	ids, err := c.Grants.Among(ctx, c.Grants.Store.ByUser.Where(userID, clientID))
	if err != nil {
		return err
	}
	return c.Grants.Revoke(ctx, storage.ReasonManual, actor, ids...)
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}
