package faults

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/inprocess"
	"github.com/tollgate-id/tollgate/test/services"
)

// slowMachine keeps tokens and grace windows from running out during a test.
const slowMachine = "tokens: {access_ttl: 2h, refresh_grace: 1h}\n"

var (
	// errUnavailable is the one honest failure: a 503 with Retry-After.
	errUnavailable = errors.New("503")
	errNoAnswer    = errors.New("no answer")
)

// node is a process with its metrics.
type node struct {
	*harness.Server
	metricsURL string
}

func newNode(t *testing.T, config *harness.Server, env ...string) *node {
	address := fmt.Sprintf("127.0.0.1:%d", services.FreePort(t))
	return &node{Server: config.Node(t, append(env, "TOLLGATE_METRICS_LISTEN="+address)...), metricsURL: "http://" + address + "/metrics"}
}

func (n *node) metric(t *testing.T, name string) float64 {
	t.Helper()
	found := regexp.MustCompile(`(?m)^` + name + ` (\S+)$`).FindStringSubmatch(n.Do(t, harness.Request{URL: n.metricsURL}).Body)
	require.NotNil(t, found, "no metric %s", name)
	value, err := strconv.ParseFloat(found[1], 64)
	require.NoError(t, err)
	return value
}

func (n *node) hits(t *testing.T) int { return int(n.metric(t, "tollgate_cache_hits_total")) }

// send may be used on any goroutine. It accepts the statuses in also as well as any 2xx.
func (n *node) send(ctx context.Context, request harness.Request, also ...int) (harness.Reply, error) {
	path := request.URL
	request.URL = n.URL + path
	reply, err := harness.Send(ctx, request)
	switch {
	case err != nil:
		return reply, fmt.Errorf("%w: %w", errNoAnswer, err)
	case reply.Status == http.StatusServiceUnavailable && reply.Header.Get("Retry-After") != "":
		return reply, errUnavailable
	case reply.Status/100 != 2 && !slices.Contains(also, reply.Status):
		return reply, fmt.Errorf("%s answered %d: %.300s", path, reply.Status, reply.Body)
	}
	return reply, nil
}

// call is send for an answer in JSON.
func (n *node) call(ctx context.Context, request harness.Request, also ...int) (body harness.Object, err error) {
	reply, err := n.send(ctx, request, also...)
	if err == nil && reply.Body != "" {
		err = json.Unmarshal([]byte(reply.Body), &body)
	}
	return body, err
}

func (n *node) introspect(ctx context.Context, token string) (active bool, err error) {
	body, err := n.call(ctx, harness.Request{URL: "/oauth2/introspect", Basic: harness.API(), Form: harness.With(nil, "token", token)})
	return body["active"] == true, err
}

func refreshRequest(token string) harness.Request {
	return harness.Request{URL: "/oauth2/token", Basic: harness.Dashboard(), Form: harness.With(nil, "grant_type", "refresh_token", "refresh_token", token)}
}

// fleet is three nodes on one store and one Redis.
type fleet struct {
	nodes []*node
	// app is the same store, open in the test, for making records faster than a sign-in could.
	app *app.App
	// balancer sends each request to the node after the last.
	balancer *harness.Server
	user     harness.User
	operator string
	reporter string
	// control is a token that is never revoked.
	control string
}

// startFleet gives firstEnv to the first node alone.
func startFleet(t *testing.T, options harness.Options, firstEnv ...string) *fleet {
	options.Config += slowMachine
	config := harness.New(t, options)
	f := &fleet{app: inprocess.Open(t, config.ConfigFile(), clock.System)}
	t.Cleanup(func() { assert.NoError(t, f.app.Close()) })
	f.nodes = []*node{newNode(t, config, firstEnv...), newNode(t, config), newNode(t, config)}
	for _, n := range f.nodes {
		n.Launch(t)
	}
	for _, n := range f.nodes {
		n.AwaitReady(t)
	}

	var turn atomic.Int64
	proxy := httptest.NewServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		target, _ := url.Parse(f.nodes[turn.Add(1)%3].URL) // the harness made it
		r.SetURL(target)
	}})
	t.Cleanup(proxy.Close)
	f.balancer = &harness.Server{Issuer: config.Issuer, URL: proxy.URL}
	f.user = addUser(t, f.app)
	f.operator, f.control = f.nodes[0].ClientToken(t, harness.Operator()), f.nodes[0].ClientToken(t, harness.Machine())
	f.reporter = f.nodes[0].ClientToken(t, harness.API())
	f.nodes[0].Do(t, plansRequest(f.operator)).JSON(t, http.StatusOK)
	return f
}

// awaitCache waits until every node answers from its cache.
func (f *fleet) awaitCache(t *testing.T) {
	t.Helper()
	for _, n := range f.nodes {
		before := n.hits(t)
		await(t, "a node to use the cache", func() bool {
			_, _ = n.introspect(t.Context(), f.control) // only the hits matter
			return n.hits(t) > before
		})
	}
}

// signIn goes from the authorization request to a refresh, with each request and each redirect on another node.
func (f *fleet) signIn(t *testing.T) harness.Tokens {
	t.Helper()
	first := f.balancer.Browser().Tokens(t, harness.Partner(), f.user, "prompt", "consent", "scope", "openid email offline_access")
	next := f.balancer.Refresh(t, harness.Partner(), first.Refresh).Tokens(t)
	info := f.balancer.Do(t, harness.Request{URL: "/oauth2/userinfo", Bearer: next.Access}).JSON(t, http.StatusOK)
	require.Equal(t, f.user.Email, info.Text("email"))
	return next
}

// check returns a decision, with no error only if there is one. fields may be nil.
func (n *node) check(ctx context.Context, credential string, fields harness.Object) (harness.Object, error) {
	question := harness.Object{"credential": credential}
	maps.Copy(question, fields)
	return n.call(ctx, harness.Request{URL: "/api/check", Basic: harness.API(), JSON: question})
}
