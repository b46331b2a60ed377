// Package monitoring holds the traces, the metrics and examples/monitoring against a running server.
package monitoring

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/standin/receiver"
)

const (
	gateSecret = "the-secret-of-a-test-gate-0123456789"
	gateConfig = "gates: [{id: api, proxy: caddy, secret: " + gateSecret + `, routes: [{match: "/", meter: calls}]}]` + "\n"
)

// shop is a server with a gate, a receiver of webhooks, and one customer who may make two calls.
type shop struct {
	*harness.Server
	metricsURL    string
	seller        *receiver.Server
	operator, key string
	user          harness.User
}

func open(t *testing.T, options harness.Options) *shop {
	address := fmt.Sprintf("127.0.0.1:%d", services.FreePort(t))
	s := &shop{metricsURL: "http://" + address + "/metrics", seller: receiver.Start(t, true)}
	options.Config += gateConfig + "metrics: {listen: '" + address + "'}\nwebhooks:\n" + s.seller.Entry("user.created")
	s.Server = harness.Start(t, options)
	s.operator = s.ClientToken(t, harness.Operator())
	s.Do(t, harness.Request{Method: http.MethodPut, URL: "/admin/api/plans", Bearer: s.operator, JSON: harness.Object{"defaultPlan": "free", "plans": []harness.Object{
		{"id": "free", "name": "Free", "quota": harness.Object{"calls": 2}, "rateLimits": []harness.Object{{"limit": 100, "per": "1m"}}},
	}}}).JSON(t, http.StatusOK)
	s.user = s.addUser(t, "ada@example.com")
	s.key = s.NewKey(t, s.Login(t, s.user).Access, nil).Text("secret")
	return s
}

// addUser returns once the seller has been sent the news.
func (s *shop) addUser(t *testing.T, email string) harness.User {
	user := harness.User{Email: email, Password: "the pass phrase of a test user"}
	request := harness.Request{URL: "/admin/api/users", Bearer: s.operator, JSON: harness.Object{"email": email, "password": user.Password, "emailVerified": true}}
	user.ID = s.Do(t, request).JSON(t, http.StatusCreated).Child("user").Text("id")
	s.seller.Await(t, "user.created", user.ID)
	return user
}

func (s *shop) charge(t *testing.T, idempotencyKey string, header http.Header) harness.Reply {
	question := harness.Object{"credential": s.key, "meter": "calls", "idempotencyKey": idempotencyKey}
	reply := s.Do(t, harness.Request{URL: "/api/check", Basic: harness.API(), Header: header, JSON: question})
	require.Equal(t, http.StatusOK, reply.Status, reply.Body)
	return reply
}

func (s *shop) pass(t *testing.T, secret string) int {
	return s.Do(t, harness.Request{URL: "/gate/api", Bearer: s.key, Header: http.Header{
		"Tollgate-Gate-Secret": {secret}, "X-Forwarded-Method": {"GET"}, "X-Forwarded-Uri": {"/hush?hush"},
	}}).Status
}
