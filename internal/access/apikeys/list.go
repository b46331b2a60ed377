package apikeys

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Key is a key as its owner sees it.
type Key struct {
	ID     string   `json:"id"`
	Name   string   `json:"name"`
	Hint   string   `json:"hint"`
	Scopes []string `json:"scopes"`
	// Quota is the key's own, and Used what has been counted against it in this period.
	Quota      storage.Amounts `json:"quota,omitempty"`
	Used       storage.Amounts `json:"used,omitempty"`
	CreatedAt  time.Time       `json:"createdAt"`
	LastUsedAt time.Time       `json:"lastUsedAt,omitzero"`
	ExpiresAt  time.Time       `json:"expiresAt,omitzero"`
	Expired    bool            `json:"expired"`
	// OldSecretUntil is set while a replaced secret still works.
	OldSecretUntil time.Time `json:"oldSecretUntil,omitzero"`
	// MadeBy is the user who made the newest secret. KnownTo has all who were shown one that still works.
	MadeBy  string   `json:"madeBy,omitempty"`
	KnownTo []string `json:"-"`
	// Secret is set only when it has just been made.
	Secret string `json:"secret,omitempty"`
}

// Of returns an account's keys, oldest first. It is never nil.
func (k *Keys) Of(ctx context.Context, accountID string) ([]Key, error) {
	all, err := k.all(ctx, accountID)
	if err != nil || len(all) == 0 {
		return []Key{}, err
	}
	standing, err := k.Billing.Standing(ctx, accountID, true)
	if err != nil {
		return nil, err
	}
	described := make([]Key, len(all))
	for i, record := range all {
		described[i] = k.describe(record, *standing.Balance, "")
	}
	return described, nil
}

// Lasting names an account's keys, which no new password stops.
func (k *Keys) Lasting(ctx context.Context, accountID string) ([]words.Text, error) {
	all, err := k.all(ctx, accountID)
	var names []words.Text
	for _, record := range slices.DeleteFunc(all, k.Expired) {
		names = append(names, words.T("The API key “{name}”", "name", record.Name))
	}
	return names, err
}

// Scopes returns those of a key's scopes that the operator still offers.
func (k *Keys) Scopes(record *storage.APIKey) []string {
	return slices.DeleteFunc(append([]string{}, record.Scopes...), func(scope string) bool { return !slices.Contains(k.Policy.Scopes, scope) })
}

func (k *Keys) all(ctx context.Context, accountID string) ([]*storage.APIKey, error) {
	all, err := k.Store.All(ctx, k.Store.ByAccount.Where(accountID))
	if err != nil {
		return nil, fmt.Errorf("list API keys: %w", err)
	}
	slices.SortStableFunc(all, func(a, b *storage.APIKey) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return all, nil
}

func (k *Keys) describe(record *storage.APIKey, balance billing.Balance, secret string) Key {
	secrets := clients.Secrets(record.Secrets)
	return Key{
		ID: record.ID, Name: record.Name, Hint: record.Hint, Scopes: k.Scopes(record), Quota: record.Quota, Used: balance.UsedBy(BudgetOf(record)),
		CreatedAt: record.CreatedAt, LastUsedAt: record.LastUsedAt, ExpiresAt: record.ValidUntil, Expired: k.Expired(record),
		OldSecretUntil: secrets.OldUntil(k.Now()), MadeBy: secrets.MadeBy(), KnownTo: secrets.KnownTo(k.Now()), Secret: secret,
	}
}
