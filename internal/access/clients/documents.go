package clients

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/outbound"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	maxDocumentBytes = 5 << 10
	// A document is used for as long as its headers say, within these bounds.
	minFreshness      = time.Minute
	unstatedFreshness = 10 * time.Minute
	maxFreshness      = 24 * time.Hour
	// untilFirstToken keeps a copy past its freshness for a code to be redeemed. Registration.Keep takes over from there.
	untilFirstToken = time.Hour
)

// Documents is what it takes to read client ID metadata documents. The last good copy of one is stored as a
// self-registered client, so that all nodes share it, an admin can disable it, and checking a token fetches nothing.
type Documents struct {
	Caller  *outbound.Caller
	Limiter *ratelimit.Limiter
	Audit   *audit.Log
}

// AcceptDocuments makes an https URL a client ID. Call it before the registry is in use.
func (r *Registry) AcceptDocuments(documents Documents) { r.documents = &documents }

// AcceptsDocuments reports whether an https URL is a client ID.
func (r *Registry) AcceptsDocuments() bool { return r.documents != nil }

// Resolve is Get for a request that a client makes: it fetches a document that is new or stale.
// If there is none that will do, it says why in a problem.
func (r *Registry) Resolve(ctx context.Context, id string) (*storage.Client, error) {
	if !storage.IsDocumentURL(id) || !r.AcceptsDocuments() {
		return r.Get(ctx, id)
	}
	if err := checkDocumentURL(id); err != nil {
		return nil, problem.Invalid("client_id", "The client_id %v.", err)
	}
	known, err := r.store.Cached(ctx, id)
	if err != nil && !errors.Is(err, docstore.ErrNotFound) {
		return nil, fmt.Errorf("read client: %w", err)
	}
	isNew := err != nil
	if isNew || (!known.Disabled && !r.now().Before(known.FreshUntil)) {
		if known, err = r.refetch(ctx, id, isNew); err != nil {
			return nil, err
		}
	}
	if known.Disabled {
		return nil, ErrUnknown
	}
	return r.WithinPolicy(known), nil
}

func (r *Registry) refetch(ctx context.Context, id string, isNew bool) (*storage.Client, error) {
	if err := r.documents.Limiter.Take(ctx, ratelimit.Rule{Name: "client-documents", Limit: 60, Window: time.Minute}, ratelimit.Network(ctx)); err != nil {
		return nil, err
	}
	fetched, err := r.documents.Caller.GetDocument(ctx, id, maxDocumentBytes)
	if err != nil {
		return nil, fmt.Errorf("%w (%w)", unfetched(err, isNew), err)
	}
	described, err := r.fromDocument(id, fetched.Body)
	if err != nil {
		return nil, problem.Unfit("client_id", words.Mark("The app's metadata document is not valid. {reason}"), "reason", err)
	}
	if isNew { // anyone can publish documents, and each is stored
		if err := r.documents.Limiter.Take(ctx, ratelimit.Rule{Name: "new-client-documents", Limit: 30, Window: time.Hour}, ratelimit.Network(ctx)); err != nil {
			return nil, err
		}
	}
	described.FreshUntil = r.now().Add(min(max(fetched.Freshness(r.now(), unstatedFreshness), minFreshness), maxFreshness))
	return r.storeDocument(ctx, described)
}

// unfetched leaves the network's own errors to the log. An outage is no verdict on a client that may hold tokens.
func unfetched(cause error, isNew bool) error {
	if errors.Is(cause, outbound.ErrRefused) {
		_, reason, _ := strings.Cut(cause.Error(), outbound.ErrRefused.Error()+": ")
		return problem.Unfit("client_id", words.Mark("The app's metadata document could not be fetched from its client_id: {reason}."), "reason", reason)
	}
	if isNew {
		return problem.Unfit("client_id", words.Mark(
			"The app's metadata document could not be fetched from its client_id: its server gave no answer over https. Check the address, or try again."))
	}
	outage := problem.Unavailable()
	outage.Message = words.Mark("The app's metadata document could not be fetched from its client_id. Try again in a moment.")
	return outage
}

func (r *Registry) storeDocument(ctx context.Context, described *storage.Client) (*storage.Client, error) {
	var event string
	client, err := r.store.Upsert(ctx, described.ID, func(stored *storage.Client) error {
		switch event = ""; {
		case stored.Disabled:
			return nil
		case stored.Epoch == "":
			event, stored.Epoch, stored.CreatedAt = "client.registered", newEpoch(), r.now()
		case stored.Public != described.Public: // refresh tokens that took a key must not work without one
			event, stored.Epoch = "client.changed", newEpoch()
		case !bytes.Equal(settingsText(stored.ClientSettings), settingsText(described.ClientSettings)):
			event = "client.changed"
		}
		stored.ClientSettings, stored.Public, stored.SelfRegistered, stored.FreshUntil = described.ClientSettings, described.Public, true, described.FreshUntil
		stored.ExpiresAt = clock.Later(stored.ExpiresAt, described.FreshUntil.Add(untilFirstToken))
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("store a client's document: %w", err)
	}
	if event != "" {
		r.documents.Audit.Record(ctx, audit.Event{Type: event, Actor: storage.ClientActor(client.ID), ClientID: client.ID, Detail: client.Name})
	}
	return client, nil
}

// settleDocumentEdit lets an admin disable a client with a document, and change nothing else, which the next fetch would undo.
func (r *Registry) settleDocumentEdit(before []byte, client *storage.Client) error {
	if !bytes.Equal(before, settingsText(client.ClientSettings)) {
		return problem.New(http.StatusConflict, codeReadOnly, "This client's settings come from its metadata document. You can disable or delete it.")
	}
	switch {
	case client.Disabled: // it would come back enabled if it expired
		client.ExpiresAt = time.Time{}
	case client.ExpiresAt.IsZero():
		client.ExpiresAt, client.FreshUntil = r.now().Add(untilFirstToken), time.Time{}
	}
	return nil
}

// settingsText is for comparing: it does not tell an empty list from none.
func settingsText(settings storage.ClientSettings) []byte {
	text, _ := json.Marshal(settings) // strings and flags always encode
	return text
}
