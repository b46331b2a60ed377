package stripeapi

import (
	"encoding/json"
	"errors"
	"regexp"
	"strings"

	"github.com/stripe/stripe-go/v76/webhook"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

var idPattern = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// IsID reports whether text could be the ID of a Stripe object, and so is safe in a path.
func IsID(text string) bool { return len(text) <= 255 && idPattern.MatchString(text) }

// Event is all that is taken from a webhook: whose subscriptions and purchases may have changed, or which payment.
// All IDs are empty for an event that cannot change any.
type Event struct {
	CustomerID string `json:"customerId,omitempty"`
	// SubscriptionID is set for a thin event, which does not name the customer.
	SubscriptionID string `json:"subscriptionId,omitempty"`
	// PaymentID is set for a refund or a dispute.
	PaymentID string `json:"paymentId,omitempty"`
	// Live is nil if the event does not say.
	Live *bool `json:"-"`
}

// ReadEvent verifies a webhook's raw body against each secret, and reads it whatever its API version.
func (c *Client) ReadEvent(body []byte, signature string) (Event, error) {
	message := "The Stripe-Signature header matches none of stripe.webhook_secrets."
	for _, secret := range c.settings.WebhookSecrets {
		err := webhook.ValidatePayload(body, signature, secret)
		if err == nil && secret != "" {
			return parseEvent(body)
		}
		if errors.Is(err, webhook.ErrTooOld) {
			message = "The Stripe-Signature header is over five minutes old. Check this server's clock."
		}
	}
	refusal := problem.Invalid("", "%s", message)
	refusal.Code = "INVALID_SIGNATURE"
	return Event{}, refusal
}

// reference is an object's ID, which Stripe writes as a string or, when expanded, within the object.
type reference string

// UnmarshalJSON reads any other shape as no reference, as events that we ignore may have one.
func (r *reference) UnmarshalJSON(data []byte) error {
	var expanded struct {
		ID string `json:"id"`
	}
	if json.Unmarshal(data, &expanded.ID) == nil || json.Unmarshal(data, &expanded) == nil {
		*r = reference(expanded.ID)
	}
	return nil
}

// parseEvent reads only fields that every API version has in the same place.
func parseEvent(body []byte) (Event, error) {
	var envelope struct {
		Type string `json:"type"`
		Live *bool  `json:"livemode"`
		Data struct {
			Object struct {
				ID       reference `json:"id"`
				Customer reference `json:"customer"`
				Payment  reference `json:"payment_intent"`
			} `json:"object"`
		} `json:"data"`
		Related reference `json:"related_object"`
	}
	// A field of an unexpected type is skipped, and the rest still read.
	err := json.Unmarshal(body, &envelope)
	if _, malformed := errors.AsType[*json.SyntaxError](err); malformed || envelope.Type == "" {
		return Event{}, problem.Invalid("", "The body is not a Stripe event.")
	}
	event, object := Event{Live: envelope.Live}, envelope.Data.Object
	kind, thin := strings.CutPrefix(envelope.Type, "v1.")
	switch {
	case kind == "customer.deleted" && thin:
		event.CustomerID = idOf(envelope.Related)
	case kind == "customer.deleted":
		event.CustomerID = idOf(object.ID)
	case strings.HasPrefix(kind, "customer.subscription.") && thin:
		event.SubscriptionID = idOf(envelope.Related)
	case strings.HasPrefix(kind, "customer.subscription."), strings.HasPrefix(kind, "checkout.session."), strings.HasPrefix(kind, "invoice."):
		event.CustomerID = idOf(object.Customer)
	case strings.HasPrefix(kind, "charge.refund"), strings.HasPrefix(kind, "charge.dispute."), strings.HasPrefix(kind, "refund."):
		event.PaymentID = idOf(object.Payment)
	}
	return event, nil
}

func idOf(r reference) string {
	if !IsID(string(r)) {
		return ""
	}
	return string(r)
}
