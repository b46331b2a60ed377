package faults

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

const (
	formType = "application/x-www-form-urlencoded"
	jsonType = "application/json"
)

// doors are one route for each piece of code that reads a body.
var doors = map[string]string{"/oauth2/token": formType, "/oauth2/authorize": formType, "/login": formType, "/api/auth/login": jsonType, "/webhooks/stripe": jsonType}

func head(path, contentType string, more ...string) string {
	return fmt.Sprintf("POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Type: %s\r\n%s\r\n\r\n", path, contentType, strings.Join(more, "\r\n"))
}

// unfinished sends start, then piece so many times, and never the end of the request.
// It returns the status, or 0 if the server just hung up. A server that waits for the rest is an error.
func (n *node) unfinished(t *testing.T, start, piece string, pieces int, pause time.Duration) (status int, err error) {
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(n.URL, "http://"))
	if err != nil {
		return 0, err
	}
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(patience))
	go func() {
		_, err := io.WriteString(conn, start)
		for ; err == nil && pieces > 0; pieces-- {
			time.Sleep(pause)
			_, err = io.WriteString(conn, piece)
		}
	}()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if os.IsTimeout(err) {
		return 0, err
	}
	if err != nil {
		return 0, nil
	}
	_ = response.Body.Close()
	return response.StatusCode, nil
}

func startForBadRequests(t *testing.T) *node {
	// With a fixed GOGC, memory grows only with what the server keeps.
	n := newNode(t, harness.New(t, harness.Options{Config: serveStripe(t, stripe.New(time.Now))}), "GOGC=65")
	n.Start(t)
	return n
}

// memory is what the Go runtime has taken from the system, in MiB. It never falls, so it shows peaks too.
func (n *node) memory(t *testing.T) float64 { return n.metric(t, "go_memstats_sys_bytes") / (1 << 20) }

func TestOversizedAndNestedRequestsAreRefused(t *testing.T) {
	t.Parallel()
	n := startForBadRequests(t)
	operator := n.ClientToken(t, harness.Operator())
	chunk := "10000\r\n" + strings.Repeat("a", 0x10000) + "\r\n"
	nested := func(depth int) string { return `{"a":` + strings.Repeat("[", depth) + strings.Repeat("]", depth) + "}" }
	nestedJWT := func(depth int) string {
		return base64.RawURLEncoding.EncodeToString([]byte(nested(depth))) + ".e30.AAAA"
	}
	asJSON, deep := http.Header{"Content-Type": {jsonType}}, []byte(nested(500_000))
	credentials := harness.With(nil, "grant_type", "client_credentials")
	refusals := map[string]harness.Request{
		"a sign-in":          {URL: "/api/auth/login", Header: asJSON, Body: deep},
		"plans":              {Method: http.MethodPut, URL: "/admin/api/plans", Bearer: operator, Header: asJSON, Body: deep},
		"a signed webhook":   {URL: "/webhooks/stripe", Body: deep, Header: http.Header{"Stripe-Signature": {stripe.Sign(deep, time.Now(), stripe.WebhookSecret)}}},
		"a token":            {URL: "/auth/verify-token", JSON: harness.Object{"token": nestedJWT(300_000)}},
		"a DPoP proof":       {URL: "/oauth2/token", Basic: harness.Machine(), Form: credentials, Header: http.Header{"Dpop": {nestedJWT(20_000)}}},
		"a client assertion": {URL: "/oauth2/token", Form: harness.With(credentials, "client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer", "client_assertion", nestedJWT(300_000))},
		"many parameters":    {URL: "/oauth2/token", Basic: harness.Machine(), Header: http.Header{"Content-Type": {formType}}, Body: []byte(strings.Repeat("a=1&", 250_000))},
	}
	round := func() {
		expect := func(want int, name, start, piece string) {
			status, err := n.unfinished(t, start, piece, 1024, 0)
			require.NoError(t, err, name)
			assert.Equal(t, want, status, name)
		}
		for path, contentType := range doors {
			expect(http.StatusRequestEntityTooLarge, "a gigabyte announced to "+path, head(path, contentType, "Content-Length: 1000000000"), "")
			expect(http.StatusRequestEntityTooLarge, "a body without end to "+path, head(path, contentType, "Transfer-Encoding: chunked"), chunk)
		}
		expect(http.StatusRequestHeaderFieldsTooLarge, "a header without end", "GET /login HTTP/1.1\r\nCookie: ", strings.Repeat("a", 0x10000))
		for name, request := range refusals {
			assert.Contains(t, []int{http.StatusBadRequest, http.StatusUnauthorized}, n.Do(t, request).Status, name)
		}
	}

	// A round gets about 10 MiB read, so a server that kept it would outgrow the margin.
	round()
	before, rounds := n.memory(t), size(8, 100)
	for i := 0; i < rounds && !t.Failed(); i++ {
		round()
	}
	after := n.memory(t)
	assert.Less(t, after-before, 48.0, "MiB of growth")
	assert.True(t, n.Active(t, operator))
	t.Logf("%.0f MiB after one round, %.0f MiB after %d more", before, after, rounds)
}

func TestSlowRequestsAreDroppedAndHoldNobodyUp(t *testing.T) {
	t.Parallel()
	n := startForBadRequests(t)
	token, before := n.ClientToken(t, harness.Machine()), n.memory(t)
	starts := []string{"", "GET /login HTTP/1.1\r\nCookie: "}
	for path, contentType := range doors {
		starts = append(starts, head(path, contentType, "Content-Length: 1000000"))
	}
	connections, idle := size(140, 700), n.metric(t, "go_goroutines")
	var slow sync.WaitGroup
	defer slow.Wait()
	for i := range connections {
		slow.Go(func() {
			start := starts[i%len(starts)]
			status, err := n.unfinished(t, start, "a", int(patience/time.Second), time.Second)
			assert.NoError(t, err, start)
			assert.True(t, status == 0 || status/100 == 4, "%d for %s", status, start)
		})
	}
	await(t, "the slow connections", func() bool { return n.metric(t, "go_goroutines") > idle+float64(connections)/2 })
	assert.True(t, n.Active(t, token))
	slow.Wait()
	after := n.memory(t)
	assert.Less(t, after-before, 48.0, "MiB of growth, where most connections announced one each")
	t.Logf("%.0f MiB before, %.0f MiB after %d slow connections", before, after, connections)
}
