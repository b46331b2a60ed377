package webhooks

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/outbound"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/storage"
)

const longestPause = 24 * time.Hour

// pauses are those between ten attempts, over three days.
func pauses() []time.Duration {
	return []time.Duration{5 * time.Second, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, longestPause}
}

// attempt is a delivery's job.
func (w *Webhooks) attempt(ctx context.Context, id string) error {
	delivery, err := w.deliveries.Get(ctx, id)
	if err != nil || delivery.State != storage.DeliveryPending {
		return unlessNotFound(err)
	}
	// Afresh, so that nothing goes to a URL, or under a secret, that has been replaced.
	all, err := w.readEndpoints(ctx)
	if err != nil {
		return err
	}
	receiver := find(all, delivery.EndpointID)
	if receiver == nil || receiver.disabled != nil {
		return w.note(ctx, id, giveUp)
	}
	message, err := w.sign(receiver, delivery)
	if err != nil {
		return err
	}
	reply, failure := w.deps.Sender.Post(ctx, message)
	if failure == nil && reply.Status/100 != 2 {
		failure = fmt.Errorf("the reply has status %d", reply.Status)
	}
	if reply.Status == http.StatusGone {
		if err := w.disableGone(ctx, receiver); err != nil {
			return err
		}
	}
	return w.conclude(ctx, id, reply, failure)
}

func giveUp(delivery *storage.WebhookDelivery) {
	delivery.State, delivery.LastStatus, delivery.LastError = storage.DeliveryFailed, 0, "the endpoint was disabled or removed"
}

func (w *Webhooks) sign(receiver *endpoint, delivery *storage.WebhookDelivery) (outbound.Message, error) {
	opened, openErr := w.open(receiver)
	body, bodyErr := w.deps.Sealer.Open(delivery.Body, delivery.ID)
	if err := errors.Join(openErr, bodyErr); err != nil {
		return outbound.Message{}, err
	}
	now, secrets := w.deps.Now(), []string{opened.Secret}
	if now.Before(opened.OldUntil) {
		secrets = append(secrets, opened.OldSecret)
	}
	signatures := make([]string, len(secrets))
	for i, secret := range secrets {
		signer, err := standardwebhooks.NewWebhook(secret)
		if err == nil {
			signatures[i], err = signer.Sign(delivery.MessageID, now, body)
		}
		if err != nil {
			return outbound.Message{}, fmt.Errorf("sign a webhook: %w", err)
		}
	}
	header := http.Header{}
	header.Set(standardwebhooks.HeaderWebhookID, delivery.MessageID)
	header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	header.Set(standardwebhooks.HeaderWebhookSignature, strings.Join(signatures, " "))
	return outbound.Message{URL: opened.URL, Trusted: receiver.configured != nil, Header: header, Body: body}, nil
}

// conclude stores an attempt's outcome, and returns an error if another is to follow.
func (w *Webhooks) conclude(ctx context.Context, id string, reply outbound.Reply, failure error) error {
	now := w.deps.Now()
	var pause time.Duration
	err := w.note(ctx, id, func(delivery *storage.WebhookDelivery) {
		delivery.Attempts++
		pause, delivery.LastAttemptAt, delivery.LastStatus, delivery.LastError = 0, now, reply.Status, ""
		if failure == nil {
			delivery.State = storage.DeliveryDelivered
			return
		}
		delivery.LastError = fmt.Sprintf("%.300s", strings.ToValidUTF8(failure.Error(), ""))
		if delivery.Failures++; delivery.Failures > len(pauses()) || reply.Status == http.StatusGone {
			delivery.State = storage.DeliveryFailed
			return
		}
		pause = pauses()[delivery.Failures-1]
		pause = max(pause+rand.N(pause/10), askedPause(reply.RetryAfter, now)) //nolint:gosec // jitter
		delivery.NextAttemptAt = now.Add(pause)
	})
	switch {
	case err != nil:
		return err
	case failure == nil:
		w.counters.delivered.Add(1)
		return nil
	case pause > 0:
		w.counters.retried.Add(1)
		return queue.RetryAfter(pause, failure)
	}
	w.counters.givenUp.Add(1)
	w.deps.Log.ErrorContext(ctx, "a webhook could not be delivered and was given up", "delivery", id, "error", failure)
	return nil
}

// askedPause reads Retry-After, and heeds it up to longestPause.
func askedPause(header string, now time.Time) time.Duration {
	if at, err := http.ParseTime(header); err == nil {
		return min(at.Sub(now), longestPause)
	}
	seconds, _ := strconv.ParseUint(header, 10, 31)              // 0 for nonsense, and the most for too many digits
	return min(time.Duration(seconds)*time.Second, longestPause) //nolint:gosec // 31 bits
}

// note changes a delivery, if it is still there.
func (w *Webhooks) note(ctx context.Context, id string, apply func(*storage.WebhookDelivery)) error {
	_, err := w.deliveries.Update(ctx, id, func(delivery *storage.WebhookDelivery) error {
		apply(delivery)
		tidy(delivery)
		return nil
	})
	return unlessNotFound(err)
}

// tidy drops what only a pending delivery needs.
func tidy(delivery *storage.WebhookDelivery) {
	if delivery.State == storage.DeliveryPending {
		return
	}
	if delivery.NextAttemptAt = (time.Time{}); delivery.Forget {
		delivery.Body = nil
	}
}

func (w *Webhooks) disableGone(ctx context.Context, receiver *endpoint) error {
	var changed bool
	_, err := w.edit(ctx, func(stored *storage.WebhookEndpoints) error {
		// An endpoint that has been changed meanwhile may not be the one that answered.
		current := find(w.join(stored), receiver.id)
		if changed = current != nil && current.disabled == nil && (current.added == nil || bytes.Equal(current.added.Sealed, receiver.added.Sealed)); !changed {
			return docstore.ErrUnchanged
		}
		stored.Disabled = append(stored.Disabled, storage.DisabledEndpoint{ID: receiver.id, At: w.deps.Now(), Gone: true})
		return nil
	})
	if err == nil && changed {
		w.deps.Log.ErrorContext(ctx, "a webhook endpoint answered 410, and is sent nothing until it is enabled again", "endpoint", receiver.id)
		w.deps.Audit.Record(ctx, audit.Event{Type: "webhook.disabled", Reason: "gone", Detail: receiver.id})
	}
	return err
}

func unlessNotFound(err error) error {
	if errors.Is(err, docstore.ErrNotFound) {
		return nil
	}
	return err
}
