package billing

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

// anyVersion also shows that the period is set although the current shape has moved it.
func (s shop) anyVersion(t *testing.T) {
	b, subscription := s.newSubscriber(t)
	thin := `{"id":"evt_1","object":"v2.core.event","type":"v1.customer.subscription.updated","created":"2026-10-01T00:00:00Z","related_object":{"id":%q}}`
	for i, body := range []func(stripe.Event) []byte{
		func(event stripe.Event) []byte { return event.Body(stripe.PinnedVersion) },
		func(event stripe.Event) []byte { return event.Body(stripe.CurrentVersion) },
		func(event stripe.Event) []byte { return event.Body("2031-01-01.future") },
		func(event stripe.Event) []byte { event.Type = "invoice.paid"; return event.Body(stripe.CurrentVersion) },
		func(event stripe.Event) []byte { return fmt.Appendf(nil, thin, event.Subscription.ID) },
	} {
		end := time.Now().AddDate(0, 1, i+1).Unix()
		s.stripe.Change(subscription, func(changed *stripe.Subscription) { changed.PeriodEnd = end })
		require.NoError(t, stripe.Deliver(t.Context(), s.URL+"/webhooks/stripe", body(s.stripe.TakeEvents(b.customer)[0])))
		assert.EqualValues(t, end, s.claim(t, b.Access)["ends_at"], "shape %d", i)
	}
}

func (s shop) lateEvent(t *testing.T) {
	b := s.newBuyer(t, s.stripe.AddCustomer(""))
	s.stripe.Change(s.stripe.Subscribe(stripe.Subscription{Customer: b.customer, Prices: []string{pro}, Status: "incomplete"}), toStatus("active"))
	events := s.stripe.TakeEvents(b.customer)
	slices.Reverse(events)
	s.deliver(t, stripe.PinnedVersion, events...)
	assert.Subset(t, s.claim(t, b.Access), object{"plan": "pro", "status": "active"})
}

func (s shop) cancellations(t *testing.T) {
	b, subscription := s.newSubscriber(t)
	periodEnd, soon := s.stripe.SubscriptionsOf(b.customer)[0].PeriodEnd, time.Now().Add(time.Hour).Unix()
	s.change(t, b, subscription, func(changed *stripe.Subscription) { changed.CancelAt = soon })
	assert.Subset(t, s.claim(t, b.Access), object{"active": true, "renews": false, "ends_at": float64(soon)})
	s.change(t, b, subscription, func(changed *stripe.Subscription) { changed.CancelAt, changed.CancelAtPeriodEnd = 0, true })
	assert.Subset(t, s.claim(t, b.Access), object{"active": true, "renews": false, "ends_at": float64(periodEnd)})
	s.change(t, b, subscription, func(changed *stripe.Subscription) { changed.PauseBehavior = "void" })
	assert.Subset(t, s.claim(t, b.Access), object{"active": false, "status": "paused", "plan": "free"})
}

func (s shop) duplicateSubscription(t *testing.T) {
	b, first := s.newSubscriber(t)
	s.change(t, b, s.stripe.Subscribe(stripe.Subscription{Customer: b.customer, Prices: []string{pro}}), toStatus("canceled"))
	assert.Subset(t, s.claim(t, b.Access), object{"plan": "pro", "active": true})
	s.change(t, b, first, toStatus("canceled"))
	assert.Subset(t, s.claim(t, b.Access), object{"plan": "free", "active": false})
}

func (s shop) signatures(t *testing.T) {
	b, subscription := s.newSubscriber(t)
	s.stripe.Change(subscription, toStatus("canceled"))
	body, now := s.stripe.TakeEvents(b.customer)[0].Body(stripe.CurrentVersion), time.Now()
	post := func(body []byte, signature string) harness.Reply {
		return s.Call(t, request{URL: "/webhooks/stripe", Body: body, Header: http.Header{"Stripe-Signature": {signature}}})
	}
	for _, signature := range []string{
		"", stripe.Sign(body, now), stripe.Sign(body, now, ""), stripe.Sign(body, now, "whsec_other"),
		stripe.Sign(body, now.Add(-6*time.Minute), stripe.WebhookSecret), stripe.Sign(append(body, ' '), now, stripe.WebhookSecret),
	} {
		assert.Equal(t, "INVALID_SIGNATURE", post(body, signature).JSON(t, http.StatusBadRequest)["code"], signature)
	}
	assert.Contains(t, s.admin(t, http.MethodGet, "/billing", nil).JSON(t, http.StatusOK)["webhookRefusal"], "Stripe-Signature")
	assert.Equal(t, "pro", s.claim(t, b.Access)["plan"])

	// Signed, but of no concern: a stranger, another type, the other mode.
	for old, replacement := range map[string]string{b.customer: "cus_stranger", "customer.subscription.deleted": "payout.paid", `"livemode": false`: `"livemode": true`} {
		require.NoError(t, stripe.Deliver(t.Context(), s.URL+"/webhooks/stripe", bytes.ReplaceAll(body, []byte(old), []byte(replacement))))
	}
	assert.Equal(t, "pro", s.claim(t, b.Access)["plan"])

	post(body, stripe.Sign(body, now, "whsec_other", previousSecret)).JSON(t, http.StatusOK)
	assert.Equal(t, "free", s.claim(t, b.Access)["plan"])
}

func (s shop) unknownPrice(t *testing.T) {
	b, subscription := s.newSubscriber(t)
	s.change(t, b, subscription, func(changed *stripe.Subscription) { changed.Prices = []string{"price_forgotten"} })
	assert.Subset(t, s.claim(t, b.Access), object{"plan": "free", "status": "unknown_price", "active": false})
	assert.Regexp(t, `"level":"WARN".*price_forgotten`, s.Logs())
	assert.Equal(t, []any{map[string]any{"id": "price_forgotten", "subscribers": 1.0}}, s.admin(t, http.MethodGet, "/billing", nil).JSON(t, http.StatusOK)["unknownPrices"])
}

// TestSyncCommand has a shop of its own, as it mends every customer.
func TestSyncCommand(t *testing.T) {
	t.Parallel()
	s := openShop(t, harness.Options{})
	b, subscription := s.newSubscriber(t)
	s.stripe.Change(subscription, func(changed *stripe.Subscription) { changed.Prices = []string{"price_forgotten"} })
	assert.Equal(t, "pro", s.claim(t, b.Access)["plan"])

	output, err := s.Command(t, "billing", "sync").CombinedOutput()
	require.NoError(t, err, string(output))
	for _, line := range []string{"Listed 1 subscriptions", "Customers checked: 1, mended: 1", "No plan has the price price_forgotten"} {
		assert.Contains(t, string(output), line)
	}
	assert.Equal(t, "free", s.claim(t, b.Access)["plan"])
}
