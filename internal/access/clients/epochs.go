package clients

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	configuredID = "clients"
	// ReadEpochsEvery is how often a server should call ReadEpochs.
	ReadEpochsEvery = 5 * time.Second
)

type configuredClients struct {
	byID map[string]*storage.Client
	// epochs is a hash of theirs.
	epochs string
}

func (r *Registry) inConfig() map[string]*storage.Client { return r.configured.Load().byID }

// Epochs stands for those of the config's clients, which are neither in the config nor in a cached record.
func (r *Registry) Epochs() string { return r.configured.Load().epochs }

// AdoptConfig is for a server that starts, and not for a command, whose config may be another. It forgets the epochs of the clients
// that have left the config, so that their tokens and consents cannot come back. A client that loses first_party or password_login gets a new one too.
func (r *Registry) AdoptConfig(ctx context.Context) error {
	_, err := r.store.Configured.Get(ctx, configuredID)
	first := errors.Is(err, docstore.ErrNotFound)
	if first {
		err = r.markEditedApps(ctx)
	}
	if err != nil {
		return fmt.Errorf("read the config's clients: %w", err)
	}
	_, err = r.store.Configured.Upsert(ctx, configuredID, func(known *storage.ConfiguredClients) error {
		adopted := []storage.ConfiguredClient{}
		for _, client := range r.Configured() {
			entry, found := entryOf(known, client.ID)
			// The tokens of format 1 have no epoch.
			if !found && !first || entry.FirstParty && !client.FirstParty || entry.PasswordLogin && !client.PasswordLogin {
				entry.Epoch = newEpoch()
			}
			adopted = append(adopted, storage.ConfiguredClient{ID: client.ID, Epoch: entry.Epoch, FirstParty: client.FirstParty, PasswordLogin: client.PasswordLogin})
		}
		known.Clients = adopted
		return nil
	})
	if err != nil {
		return fmt.Errorf("note the config's clients: %w", err)
	}
	return r.ReadEpochs(ctx)
}

func entryOf(known *storage.ConfiguredClients, id string) (entry storage.ConfiguredClient, found bool) {
	at := slices.IndexFunc(known.Clients, func(entry storage.ConfiguredClient) bool { return entry.ID == id })
	if at < 0 {
		return storage.ConfiguredClient{}, false
	}
	return known.Clients[at], true
}

// ReadEpochs takes up the epochs that the last server to start has given to the config's clients.
func (r *Registry) ReadEpochs(ctx context.Context) error {
	known, err := r.store.Configured.Get(ctx, configuredID)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("read the epochs of the config's clients: %w", err)
	}
	byID := maps.Clone(r.inConfig())
	for _, entry := range known.Clients {
		if client := byID[entry.ID]; client != nil && client.Epoch != entry.Epoch {
			changed := *client
			changed.Epoch = entry.Epoch
			byID[entry.ID] = &changed
		}
	}
	epochs := sha256.New()
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		epochs.Write([]byte(byID[id].Epoch + "\n"))
	}
	r.configured.Store(&configuredClients{byID: byID, epochs: string(epochs.Sum(nil))})
	return nil
}

// markEditedApps lets the users' apps of format 1 keep what an admin may have given them, which that format did not record.
func (r *Registry) markEditedApps(ctx context.Context) error {
	var edited []string
	for client, err := range r.store.Each(ctx, docstore.Query{}) {
		if err != nil {
			return err
		}
		if r.exceedsUserApps(client) {
			edited = append(edited, client.ID)
		}
	}
	_, err := r.store.UpdateEach(ctx, edited, func(client *storage.Client) error {
		client.SetByOperator = true
		return nil
	})
	return err
}
