package faults

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

// redisFaults are the ways to break a single Redis. The first node reaches it through relay.
type redisFaults struct {
	redis *services.RedisServer
	relay *services.TCPRelay
}

func (f redisFaults) killed(r *race) {
	r.straddle(f.redis.Stop)
	r.signIn(r.t)
	f.redis.Start()
}

func (f redisFaults) frozen(r *race) {
	r.straddle(f.redis.Freeze)
	r.signIn(r.t)
	f.redis.Thaw()
}

func (f redisFaults) flushed(r *race) {
	r.revoke(r.targets, r.nodes...)
	await(r.t, "the revocations", func() bool {
		f.redis.Flush()
		return !slices.ContainsFunc(r.targets, func(v *target) bool { return v.acknowledged.Load() == 0 })
	})
}

// cutOff has the node that cannot reach Redis revoke what the others have cached.
func (f redisFaults) cutOff(r *race) {
	hits := r.nodes[1].hits(r.t)
	f.relay.Cut()
	most := len(r.targets) * 4 / 5
	r.revoke(r.targets[:most], r.nodes[0])
	r.revoke(r.targets[most:], r.nodes[1:]...)
	r.revoking.Wait()
	assert.Greater(r.t, r.nodes[1].hits(r.t), hits, "the other nodes should have gone on using their caches")
	r.signIn(r.t)
	f.relay.Restore()
}

// oldSnapshot has the first node miss the revocations, and return to a Redis that has forgotten them.
func (f redisFaults) oldSnapshot(r *race) {
	f.relay.Cut()
	f.redis.Snapshot()
	r.revoke(r.targets, r.nodes[1:]...)
	r.revoking.Wait()
	f.redis.Stop()
	f.redis.Start()
	f.relay.Restore()
}

func TestNoTokenOutlivesItsRevocationWhenRedisFails(t *testing.T) {
	t.Parallel()
	t.Run(services.StoreName(t), func(t *testing.T) {
		t.Parallel()
		raceThroughRedisFaults(t, services.Store)
	})
	if full() {
		t.Run("sqlite", func(t *testing.T) {
			t.Parallel()
			raceThroughRedisFaults(t, func(testing.TB) string { return "" })
		})
	}
}

// raceThroughRedisFaults spreads the full size over several stores, as FerretDB slows with every document.
func raceThroughRedisFaults(t *testing.T, storeURL func(testing.TB) string) {
	fleets, rounds, batch := size(1, 10), size(1, 2), size(10, 100)
	var seen tally
	t.Cleanup(func() { t.Log(&seen) })
	for i := range fleets {
		t.Run(fmt.Sprint("fleet ", i), func(t *testing.T) {
			faults := redisFaults{redis: services.Redis(t)}
			var relayed string
			relayed, faults.relay = services.RelayURL(t, faults.redis.URL)
			f := startFleet(t, harness.Options{StoreURL: storeURL(t), RedisURL: faults.redis.URL}, "TOLLGATE_REDIS_URL="+relayed)
			t.Run("racing writes to one document", f.countUsage)
			random := seeded(t)
			newRace := func(t *testing.T) *race { return &race{fleet: f, t: t, random: random, tally: &seen} }
			run := func(name string, fault func(*race)) {
				require.True(t, t.Run(name, func(t *testing.T) { newRace(t).run(batch, fault) }))
			}
			for range rounds {
				run("flushed", faults.flushed)
				run("cut off from one node", faults.cutOff)
				run("frozen", faults.frozen)
				run("killed", faults.killed)
				run("back from an old snapshot", faults.oldSnapshot)
				t.Log("so far:", &seen)
			}
		})
	}
}

func TestSentinelFailover(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]func(*race, *services.RedisFailoverGroup){
		"the primary dies": func(r *race, group *services.RedisFailoverGroup) {
			r.straddle(group.Primary.Stop)
			group.AwaitPromotion()
		},
		"the primary hangs and returns beside its successor": func(r *race, group *services.RedisFailoverGroup) {
			half := len(r.targets) / 2
			r.revoke(r.targets[:half], r.nodes...)
			group.Primary.Freeze()
			group.AwaitPromotion()
			group.Primary.Thaw()
			r.revoke(r.targets[half:], r.nodes...)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			group := services.RedisSentinel(t)
			r := &race{fleet: startFleet(t, harness.Options{StoreURL: services.Store(t), RedisURL: group.URL}), t: t, random: seeded(t), tally: &tally{}}
			r.run(size(10, 100), func(r *race) { fault(r, group) })
			r.run(len(kinds), (*race).oneByOne)
			r.signIn(t)
			t.Log(r.tally)
		})
	}
}

func TestRedisClusterAndItsFailover(t *testing.T) {
	t.Parallel()
	cluster := services.RedisCluster(t)
	r := &race{fleet: startFleet(t, harness.Options{RedisURL: cluster.URL}), t: t, random: seeded(t), tally: &tally{}}
	token, n := r.signIn(t).Access, r.nodes[0]
	await(t, "an introspection without a miss", func() bool {
		misses := n.metric(t, "tollgate_cache_misses_total")
		require.True(t, n.Active(t, token))
		return n.metric(t, "tollgate_cache_misses_total") == misses
	})
	r.run(size(20, 500), func(r *race) { r.straddle(cluster.TakeOver) })
	t.Log(r.tally)
}

func TestProcessesOnOneSQLiteFileNeedNoRedis(t *testing.T) {
	t.Parallel()
	r := &race{fleet: startFleet(t, harness.Options{}), t: t, random: seeded(t), tally: &tally{}}
	r.run(size(20, 500), func(r *race) { r.revoke(r.targets, r.nodes...) })
	r.run(2*len(kinds), (*race).oneByOne)
	t.Log(r.tally)
}

func TestProcessesOnOneSQLiteFileWhileRedisIsBeingAdded(t *testing.T) {
	t.Parallel()
	r := &race{fleet: startFleet(t, harness.Options{}, "TOLLGATE_REDIS_URL="+services.Redis(t).URL), t: t, random: seeded(t), tally: &tally{}}
	r.run(size(20, 500), func(r *race) { r.revoke(r.targets, r.nodes...) })
	r.run(2*len(kinds), (*race).oneByOne)
	t.Log(r.tally)
}
