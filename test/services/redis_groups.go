package services

import (
	"fmt"
	"strings"
	"testing"
)

// RedisFailoverGroup is a primary and its replica, watched by one Sentinel.
type RedisFailoverGroup struct {
	// URL is the redis+sentinel:// URL of the group.
	URL string
	// Primary and Replica are named for what they were at the start.
	Primary, Replica *RedisServer

	sentinel *RedisServer
}

// RedisSentinel starts a group that promotes its replica soon after the primary stops.
func RedisSentinel(t testing.TB) *RedisFailoverGroup {
	t.Helper()
	primary := Redis(t)
	replica := startRedis(t, fmt.Sprintf("replicaof 127.0.0.1 %d", primary.port))
	await(t, "the replica to catch up", func() bool { return replica.says("master_link_status:up", "INFO", "replication") })
	sentinel := startRedis(t, fmt.Sprintf(
		"sentinel monitor main 127.0.0.1 %d 1\nsentinel down-after-milliseconds main 1500\nsentinel failover-timeout main 3000",
		primary.port), "--sentinel")
	await(t, "Sentinel to find the replica", func() bool {
		return sentinel.says("master-link-status ok", "SENTINEL", "REPLICAS", "main")
	})
	return &RedisFailoverGroup{URL: "redis+sentinel://" + sentinel.Addr + "?master_name=main", Primary: primary, Replica: replica, sentinel: sentinel}
}

// AwaitPromotion waits until the replica has become a primary.
func (g *RedisFailoverGroup) AwaitPromotion() {
	g.Replica.t.Helper()
	await(g.Replica.t, "Sentinel to promote the replica", func() bool { return g.Replica.says("role:master", "INFO", "replication") })
}

// Current returns the server that Sentinel takes for the primary.
func (g *RedisFailoverGroup) Current() *RedisServer {
	if g.sentinel.says(fmt.Sprintf(" %d]", g.Replica.port), "SENTINEL", "GET-MASTER-ADDR-BY-NAME", "main") {
		return g.Replica
	}
	return g.Primary
}

// FlushPrimaries drops every key of each server that takes itself for a primary.
func (g *RedisFailoverGroup) FlushPrimaries() {
	for _, server := range []*RedisServer{g.Primary, g.Replica} {
		_, _ = server.do("FLUSHALL") // a replica refuses
	}
}

// GuestURL is URL for the user whom Admit lets in.
func (g *RedisFailoverGroup) GuestURL() string { return g.URL + "&username=guest&password=guest" }

// Admit lets the guest in, or closes and refuses its connections. A relay could not, as Sentinel gives out the servers' own addresses.
func (g *RedisFailoverGroup) Admit(admitted bool) {
	for _, server := range []*RedisServer{g.Primary, g.Replica} {
		switch {
		case server.process == nil:
		case admitted:
			server.must("ACL", "SETUSER", "guest", "on", ">guest", "~*", "+@all")
		default:
			server.must("ACL", "DELUSER", "guest")
		}
	}
}

// RedisClusterGroup is a cluster of two primaries, each with a replica.
type RedisClusterGroup struct {
	// URL is the redis+cluster:// URL of the group.
	URL      string
	replicas []*RedisServer
}

// RedisCluster starts a cluster, with any extra lines of configuration, and returns once its replicas have caught up.
func RedisCluster(t testing.TB, config ...string) *RedisClusterGroup {
	t.Helper()
	var all []*RedisServer
	for i := range 4 {
		busPort := FreePort(t)
		server := startRedis(t, fmt.Sprintf("cluster-enabled yes\ncluster-port %d\n%s", busPort, strings.Join(config, "\n")))
		server.must("CLUSTER", "SET-CONFIG-EPOCH", i+1)
		for _, earlier := range all {
			earlier.must("CLUSTER", "MEET", "127.0.0.1", server.port, busPort)
		}
		all = append(all, server)
	}
	group := &RedisClusterGroup{URL: "redis+cluster://" + all[0].Addr + "?addr=" + all[1].Addr, replicas: all[2:]}
	for i, replica := range group.replicas {
		all[i].must("CLUSTER", "ADDSLOTSRANGE", i*8192, i*8192+8191)
		id, _ := all[i].do("CLUSTER", "MYID") // without it the wait fails
		await(t, "a replica to meet its primary", func() bool { return replica.says("OK", "CLUSTER", "REPLICATE", id) })
	}
	for _, server := range all {
		await(t, "the cluster to form", func() bool {
			return server.says("cluster_state:ok", "CLUSTER", "INFO") && !server.says("master_link_status:down", "INFO", "replication")
		})
	}
	return group
}

// TakeOver promotes the replicas without asking their primaries, which for a moment go on taking writes.
func (g *RedisClusterGroup) TakeOver() {
	for _, replica := range g.replicas {
		replica.must("CLUSTER", "FAILOVER", "TAKEOVER")
	}
}
