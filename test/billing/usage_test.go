package billing

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

func (s shop) usage(t *testing.T) {
	b := s.newBuyer(t, "")
	assert.Subset(t, s.report(t, b.id, "batch", 60, "a").JSON(t, http.StatusOK), object{"remaining": 40.0, "duplicate": false})
	assert.Subset(t, s.report(t, b.id, "batch", 60, "a").JSON(t, http.StatusOK), object{"remaining": 40.0, "duplicate": true})
	assert.Equal(t, "IDEMPOTENCY_KEY_REUSED", s.report(t, b.id, "batch", 1, "a").JSON(t, http.StatusConflict)["code"])
	assert.Subset(t, s.report(t, b.id, "batch", 41, "b").JSON(t, http.StatusPaymentRequired), object{"code": "QUOTA_EXCEEDED", "remaining": 40.0})
	s.report(t, b.id, "live", 1, "c").JSON(t, http.StatusPaymentRequired) // a meter of other plans
	assertJSON(t, `{"batch": 40}`, s.claim(t, b.Access)["remaining"])

	overage := object{"subject": b.id, "meter": "batch", "amount": 41, "idempotencyKey": "b", "allowOverage": true}
	assert.Subset(t, s.Call(t, request{URL: "/api/usage", Bearer: s.meter, JSON: overage}).JSON(t, http.StatusOK), object{"used": 101.0, "remaining": 0.0})
	assertJSON(t, `{"batch": 0}`, s.claim(t, b.Access)["remaining"], "one over must not read as unlimited")
	s.report(t, b.id, "batch", 60, "a").JSON(t, http.StatusOK)

	other := s.newBuyer(t, "")
	assert.Subset(t, s.report(t, other.id, "batch", 100, "a").JSON(t, http.StatusOK), object{"remaining": 0.0, "duplicate": false})
}

func (s shop) badUsage(t *testing.T) {
	b, _ := s.newSubscriber(t)
	for _, amount := range []string{"-1", "1.5", `"5"`, "null", "9007199254740992", "9223372036854775808", "1e400"} {
		assert.Equal(t, "amount", s.report(t, b.id, "live", json.RawMessage(amount), "key").JSON(t, http.StatusBadRequest)["field"], amount)
	}
	assert.Equal(t, "meter", s.report(t, b.id, "minutes", 1, "key").JSON(t, http.StatusBadRequest)["field"])
	for _, key := range []string{"", strings.Repeat("k", 256)} {
		assert.Equal(t, "idempotencyKey", s.report(t, b.id, "live", 1, key).JSON(t, http.StatusBadRequest)["field"])
	}
	for _, subject := range []string{"nobody", harness.Machine().ID} {
		assert.Equal(t, "subject", s.report(t, subject, "live", 1, "key").JSON(t, http.StatusNotFound)["field"])
	}
	assert.Subset(t, s.report(t, b.id, "live", 1<<53-1, "key").JSON(t, http.StatusOK), object{"used": float64(1<<53 - 1), "remaining": -1.0})
	assert.Equal(t, "amount", s.report(t, b.id, "live", 1, "one more").JSON(t, http.StatusBadRequest)["field"])
}

func (s shop) usagePeriods(t *testing.T) {
	b, subscription := s.newSubscriber(t)
	s.report(t, b.id, "batch", 1000, "job").JSON(t, http.StatusOK)
	s.change(t, b, subscription, toStatus("unpaid"))
	assert.EqualValues(t, 90, s.report(t, b.id, "batch", 10, "while lapsed").JSON(t, http.StatusOK)["remaining"])
	s.change(t, b, subscription, func(changed *stripe.Subscription) { changed.Status, changed.Prices = "active", []string{team} })
	assertJSON(t, `{"batch": 89000}`, s.claim(t, b.Access)["remaining"])

	for _, days := range []int64{365, 30} {
		s.change(t, b, subscription, func(changed *stripe.Subscription) {
			changed.PeriodStart++
			changed.PeriodEnd = changed.PeriodStart + days*24*3600
		})
		assertJSON(t, `{"batch": 89000}`, s.claim(t, b.Access)["remaining"], "a change of interval is no renewal")
	}

	s.change(t, b, subscription, func(changed *stripe.Subscription) {
		changed.PeriodStart, changed.PeriodEnd = changed.PeriodEnd, changed.PeriodEnd+30*24*3600
	})
	s.report(t, b.id, "batch", 1000, "job").JSON(t, http.StatusOK) // a retry from the period before
	assertJSON(t, `{"batch": 90000}`, s.claim(t, b.Access)["remaining"])
}

func TestTwoNodes(t *testing.T) {
	t.Parallel()
	harness.EachBackend(t, func(t *testing.T, options harness.Options) {
		first := openShop(t, options)
		second := first
		second.Server = first.Node(t)
		second.Start(t)
		nodes := []shop{first, second}

		t.Run("a sync on one shows at once on the other", func(t *testing.T) {
			b, subscription := first.newSubscriber(t)
			assert.EqualValues(t, 4, first.report(t, b.id, "$a.b", 1, "job").JSON(t, http.StatusOK)["remaining"])
			assert.Equal(t, "pro", second.claim(t, b.Access)["plan"])
			first.change(t, b, subscription, toStatus("canceled"))
			assert.Equal(t, "free", second.claim(t, b.Access)["plan"])
			assert.Len(t, second.admin(t, http.MethodGet, "/billing", nil).JSON(t, http.StatusOK)["plans"], 4)
		})

		t.Run("racing reports and their retries spend the quota exactly", func(t *testing.T) {
			b, counted := first.newBuyer(t, ""), 0
			replies := race(t, 60, func(i int) request {
				return request{URL: nodes[i%2].URL + "/api/usage", Bearer: first.meter, JSON: object{"subject": b.id, "meter": "batch", "amount": 5, "idempotencyKey": fmt.Sprint(i / 2)}}
			})
			for i, reply := range replies {
				assert.Equal(t, replies[i^1].Status, reply.Status, "a report and its retry disagree")
				if reply.Status != http.StatusPaymentRequired && reply.JSON(t, http.StatusOK)["duplicate"] == false {
					counted++
				}
			}
			assert.Equal(t, 20, counted)
			assert.EqualValues(t, 100, second.report(t, b.id, "batch", 0, "look").JSON(t, http.StatusOK)["used"])
		})

		t.Run("racing saves never share a version", func(t *testing.T) {
			var versions []any
			for _, reply := range race(t, 6, func(i int) request {
				return request{Method: http.MethodPut, URL: nodes[i%2].URL + "/admin/api/plans", Bearer: first.operator, JSON: json.RawMessage(catalogue)}
			}) {
				versions = append(versions, reply.JSON(t, http.StatusOK)["version"])
			}
			assert.ElementsMatch(t, []any{2.0, 3.0, 4.0, 5.0, 6.0, 7.0}, versions)
			assert.Len(t, second.admin(t, http.MethodGet, "/plans/versions", nil).JSON(t, http.StatusOK)["versions"], 7)
		})
	})
}

func TestAnAcceptedWebhookOutlivesAnOutageAndACrash(t *testing.T) {
	t.Parallel()
	s := openShop(t, harness.Options{})
	b, subscription := s.newSubscriber(t)
	s.report(t, b.id, "batch", 7, "job").JSON(t, http.StatusOK)
	s.stripe.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		assert.Empty(t, r.Header.Get("X-Stripe-Client-Telemetry"))
		assert.Empty(t, r.Header.Get("X-Stripe-Client-User-Agent"))
		stripe.Fail(w, http.StatusInternalServerError)
	})
	assert.Equal(t, "STRIPE_UNAVAILABLE", s.checkout(t, b, object{"price": pro}).JSON(t, http.StatusServiceUnavailable)["code"])
	s.change(t, b, subscription, func(changed *stripe.Subscription) { changed.Prices = []string{team} })
	assert.Equal(t, "pro", harness.Claims(t, s.Login(t, b.User).Access).Child("subscription")["plan"])

	// Killed between two attempts, as one that is under way stays claimed for half a minute.
	for deadline := time.Now().Add(time.Minute); s.admin(t, http.MethodGet, "/billing", nil).JSON(t, http.StatusOK)["failingSyncs"] != 1.0 && time.Now().Before(deadline); {
		time.Sleep(20 * time.Millisecond)
	}
	s.Kill()
	s.stripe.Intercept(nil)
	s.Start(t)
	for deadline := time.Now().Add(2 * time.Minute); s.claim(t, b.Access)["plan"] != "team" && time.Now().Before(deadline); {
		time.Sleep(20 * time.Millisecond)
	}
	assert.Subset(t, s.report(t, b.id, "batch", 7, "job").JSON(t, http.StatusOK), object{"remaining": 89993.0, "duplicate": true})

	assert.Contains(t, s.Logs(), "list subscriptions at Stripe: status 500")
	assert.NotContains(t, s.Logs(), stripe.SecretKey)
	for line := range strings.Lines(s.Logs()) {
		assert.True(t, json.Valid([]byte(line)), line)
	}
}
