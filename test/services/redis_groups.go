package services

import (
	"fmt"
	"testing"
)

// RedisFailoverGroup is a primary and its replica, watched by one Sentinel.
type RedisFailoverGroup struct {
	// URL is the redis+sentinel:// URL of the group.
	URL              string
	Primary, Replica *RedisServer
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
	return &RedisFailoverGroup{URL: "redis+sentinel://" + sentinel.Addr + "?master_name=main", Primary: primary, Replica: replica}
}

// AwaitPromotion waits until the replica has become a primary.
func (g *RedisFailoverGroup) AwaitPromotion() {
	g.Replica.t.Helper()
	await(g.Replica.t, "Sentinel to promote the replica", func() bool { return g.Replica.says("role:master", "INFO", "replication") })
}

// RedisCluster starts a cluster of two primaries and returns its redis+cluster:// URL.
func RedisCluster(t testing.TB) string {
	t.Helper()
	const config = "cluster-enabled yes\ncluster-port %d"
	first := startRedis(t, fmt.Sprintf(config, FreePort(t)))
	busPort := FreePort(t)
	second := startRedis(t, fmt.Sprintf(config, busPort))
	first.must("CLUSTER", "ADDSLOTSRANGE", 0, 8191)
	second.must("CLUSTER", "ADDSLOTSRANGE", 8192, 16383)
	first.must("CLUSTER", "MEET", "127.0.0.1", second.port, busPort)
	await(t, "the cluster to form", func() bool {
		return first.says("cluster_state:ok", "CLUSTER", "INFO") && second.says("cluster_state:ok", "CLUSTER", "INFO")
	})
	return "redis+cluster://" + first.Addr + "?addr=" + second.Addr
}
