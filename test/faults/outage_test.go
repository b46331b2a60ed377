package faults

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

func TestStoreOutageBehindWarmCaches(t *testing.T) {
	t.Parallel()
	address, relay := services.RelayURL(t, services.Store(t))
	f := startFleet(t, harness.Options{StoreURL: address, RedisURL: services.Redis(t).URL})
	strikes := map[string]func(){"silent": relay.Stall, "cut": relay.Cut}
	// The cut comes last, because it also breaks the idle connections over which the test makes its records.
	for _, name := range []string{"silent", "cut"} {
		strike := strikes[name]
		t.Run(name, func(t *testing.T) {
			ctx, n := t.Context(), f.nodes[0]
			targets := makeTargets(t, f.app, 2*len(kinds))
			revoked, live := targets[:len(kinds)], targets[len(kinds):]
			inParallel(t, len(revoked), func(i int) error { return revoked[i].revoke(ctx, n, f.operator) })
			session, err := makeSession(ctx, f.app)
			require.NoError(t, err)

			// askAll requires each answer to be right or a 503, and counts the 503s.
			askAll := func(wantLive bool) (unavailable int) {
				failures := make([]error, len(targets))
				inParallel(t, len(targets), func(i int) error {
					active, err := f.nodes[i%3].introspect(ctx, targets[i].token)
					if failures[i] = err; errors.Is(err, errUnavailable) {
						return nil
					}
					assert.Equal(t, wantLive && i >= len(revoked), active, targets[i].kind)
					return err
				})
				for _, err := range failures {
					if err != nil {
						unavailable++
					}
				}
				return unavailable
			}
			await(t, "answers from the caches alone", func() bool {
				relay.Restore()
				f.awaitCache(t)
				askAll(true)
				strike()
				return askAll(true) < len(targets)
			})

			inParallel(t, len(live)+2, func(i int) (err error) {
				switch i - len(live) {
				case 0:
					_, err = n.call(ctx, refreshRequest(session.refresh))
				case 1:
					_, err = n.call(ctx, harness.Request{URL: "/readyz"})
				default:
					err = live[i].revoke(ctx, f.nodes[i%3], f.operator)
				}
				assert.ErrorIs(t, err, errUnavailable, "request %d", i)
				return nil
			})
			await(t, "the leases to end", func() bool {
				active, err := n.introspect(ctx, session.access)
				require.True(t, active || errors.Is(err, errUnavailable), "%v", err)
				return !active
			})

			relay.Restore()
			for _, n := range f.nodes {
				n.AwaitReady(t)
			}
			// A write that got a 503 may arrive late, so only its repetition settles it.
			inParallel(t, len(live), func(i int) error { return live[i].revoke(ctx, f.nodes[i%3], f.operator) })
			assert.Zero(t, askAll(false))
			assert.True(t, n.Active(t, n.Refresh(t, harness.Dashboard(), session.refresh).Tokens(t).Access))
		})
	}
	f.signIn(t)
}
