//go:build unix

package faults

import (
	"context"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/history"
	"github.com/tollgate-id/tollgate/test/pgserver"
	"github.com/tollgate-id/tollgate/test/services"
)

// outlast is longer than a lease, and than a node waits for the store.
const outlast = 5 * time.Second

// patientRedis keeps the caches in use on a busy machine, where a node would else take its own slowness for Redis's.
const patientRedis = "&read_timeout=1s"

// site is three nodes under traffic, on replicated PostgreSQL and on Redis with Sentinel. The first node has links that can be cut.
type site struct {
	*traffic
	random   *rand.Rand
	postgres *replicas
	redis    *services.RedisFailoverGroup
	links    []*services.TCPRelay
	// done counts what has been done to it.
	done  map[string]int
	kills int
	// cacheHits is what the nodes had counted when they were killed.
	cacheHits int
}

// fault breaks something, and returns what mends it.
type fault struct {
	name   string
	strike func(*site) (mend func())
}

var (
	postgresFaults = []fault{
		{"the primary is killed", func(s *site) func() { return s.failOver("killed", s.killPrimary) }},
		{"the primary is frozen, and wakes deposed", func(s *site) func() {
			old := s.postgres.primary
			mend := s.failOver("frozen", old.Freeze)
			old.Thaw()
			return mend
		}},
		{"the primary is deposed, and runs on", func(s *site) func() { return s.failOver("deposed", func() {}) }},
		{"the primary loses its standby, and is then killed", func(s *site) func() { return s.failOver("cut off", s.cutOffAndKillPrimary) }},
		{"the primary is killed, and recovers", func(s *site) func() {
			s.postgres.awaitWhole()
			s.killPrimary()
			require.NoError(s.t, s.postgres.primary.Restart())
			return func() {}
		}},
	}
	sentinelFaults = []fault{
		{"Redis is killed", (*site).killRedis},
		{"Redis is frozen", func(s *site) func() {
			primary := s.redis.Current()
			primary.Freeze()
			return primary.Thaw
		}},
		{"Redis is flushed", func(s *site) func() {
			s.redis.FlushPrimaries()
			return s.redis.FlushPrimaries
		}},
	}
	nodeFaults = []fault{
		{"a node is frozen", (*site).freezeNode},
		{"a node is cut off from PostgreSQL", func(s *site) func() { return s.breakLinks((*services.TCPRelay).Cut) }},
		{"a node's packets to PostgreSQL come late", func(s *site) func() { return s.breakLinks((*services.TCPRelay).Stall) }},
		{"a node is cut off from Redis", func(s *site) func() {
			s.redis.Admit(false)
			return func() { s.redis.Admit(true) }
		}},
	}
)

func startSite(t *testing.T, postgresSettings ...string) *site {
	s := &site{random: seeded(t), postgres: startReplicas(t, postgresSettings...), redis: services.RedisSentinel(t), done: map[string]int{}}
	var relayed []string
	for _, address := range s.postgres.addresses() {
		link := services.Relay(t, address)
		s.links, relayed = append(s.links, link), append(relayed, link.Addr)
	}
	s.redis.Admit(true)
	s.traffic = startTraffic(t, startFleet(t, harness.Options{
		StoreURL: pgserver.URL(s.postgres.addresses()...), RedisURL: s.redis.URL + patientRedis, Clients: agentClient,
		Env: reaching(s.postgres.addresses()),
		// No verdict may rest on a sign-in being recent, which at full size it soon is not.
		Config: "sessions: {recent_sign_in: 1s}\nteams: {enabled: true}\nrate_limits: {scale: 1000000}\nlog: {level: warn}\n",
	}, append(reaching(relayed), "TOLLGATE_REDIS_URL="+s.redis.GuestURL()+patientRedis)...))
	return s
}

// reaching keeps the addresses out of the URL, as nodes share copies only if theirs are the same.
func reaching(addresses []string) (env []string) {
	hosts, ports := make([]string, len(addresses)), make([]string, len(addresses))
	for i, address := range addresses {
		hosts[i], ports[i], _ = strings.Cut(address, ":")
	}
	return []string{"TOLLGATE_POSTGRES_URL=" + pgserver.URL(), "PGHOST=" + strings.Join(hosts, ","), "PGPORT=" + strings.Join(ports, ",")}
}

func (s *site) killed(what string) {
	s.done["kills of "+what]++
	s.kills++
}

func (s *site) killPrimary() {
	s.postgres.primary.Kill()
	s.killed("PostgreSQL")
}

// cutOffAndKillPrimary lets commits pile up that the standby never gets, for long enough that callers repeat them.
func (s *site) cutOffAndKillPrimary() {
	s.postgres.primary.link.Cut()
	time.Sleep(outlast + time.Second)
	s.killPrimary()
}

// failOver promotes the standby after strike, and notes how long each node then takes to acknowledge a revocation and a charge.
func (s *site) failOver(name string, strike func()) (mend func()) {
	s.postgres.awaitWhole()
	var probes []*target
	var key string
	require.True(s.t, s.insist(func(ctx context.Context) error {
		_, made, err := makeKey(ctx, s.app)
		for key = made.Secret; err == nil && len(probes) < len(s.nodes); {
			var probe *target
			if probe, err = makeTarget(ctx, s.app, "token"); err == nil {
				probes = append(probes, probe)
			}
		}
		return err
	}))
	strike()
	s.postgres.promote()
	s.done["promotions of PostgreSQL"]++

	promoted := time.Now()
	var all sync.WaitGroup
	for i, n := range s.nodes {
		all.Go(func() {
			var both sync.WaitGroup
			both.Go(func() { s.insist(func(ctx context.Context) error { return probes[i].revoke(ctx, n, s.operator) }) })
			s.insist(func(ctx context.Context) error {
				_, err := n.check(ctx, key, harness.Object{"meter": "batch"})
				return err
			})
			both.Wait()
			recovery := history.Recovery{Fault: name, Node: i, Took: time.Since(promoted)}
			s.record(func() { s.history.Recoveries = append(s.history.Recoveries, recovery) })
		})
	}
	all.Wait()
	return s.postgres.rebuild
}

// killRedis waits for Sentinel only the first time. Later the last victim may not be a replica yet, and then Redis just comes back empty.
func (s *site) killRedis() (mend func()) {
	victim := s.redis.Current()
	victim.Stop()
	s.killed("Redis")
	if s.done["kills of Redis"] == 1 {
		await(s.t, "Sentinel to promote the replica", func() bool { return s.redis.Current() != victim })
	}
	return func() {
		if s.redis.Current() != victim {
			s.done["promotions of Redis"]++
		}
		victim.Start()
		s.redis.Admit(true)
	}
}

func (s *site) freezeNode() (mend func()) {
	i := s.random.IntN(len(s.nodes))
	require.NoError(s.t, syscall.Kill(s.nodes[i].PID(), syscall.SIGSTOP))
	s.avoided[i].Store(true)
	return func() {
		require.NoError(s.t, syscall.Kill(s.nodes[i].PID(), syscall.SIGCONT))
		s.avoided[i].Store(false)
	}
}

func (s *site) breakLinks(how func(*services.TCPRelay)) (mend func()) {
	for _, link := range s.links {
		how(link)
	}
	s.avoided[0].Store(true)
	return func() {
		for _, link := range s.links {
			link.Restore()
		}
		s.avoided[0].Store(false)
	}
}

// killNode kills and restarts one that has no other trouble.
func (s *site) killNode() {
	time.Sleep(time.Duration(s.random.Int64N(int64(time.Second))))
	order := s.random.Perm(len(s.nodes))
	s.restart(order[slices.IndexFunc(order, func(i int) bool { return !s.avoided[i].Load() })])
	s.killed("nodes")
}

// restart tries again if the node finds no store, as a supervisor would.
func (s *site) restart(i int) {
	n := s.nodes[i]
	s.cacheHits += n.hits(s.t)
	n.Kill()
	s.avoided[i].Store(true)
	n.Launch(s.t)
	await(s.t, "a node to start", func() bool {
		if n.Exited() {
			s.done["starts that failed"]++
			n.Launch(s.t)
		}
		reply, _ := n.send(s.t.Context(), harness.Request{URL: "/readyz"}) // it may not listen yet
		return reply.Status == http.StatusOK
	})
	s.avoided[i].Store(false)
}

// conclude ends the traffic, and reads what is left through nodes that remember nothing.
func (s *site) conclude() *history.History {
	s.finish()
	s.redis.FlushPrimaries()
	for i := range s.nodes {
		s.restart(i)
	}
	s.readEndings()
	return &s.history
}
