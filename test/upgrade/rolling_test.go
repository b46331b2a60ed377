package upgrade

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

// rollingConfig has only keys that the release knows.
const rollingConfig = `
master_key: ` + harness.MasterKey + `
trusted_proxies: [127.0.0.1]
rate_limits: {scale: 1000}
tokens: {access_ttl: 2h, refresh_grace: 1h}
clients:
  - {id: dashboard, secret: test-secret-of-dashboard-0123456789, redirect_uris: ["` + harness.Callback + `"], scopes: [openid, offline_access], first_party: true}
  - {id: machine, secret: test-secret-of-machine-0123456789, scopes: [read]}
  - {id: speech-api, secret: test-secret-of-speech-api-0123456789, scopes: ["usage:write"], introspect: true}
  - {id: operator, secret: test-secret-of-operator-0123456789, scopes: [admin]}
`

// TestRollingUpgradeUnderLoad starts from the binary in TOLLGATE_TEST_RELEASED, as "make upgrade" has it.
// Without one it is a short rolling restart of this code, which keeps the test itself in working order.
func TestRollingUpgradeUnderLoad(t *testing.T) {
	released := os.Getenv("TOLLGATE_TEST_RELEASED")
	if released == "" {
		t.Parallel()
		roll(t, "", 1)
		return
	}
	const rounds = 12
	t.Run("sqlite", func(t *testing.T) { roll(t, released, rounds) })
	t.Run("mongo+redis", func(t *testing.T) {
		roll(t, released, rounds, "TOLLGATE_MONGO_URL="+services.Mongo(t), "TOLLGATE_REDIS_URL="+services.Redis(t).URL)
	})
}

// roll lets each kind of load make so many rounds at each stage. The first node goes back once, as after a change of mind.
func roll(t *testing.T, released string, rounds int64, env ...string) {
	config := harness.New(t, harness.Options{Env: env})
	require.NoError(t, os.WriteFile(config.ConfigFile(), []byte("issuer: "+config.Issuer+rollingConfig), 0o600))
	f := &fleet{}
	for range 3 {
		node := config.Node(t)
		node.Program = released
		node.Start(t)
		f.nodes = append(f.nodes, node)
	}
	w := newWorkload(t, f)

	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	for _, load := range w.loads {
		running.Go(func() { load.repeat(ctx, t) })
	}
	w.await(t, rounds)
	for _, stage := range []struct {
		node    int
		program string
	}{{0, ""}, {0, released}, {0, ""}, {1, ""}, {2, ""}} {
		node := f.nodes[stage.node]
		node.Stop(t)
		w.await(t, 1)
		node.Program = stage.program
		node.Start(t)
		w.await(t, rounds)
	}
	stop()
	running.Wait()
	w.verify(t)
	require.Positive(t, f.rerouted.Load(), "no request met a node that was down")
	for _, load := range w.loads {
		t.Logf("%d %s", load.done.Load(), load.name)
	}
	t.Logf("%d requests were answered, and %d went on to another node", f.answered.Load(), f.rerouted.Load())
}

// fleet is the nodes, behind what a load balancer does.
type fleet struct {
	nodes              []*harness.Server
	answered, rerouted atomic.Int64
}

// call moves on from a node that is down. Any answer is final, and an error unless it is a 2xx or has a status in also.
func (f *fleet) call(turn int, request harness.Request, also ...int) (body harness.Object, err error) {
	path := request.URL
	request.Header = harness.ForwardedFor()
	request.Header.Set("Connection", "close") // so that no request is sent on a connection that a stopping node is closing
	for next := range f.nodes {
		var reply harness.Reply
		request.URL = f.nodes[(turn+next)%len(f.nodes)].URL + path
		if reply, err = harness.Send(context.Background(), request); err != nil {
			f.rerouted.Add(1)
			continue
		}
		f.answered.Add(1)
		if slices.Contains(also, reply.Status) {
			return nil, nil
		}
		if reply.Status >= http.StatusMultipleChoices {
			return nil, fmt.Errorf("%s answered %d: %s", request.URL, reply.Status, reply.Body)
		}
		if reply.Body != "" {
			err = json.Unmarshal([]byte(reply.Body), &body)
		}
		break
	}
	return body, err
}

// agree asks every node about a token, starting at turn.
func (f *fleet) agree(turn int, token string, active bool) error {
	for next := range f.nodes {
		answer, err := f.call(turn+next, harness.Request{URL: "/oauth2/introspect", Basic: harness.API(), Form: harness.With(nil, "token", token)})
		if err != nil {
			return err
		}
		if answer["active"] != active {
			return fmt.Errorf("node %d says that active is %v", (turn+next)%len(f.nodes), !active)
		}
	}
	return nil
}

// load is one caller, who checks each round as it goes.
type load struct {
	name  string
	round func(number int) error
	done  atomic.Int64
}

func (l *load) repeat(ctx context.Context, t *testing.T) {
	for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
		if err := l.round(int(l.done.Load())); err != nil {
			t.Errorf("%s, round %d: %v", l.name, l.done.Load(), err)
			return
		}
		l.done.Add(1)
	}
}
