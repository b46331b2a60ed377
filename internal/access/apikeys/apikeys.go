// Package apikeys makes and ends the keys with which customers' programs call the API that is sold.
// Package tokens says what a key is good for, and its callers here have met the guard.
package apikeys

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/lastuse"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

const maxName = 100

// Keys is the service.
type Keys struct {
	Store   storage.APIKeys
	Locks   storage.Locks
	Hashes  keys.Hasher
	Prefix  string
	Policy  config.UserApps
	Billing *billing.Service
	Audit   *audit.Log
	Now     func() time.Time

	noted lastuse.Notes[storage.APIKey]
}

// NewKey is a key to make. The json tags are the API's fields.
type NewKey struct {
	Name string `json:"name"`
	// Scopes is nil for all that are available.
	Scopes []string `json:"scopes"`
	// ExpiresAt is an RFC 3339 time or a last day, and empty for never.
	ExpiresAt string          `json:"expiresAt"`
	Quota     storage.Amounts `json:"quota"`
}

// Create makes a key for an account, and returns it with its secret.
func (k *Keys) Create(ctx context.Context, actor storage.Actor, accountID string, input NewKey) (Key, error) {
	standing, err := k.Billing.Standing(ctx, accountID, false)
	if err != nil {
		return Key{}, err
	}
	record, err := k.draft(standing, input)
	if err != nil {
		return Key{}, err
	}
	release, err := k.Locks.Acquire(ctx, "keys of "+accountID)
	if err != nil {
		return Key{}, err
	}
	defer release()
	if err := k.makeRoom(ctx, actor, accountID); err != nil {
		return Key{}, err
	}
	secret := k.addSecret(record, 0, actor)
	if err := k.Store.Insert(ctx, record); err != nil {
		return Key{}, fmt.Errorf("store an API key: %w", err)
	}
	k.record(ctx, "api_key.created", actor, record)
	return k.describe(record, billing.Balance{}, secret), nil
}

func (k *Keys) draft(standing *billing.Standing, input NewKey) (*storage.APIKey, error) {
	until, err := clock.ParseMoment("expiresAt", input.ExpiresAt, true)
	if err != nil {
		return nil, err
	}
	record := &storage.APIKey{
		Meta: docstore.Meta{ID: newID()}, AccountID: standing.AccountID, Name: strings.TrimSpace(input.Name),
		Quota: input.Quota, ValidUntil: until, CreatedAt: k.Now(),
	}
	if name := record.Name; name == "" || utf8.RuneCountInString(name) > maxName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return nil, problem.Unfit("name", "Give the key a name: one line of up to {most} characters.", "most", maxName)
	}
	if input.Scopes == nil {
		input.Scopes = k.Policy.Scopes
	}
	for _, scope := range input.Scopes {
		if !slices.Contains(k.Policy.Scopes, scope) {
			return nil, problem.Unfit("scopes", "The scope {scope} is not available to API keys.", "scope", fmt.Sprintf("%.100q", scope))
		}
	}
	record.Scopes = slices.Compact(slices.Sorted(slices.Values(input.Scopes)))
	if input.ExpiresAt != "" && (!until.After(k.Now()) || until.After(k.Now().Add(100*config.Year))) {
		return nil, problem.Invalid("expiresAt", "The expiry must be in the future, and within 100 years.")
	}
	return record, standing.CheckBudget(input.Quota)
}

// makeRoom lets an expired key give way to a new one.
func (k *Keys) makeRoom(ctx context.Context, actor storage.Actor, accountID string) error {
	all, err := k.all(ctx, accountID)
	if err != nil || len(all) < k.Policy.MaxPerUser {
		return err
	}
	if live := slices.DeleteFunc(slices.Clone(all), k.Expired); len(live) >= k.Policy.MaxPerUser {
		return problem.New(http.StatusConflict, "TOO_MANY_API_KEYS",
			"An account can have at most {count} API key.|An account can have at most {count} API keys.", "count", k.Policy.MaxPerUser)
	}
	return k.Revoke(ctx, actor, accountID, all[slices.IndexFunc(all, k.Expired)].ID)
}

// Expired reports whether a key's time has run out.
func (k *Keys) Expired(record *storage.APIKey) bool {
	return !record.ValidUntil.IsZero() && !k.Now().Before(record.ValidUntil)
}

func (k *Keys) addSecret(record *storage.APIKey, overlap time.Duration, actor storage.Actor) (secret string) {
	secret, record.Hint = newKey(k.Prefix, record.ID)
	record.Secrets = clients.Secrets(record.Secrets).Rolled(storage.ClientSecret{Hash: k.Hashes.Sum(secret), CreatedAt: k.Now(), MadeBy: actor.AsUser()}, overlap)
	return secret
}

// Roll gives a key a new secret. The old one works for keepFor more, or a day, and both draw on the key's one quota.
func (k *Keys) Roll(ctx context.Context, actor storage.Actor, accountID, id, keepFor string) (Key, error) {
	overlap, err := clients.ParseOverlap(keepFor)
	if err = cmp.Or(err, clients.CheckUserOverlap(overlap)); err != nil {
		return Key{}, err
	}
	standing, err := k.Billing.Standing(ctx, accountID, true)
	if err != nil {
		return Key{}, err
	}
	var secret string
	record, err := k.Store.Update(ctx, id, func(record *storage.APIKey) error {
		if record.AccountID != accountID {
			return docstore.ErrNotFound
		}
		if k.Expired(record) {
			return problem.New(http.StatusConflict, "API_KEY_EXPIRED", "This key has expired. Make a new one.")
		}
		secret = k.addSecret(record, overlap, actor)
		return nil
	})
	if err != nil {
		return Key{}, unknownIfMissing(err)
	}
	k.record(ctx, "api_key.rolled", actor, record)
	return k.describe(record, *standing.Balance, secret), nil
}

// Revoke ends a key, with all its secrets, on every node.
func (k *Keys) Revoke(ctx context.Context, actor storage.Actor, accountID, id string) error {
	record, err := k.Store.TakeIf(ctx, id, func(record *storage.APIKey) error {
		if record.AccountID != accountID {
			return docstore.ErrNotFound
		}
		return nil
	})
	if err != nil {
		return unknownIfMissing(err)
	}
	k.record(ctx, "api_key.revoked", actor, record)
	if len(record.Quota) > 0 {
		_ = k.Billing.Ledger.ForgetBudget(ctx, accountID, id) // the key is gone, and what is left of it goes with its period
	}
	return nil
}

// Erase ends all of an account's keys.
func (k *Keys) Erase(ctx context.Context, accountID string) error {
	all, err := k.all(ctx, accountID)
	for _, record := range all {
		if err := k.Revoke(ctx, storage.ActorSystem, accountID, record.ID); err != nil && !problem.IsRefusal(err) {
			return err
		}
	}
	return err
}

// Find returns a key by its ID, whoever has it.
func (k *Keys) Find(ctx context.Context, id string) (*storage.APIKey, error) {
	record, err := k.Store.Cached(ctx, id)
	return record, unknownIfMissing(err)
}

// NoteUse notes that a key is in use. FlushUses stores it.
func (k *Keys) NoteUse(record *storage.APIKey) {
	k.noted.Note(record.ID, record, record.LastUsedAt, k.Now())
}

// FlushUses stores the uses that have been noted.
func (k *Keys) FlushUses(ctx context.Context) error {
	return k.noted.Flush(ctx, func(ctx context.Context, used *storage.APIKey) error {
		err := k.Store.Touch(ctx, used, func(record *storage.APIKey) error {
			return lastuse.Advance(&record.LastUsedAt, k.Now())
		})
		if err != nil && !errors.Is(err, docstore.ErrNotFound) {
			return fmt.Errorf("note the use of an API key: %w", err)
		}
		return nil
	})
}

// BudgetOf is a key's own quota. record may be nil.
func BudgetOf(record *storage.APIKey) billing.Budget {
	if record == nil {
		return billing.Budget{}
	}
	return billing.Budget{ID: record.ID, Quota: record.Quota}
}

func (k *Keys) record(ctx context.Context, eventType string, actor storage.Actor, record *storage.APIKey) {
	k.Audit.Record(ctx, audit.Event{Type: eventType, Actor: actor, UserID: record.AccountID, ClientID: record.ID, Detail: record.Name})
}

func unknownIfMissing(err error) error {
	if errors.Is(err, docstore.ErrNotFound) {
		return problem.NotFound("There is no such API key.")
	}
	return err
}
