package faults

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

// verifier is a service that checks each token by its copy of the JWKS, and by introspection.
type verifier struct {
	*fleet
	// keys are always from before the latest rotation.
	keys atomic.Pointer[jose.JSONWebKeySet]
	// firstByKey has the first access token that each key signed.
	firstByKey         sync.Map
	verified, rerouted atomic.Int64
}

// call moves on from a node that is down, as a load balancer would. Any answer is final.
func (v *verifier) call(turn int, request harness.Request) (body harness.Object, err error) {
	for next := range v.nodes {
		if body, err = v.nodes[(turn+next)%3].call(context.Background(), request); !errors.Is(err, errNoAnswer) {
			break
		}
		v.rerouted.Add(1)
	}
	return body, err
}

func (v *verifier) checkSignature(token string) (kid string, err error) {
	signed, err := jose.ParseSignedCompact(token, []jose.SignatureAlgorithm{jose.ES256, jose.RS256})
	if err != nil {
		return "", err
	}
	_, err = signed.Verify(v.keys.Load())
	return signed.Signatures[0].Header.KeyID, err
}

// use gets tokens on one node and has the next one check them.
func (v *verifier) use(turn int, request harness.Request) (harness.Object, error) {
	issued, err := v.call(turn, request)
	if err != nil {
		return nil, err
	}
	access := issued.Text("access_token")
	kid, err := v.checkSignature(access)
	if id := issued.Text("id_token"); err == nil && id != "" {
		_, err = v.checkSignature(id)
	}
	if err != nil {
		return nil, fmt.Errorf("verify by the JWKS: %w", err)
	}
	v.firstByKey.LoadOrStore(kid, access)
	answer, err := v.call(turn+1, harness.Request{URL: "/oauth2/introspect", Basic: harness.API(), Form: harness.With(nil, "token", access)})
	if answer["active"] != true {
		return nil, errors.Join(errors.New("a new token is not active"), err)
	}
	v.verified.Add(1)
	return issued, nil
}

func TestKeyRotationAndRollingRestartUnderLoad(t *testing.T) {
	t.Parallel()
	v := &verifier{fleet: startFleet(t, harness.Options{StoreURL: services.Store(t), RedisURL: services.Redis(t).URL})}
	fetchKeys := func() {
		var keys jose.JSONWebKeySet
		require.NoError(t, json.Unmarshal([]byte(v.balancer.Do(t, harness.Request{URL: "/.well-known/jwks.json"}).Body), &keys))
		v.keys.Store(&keys)
	}
	awaitLoad := func() {
		enough := v.verified.Load() + 10
		await(t, "more tokens", func() bool { return v.verified.Load() >= enough })
	}
	fetchKeys()
	byUser := refreshRequest(v.balancer.Browser().Tokens(t, harness.Dashboard(), v.user).Refresh)
	byMachine := harness.Request{URL: "/oauth2/token", Basic: harness.Machine(), Form: harness.With(nil, "grant_type", "client_credentials")}
	v.awaitCache(t)

	ctx, stop := context.WithCancel(t.Context())
	var load sync.WaitGroup
	defer load.Wait()
	defer stop()
	for _, request := range []harness.Request{byUser, byMachine, byMachine} {
		load.Go(func() {
			for turn := 0; ctx.Err() == nil; turn++ {
				issued, err := v.use(turn, request)
				if !assert.NoError(t, err) {
					return
				}
				if next := issued.Text("refresh_token"); next != "" {
					request = refreshRequest(next)
				}
				time.Sleep(30 * time.Millisecond)
			}
		})
	}
	restarts := size(3, 12)
	for i := range restarts {
		awaitLoad()
		fetchKeys()
		v.nodes[(i+1)%3].Do(t, harness.Request{Method: http.MethodPost, URL: "/admin/api/keys/rotate", Bearer: v.operator}).JSON(t, http.StatusOK)
		v.nodes[i%3].Stop(t)
		awaitLoad()
		v.nodes[i%3].Start(t)
	}
	awaitLoad()
	stop()
	load.Wait()

	fetchKeys()
	signers := 0
	for _, token := range v.firstByKey.Range {
		signers++
		_, err := v.checkSignature(token.(string))
		assert.NoError(t, err)
		assert.True(t, v.balancer.Active(t, token.(string)), "a retired key's token")
	}
	assert.Equal(t, restarts+1, signers)
	assert.Positive(t, v.rerouted.Load(), "no request met a node that was down")
	t.Logf("%d tokens verified over %d rotations and restarts; %d requests went on to another node", v.verified.Load(), restarts, v.rerouted.Load())
}
