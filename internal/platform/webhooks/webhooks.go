// Package webhooks tells the seller's own systems of events, signed as Standard Webhooks, at least once.
//
// An event becomes a delivery for each endpoint that wants it, and a job in that endpoint's lane of the queue.
// Most events are raised by Watch, from the writes to a collection, so that no path to a change can miss one.
package webhooks

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/outbound"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// keepFor is how long a delivery is listed, and so how long the repeat of an event is known for one.
const keepFor = 30 * config.Day

// Sender makes the requests.
type Sender interface {
	Post(context.Context, outbound.Message) (outbound.Reply, error)
}

// Dependencies are what Webhooks works with.
type Dependencies struct {
	Configured []config.Webhook
	Store      *storage.Store
	Sealer     keys.Sealer
	Queue      *queue.Queue
	Sender     Sender
	Audit      *audit.Log
	Log        *slog.Logger
	Now        func() time.Time
}

// Webhooks is the service. Its callers have met the guard.
type Webhooks struct {
	deps       Dependencies
	deliveries storage.WebhookDeliveries
	// lanes has one for each endpoint. A job's payload is its delivery's ID.
	lanes   queue.Lanes[string]
	changes queue.Sequel[change]
	// lastEvents reads Announced.LastEvent, by table.
	lastEvents map[string]func(ctx context.Context, id string) (string, error)
	known      atomic.Pointer[roster]
	counters   counters
}

// New declares the topics on the queue, and watches users, teams, sessions and API keys.
func New(deps Dependencies) *Webhooks {
	w := &Webhooks{deps: deps, deliveries: deps.Store.Webhooks.Deliveries, lastEvents: map[string]func(context.Context, string) (string, error){}}
	w.lanes = queue.NewLanes(deps.Queue, "webhook", w.endpointIDs, w.attempt, queue.GiveUpAfter(keepFor))
	w.changes = queue.NewSequel(deps.Queue, "webhook-event", w.made, func(ctx context.Context, told change) error { return w.Emit(ctx, told.event()) })
	Watch(w, deps.Store.Users.Collection, userEvent)
	Watch(w, deps.Store.Teams.Collection, teamEvent)
	Watch(w, deps.Store.Teams.Members.Collection, w.memberEvent)
	Watch(w, deps.Store.Sessions.Collection, sessionEvent)
	Watch(w, deps.Store.APIKeys.Collection, keyEvent)
	return w
}

// Event is something that has happened to an account.
type Event struct {
	// ID is any text that is unique among the events of its type. It is not sent.
	ID string
	// Type is one of storage.EventTypes.
	Type string
	At   time.Time
	// Data encodes to a JSON object that has an accountId, and no secret.
	Data any
}

type body struct {
	Type      string          `json:"type"`
	Timestamp time.Time       `json:"timestamp"`
	Data      json.RawMessage `json:"data"`
}

// Emit returns once the event is durably on its way to every endpoint that wants it. After an error, call it again:
// an event with the same ID has the same webhook-id, and is not sent twice. If nobody wants it, nothing is written.
func (w *Webhooks) Emit(ctx context.Context, event Event) error {
	encoded, accountID, err := event.encode()
	if err != nil {
		return err
	}
	receivers, err := w.receivers(ctx, event.Type)
	if err != nil {
		return err
	}
	now, messageID := w.deps.Now(), derivedID("msg_", event.Type, event.ID)
	for _, receiver := range receivers {
		id := derivedID("dlv_", messageID, receiver.id)
		err := w.deliveries.Insert(ctx, &storage.WebhookDelivery{
			Meta: docstore.Meta{ID: id, ExpiresAt: now.Add(keepFor)}, EndpointID: receiver.id, MessageID: messageID, Type: event.Type,
			AccountID: accountID, Body: w.deps.Sealer.Seal(encoded, id), State: storage.DeliveryPending, NextAttemptAt: now, CreatedAt: now,
		})
		if err != nil && !errors.Is(err, docstore.ErrDuplicate) {
			return fmt.Errorf("store a webhook delivery: %w", err)
		}
		// Also for a repeat, as the first call may have got no further.
		if err := w.lanes.Lane(receiver.id).Schedule(ctx, id, 0, id); err != nil {
			return err
		}
	}
	return nil
}

// Wants reports whether any endpoint is sent events of a type.
func (w *Webhooks) Wants(ctx context.Context, eventType string) (bool, error) {
	receivers, err := w.receivers(ctx, eventType)
	return len(receivers) > 0, err
}

func (e Event) encode() (encoded []byte, accountID string, err error) {
	var about struct {
		AccountID string `json:"accountId"`
	}
	data, err := json.Marshal(e.Data)
	if err == nil {
		err = json.Unmarshal(data, &about)
	}
	if err != nil {
		return nil, "", fmt.Errorf("encode a %s event: %w", e.Type, err)
	}
	if e.ID == "" || e.At.IsZero() || about.AccountID == "" || !slices.Contains(storage.EventTypes(), e.Type) {
		return nil, "", fmt.Errorf("the event %q needs a known type, an ID, a time and an accountId", e.Type)
	}
	encoded, err = json.Marshal(body{Type: e.Type, Timestamp: e.At.UTC(), Data: data})
	return encoded, about.AccountID, err
}

func derivedID(prefix, kind, name string) string {
	sum := sha256.Sum256([]byte(kind + " " + name))
	return prefix + hex.EncodeToString(sum[:12])
}
