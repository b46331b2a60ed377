package federation

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/apple"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/idp"
	"github.com/tollgate-id/tollgate/test/standin/providers"
)

var formats = []apple.Format{apple.Documented, apple.Observed}

func (w world) appleApp(t *testing.T, person apple.Person) string {
	t.Helper()
	token, code := w.Apple.SignInApp(person, providers.AppleApp, "")
	return w.post(t, appleLogin, http.StatusOK, harness.Object{"token": token, "code": code}).Text("accessToken")
}

func (w world) notify(t *testing.T, status int, format apple.Format, event apple.Event) harness.Object {
	t.Helper()
	body := harness.Object{"payload": w.Apple.Notification(format, providers.AppleApp, event)}
	w.post(t, "/webhooks/apple", status, body)
	return body
}

// withGoogle links a new Google account, and returns it.
func (w world) withGoogle(t *testing.T, accessToken string) google.Person {
	t.Helper()
	person := w.AtGoogle(google.Person{})
	w.Call(t, harness.Request{URL: "/api/auth/google/link", Bearer: accessToken, JSON: harness.Object{"token": w.googleToken(person)}}).JSON(t, http.StatusOK)
	return person
}

func (w world) consentRevoked(t *testing.T) {
	for _, format := range formats {
		person := w.AtApple(apple.Person{})
		token := w.appleApp(t, person)
		other := w.withGoogle(t, token)
		event := apple.Event{Type: "consent-revoked", Subject: person.Subject, At: time.Now().Add(-time.Hour)}
		w.notify(t, http.StatusOK, format, event)
		event.At = time.Now()
		for _, name := range []string{"issuer", "audience", "expired", "signature", "alg none"} {
			forged := event
			forged.Tamper = spoilers[name].tamper
			w.notify(t, http.StatusBadRequest, format, forged)
		}
		w.notify(t, http.StatusBadRequest, format, apple.Event{Tamper: func(c *idp.Claims) { c.Events, c.Subject = nil, person.Subject }})
		w.notify(t, http.StatusOK, format, apple.Event{Type: "something-new", Subject: person.Subject, At: event.At})
		w.notify(t, http.StatusOK, format, apple.Event{Type: event.Type, Subject: "nobody", At: event.At})
		require.True(t, w.Active(t, token), "no stale, forged or foreign event counts")

		sent := w.notify(t, http.StatusOK, format, event)
		assert.False(t, w.Active(t, token))
		later := w.appLogin(t, "google", w.googleToken(other))
		w.post(t, "/webhooks/apple", http.StatusOK, sent)
		assert.True(t, w.Active(t, later), "a repeat does nothing")
		assert.Equal(t, harness.Claims(t, token)["sub"], harness.Claims(t, w.appleApp(t, person))["sub"])
	}
}

func (w world) appleAccountDeleted(t *testing.T) {
	for _, format := range formats {
		person, lone := w.AtApple(apple.Person{}), w.AtApple(apple.Person{})
		token, lonesToken := w.appleApp(t, person), w.appleApp(t, lone)
		other := w.withGoogle(t, token)
		for _, subject := range []string{person.Subject, lone.Subject} {
			w.notify(t, http.StatusOK, format, apple.Event{Type: "account-deleted", Subject: subject, At: time.Now()})
		}
		assert.False(t, w.Active(t, token))
		assert.Len(t, w.linked(t, w.appLogin(t, "google", w.googleToken(other))), 1)
		assert.Equal(t, harness.Claims(t, lonesToken)["sub"], harness.Claims(t, w.appleApp(t, lone))["sub"], "an account is never deleted for Apple")
	}
}

func (w world) forwarding(t *testing.T) {
	person := w.AtApple(apple.Person{Email: providers.Address("relay.example.com"), Private: true})
	token, now := w.appleApp(t, person), time.Now()
	w.notify(t, http.StatusOK, apple.Observed, apple.Event{Type: "email-disabled", Subject: person.Subject, At: now})
	w.notify(t, http.StatusOK, apple.Documented, apple.Event{Type: "email-enabled", Subject: person.Subject, At: now.Add(-time.Minute)})
	assert.Equal(t, true, w.linked(t, token)[0]["forwardingOff"])
	w.notify(t, http.StatusOK, apple.Documented, apple.Event{Type: "email-enabled", Subject: person.Subject, At: now.Add(time.Second)})
	assert.Equal(t, false, w.linked(t, token)[0]["forwardingOff"])
}

func (w world) deletionRevokes(t *testing.T) {
	remove := func(token, path string, status int) {
		t.Helper()
		w.Call(t, harness.Request{Method: http.MethodDelete, URL: path, Bearer: token}).JSON(t, status)
	}
	inApp, onWeb, unlinking := w.AtApple(apple.Person{}), w.AtApple(apple.Person{Email: providers.Address("example.com")}), w.AtApple(apple.Person{})
	via(t, w.Browser(), "apple", onWeb.Subject)
	withoutCode, _ := w.Apple.SignInApp(onWeb, providers.AppleApp, "")
	leavers, stayer := []string{w.appleApp(t, inApp), w.appLogin(t, "apple", withoutCode)}, w.appleApp(t, unlinking)

	identity := "/api/federation/identities/" + w.linked(t, stayer)[0].Text("id")
	remove(leavers[0], identity, http.StatusNotFound)
	remove(stayer, identity, http.StatusConflict)
	w.withGoogle(t, stayer)
	remove(stayer, identity, http.StatusOK)
	for _, token := range leavers {
		assert.NotContains(t, w.Call(t, harness.Request{URL: "/api/account/export", Bearer: token}).Body, "r.apple.")
		remove(token, "/api/account", http.StatusOK)
	}
	for _, person := range []apple.Person{inApp, onWeb, unlinking} {
		assert.Eventually(t, func() bool { return !w.Apple.Consents(person.Subject) }, time.Minute, 20*time.Millisecond)
	}
	assert.NotEqual(t, harness.Claims(t, leavers[0])["sub"], harness.Claims(t, w.appleApp(t, inApp))["sub"])
	assert.NotContains(t, w.Logs(), "r.apple.")
}
