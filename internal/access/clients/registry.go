// Package clients holds the rules for OAuth clients, whether they come from
// the config or from the store.
package clients

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

const minConfiguredSecretLength = 20

// BuiltInID is the client of JSON API sign-ins that name no app.
const BuiltInID = "tollgate"

// ErrUnknown reports a client that does not exist or is disabled, or whose owner is.
var ErrUnknown = errors.New("unknown or disabled client")

// Registry finds, creates and authenticates clients.
type Registry struct {
	store    storage.Clients
	accounts storage.Accounts
	// configured is replaced whole when an epoch changes.
	configured atomic.Pointer[configuredClients]
	userApps   config.UserApps
	// widest has all that a self-registered client may have.
	widest storage.Client
	// documents is nil unless an https URL is a client ID.
	documents *Documents
	secrets   keys.Hasher
	now       func() time.Time
}

// NewRegistry checks the configured clients, which hide stored ones of the same ID.
func NewRegistry(store storage.Clients, accounts storage.Accounts, configured []config.Client, registration config.Registration, userApps config.UserApps, vault *keys.Vault, now func() time.Time) (*Registry, error) {
	if err := errors.Join(CheckConfigured(configured), CheckRegistration(registration)); err != nil {
		return nil, err
	}
	registry := &Registry{store: store, accounts: accounts, userApps: userApps, secrets: vault.LastingHasher("client secrets"), now: now, widest: widest(registration)}
	byID := map[string]*storage.Client{BuiltInID: builtIn()}
	for _, entry := range configured {
		client := fromConfig(entry)
		if entry.Secret != "" {
			for _, secret := range config.Readings(entry.Secret) {
				client.Secrets = append(client.Secrets, storage.ClientSecret{Hash: registry.secrets.Sum(secret)})
			}
		}
		byID[client.ID] = client
	}
	registry.configured.Store(&configuredClients{byID: byID})
	return registry, nil
}

// CheckConfigured refuses a bad list of clients, naming the config key.
func CheckConfigured(configured []config.Client) error {
	seen := map[string]bool{}
	for i, entry := range configured {
		err := Validate(fromConfig(entry))
		switch {
		case err != nil:
		case entry.ID == BuiltInID:
			err = problem.Invalid("id", "This ID is reserved for the JSON API's own client.")
		case entry.Secret == "" && needsSecret(entry.ClientSettings) && hasKeys(entry.ClientSettings):
			err = problem.Invalid("secret", "The auth_method %s needs a secret.", entry.AuthMethod)
		case seen[entry.ID]:
			err = problem.Invalid("id", "Another client has this ID.")
		case entry.Secret != "" && utf8.RuneCountInString(entry.Secret) < minConfiguredSecretLength:
			err = problem.Invalid("secret", "A secret needs %d characters or more. Make one with: openssl rand -hex 32", minConfiguredSecretLength)
		}
		if err != nil {
			return fmt.Errorf("config: clients[%d].%s (client %q): %w", i, problem.From(err).Field, entry.ID, err)
		}
		seen[entry.ID] = true
	}
	return nil
}

func builtIn() *storage.Client {
	return fromConfig(config.Client{ID: BuiltInID, ClientSettings: storage.ClientSettings{
		Name: "JSON API", FirstParty: true, Grants: []string{GrantRefreshToken}, Scopes: append(UserScopes(), ScopeAdmin),
	}})
}

func fromConfig(entry config.Client) *storage.Client {
	client := &storage.Client{ClientSettings: withDefaults(entry.ClientSettings), Public: entry.Secret == "" && !hasKeys(entry.ClientSettings)}
	client.ID = entry.ID
	return client
}

// withDefaults gives a client that names no grants those that its redirect URIs suggest.
func withDefaults(settings storage.ClientSettings) storage.ClientSettings {
	if settings.Grants == nil {
		settings.Grants = []string{GrantClientCredentials}
		if len(settings.RedirectURIs) > 0 {
			settings.Grants = []string{GrantAuthorizationCode, GrantRefreshToken}
		} else if settings.PasswordLogin {
			settings.Grants = []string{GrantRefreshToken}
		}
	}
	if settings.Scopes == nil {
		settings.Scopes = LackingUserScopes(settings)
	}
	return settings
}

// LackingUserScopes returns the standard scopes that a client does not have, or nil if it signs no users in.
func LackingUserScopes(settings storage.ClientSettings) []string {
	if !settings.PasswordLogin && !signsUsersIn(&storage.Client{ClientSettings: settings}) {
		return nil
	}
	return slices.DeleteFunc(UserScopes(), func(scope string) bool { return slices.Contains(settings.Scopes, scope) })
}

// Get returns an enabled client, which must not be changed, or ErrUnknown.
func (r *Registry) Get(ctx context.Context, id string) (*storage.Client, error) {
	if client, ok := r.inConfig()[id]; ok {
		return client, nil
	}
	if storage.IsDocumentURL(id) && !r.AcceptsDocuments() {
		return nil, ErrUnknown
	}
	client, err := r.store.Cached(ctx, id)
	disabled := err == nil && client.Disabled
	if err == nil && client.OwnerID != "" {
		var owner storage.Account
		owner, err = r.accounts.Cached(ctx, client.OwnerID)
		disabled = disabled || (err == nil && owner.Disabled)
	}
	if errors.Is(err, docstore.ErrNotFound) || disabled {
		return nil, ErrUnknown
	}
	if err != nil {
		return nil, fmt.Errorf("read client: %w", err)
	}
	return r.WithinPolicy(client), nil
}

// WithinPolicy returns a stored client as the operator's settings allow it today.
func (r *Registry) WithinPolicy(stored *storage.Client) *storage.Client {
	switch {
	case stored.SelfRegistered:
		client := *stored
		client.Scopes, client.Resources = AllowedScopes(&r.widest, stored.Scopes), r.widest.Resources
		return &client
	case stored.OwnerID != "" && !stored.SetByOperator:
		client := *stored
		client.Scopes, client.Audience = AllowedScopes(stored, r.userApps.Scopes), r.userApps.Audience
		slices.Sort(client.Scopes)
		return &client
	}
	return stored
}

// exceedsUserApps reports whether a user's app has what they could not have given it today.
func (r *Registry) exceedsUserApps(client *storage.Client) bool {
	allowed := r.WithinPolicy(client)
	return client.OwnerID != "" && (len(allowed.Scopes) != len(client.Scopes) || !slices.Equal(allowed.Audience, client.Audience))
}

// IsConfigured reports whether a client comes from the config, and so cannot be changed here.
func (r *Registry) IsConfigured(id string) bool { return r.inConfig()[id] != nil }

// HasSecret reports whether secret is one of the client's valid secrets.
func (r *Registry) HasSecret(client *storage.Client, secret string) bool {
	_, found := Secrets(client.Secrets).Find(r.secrets.Sum(secret), r.now())
	return found && secret != ""
}

// NewClient is a client to create.
type NewClient struct {
	// ID is made up if empty.
	ID      string
	Public  bool
	OwnerID string
	// SetByOperator keeps user_apps from governing an owned client.
	SetByOperator bool
	Settings      storage.ClientSettings
	// MadeBy is the user who will be shown the secret, if it is no operator.
	MadeBy string
}

// Create stores a client. It returns the secret, which cannot be read again; a public client, or one with keys, has none.
func (r *Registry) Create(ctx context.Context, input NewClient) (client *storage.Client, secret string, err error) {
	client = &storage.Client{ClientSettings: withDefaults(input.Settings), Public: input.Public, OwnerID: input.OwnerID}
	client.ID, client.SetByOperator = input.ID, input.SetByOperator || r.exceedsUserApps(client)
	if input.Public && input.Settings.Grants == nil && len(input.Settings.RedirectURIs) == 0 {
		return nil, "", problem.Invalid("redirect_uris", "A public client needs a redirect URI, or the device grant.")
	}
	if secret, err = r.insert(ctx, client, input.MadeBy); err != nil {
		return nil, "", err
	}
	return client, secret, nil
}

func (r *Registry) insert(ctx context.Context, client *storage.Client, madeBy string) (secret string, err error) {
	client.ID = cmp.Or(client.ID, "app-"+strings.ToLower(rand.Text()[:20]))
	client.Epoch, client.CreatedAt = newEpoch(), r.now()
	if err := Validate(client); err != nil {
		return "", err
	}
	if !client.Public && needsSecret(client.ClientSettings) {
		secret = r.addSecret(client, 0, madeBy)
	}
	// A client's own tokens have its ID as their sub.
	if _, err := r.accounts.Get(ctx, client.ID); !errors.Is(err, docstore.ErrNotFound) {
		return "", cmp.Or(err, error(problem.Invalid("id", "This is the ID of a user or a team.")))
	}
	err = docstore.ErrDuplicate
	if !r.IsConfigured(client.ID) {
		err = r.store.Insert(ctx, client)
	}
	if errors.Is(err, docstore.ErrDuplicate) {
		return "", &problem.Problem{Status: http.StatusConflict, Code: "CLIENT_ID_TAKEN", Field: "id", Message: fmt.Sprintf("A client with the ID %q already exists.", client.ID)}
	}
	if err != nil {
		return "", fmt.Errorf("store client: %w", err)
	}
	return secret, nil
}

// needsSecret reports whether a confidential client would have no way in without one.
func needsSecret(settings storage.ClientSettings) bool {
	return !hasKeys(settings) || settings.AuthMethod == AuthBasic || settings.AuthMethod == AuthPost
}

func (r *Registry) addSecret(client *storage.Client, overlap time.Duration, madeBy string) string {
	secret := keys.NewSecret()
	client.Secrets = Secrets(client.Secrets).Rolled(storage.ClientSecret{Hash: r.secrets.Sum(secret), CreatedAt: r.now(), MadeBy: madeBy}, overlap)
	return secret
}

func newEpoch() string { return rand.Text()[:10] }
