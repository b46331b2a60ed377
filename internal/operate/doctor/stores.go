package doctor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/operate/backup"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/storage/mongo"
	"github.com/tollgate-id/tollgate/storage/postgres"
	"github.com/tollgate-id/tollgate/storage/redis"
)

const kernelFix = "move to Linux 7.0.14 or later; a new install can use MongoDB 7.0 instead, with MONGO_VERSION=7.0 under Compose"

func checkStore(ctx context.Context, s *Server) []Finding {
	findings := []Finding{ok("store", "SQLite in "+s.Config.DataDir+" opens with the master key")}
	if server, isMongo := s.DescribeMongo(ctx); isMongo {
		findings = judgeMongo(server)
	}
	if driver := s.Postgres(); driver != nil {
		server, err := driver.Describe(ctx)
		if findings = judgePostgres(server); err != nil {
			findings = []Finding{failed("store", err, "let its user read pg_stat_replication and pg_replication_slots")}
		}
	}
	if err := (backup.Transfer{Config: s.Config}).CheckRoom(); err != nil {
		findings = append(findings, warning("store", "a restore could not "+err.Error(), "make data_dir writable, or point TMPDIR at a folder that is"))
	}
	return findings
}

func judgePostgres(server postgres.Server) []Finding {
	findings := []Finding{ok("store", "PostgreSQL "+server.Version+" answers, and opens with the master key")}
	if !server.Synced {
		findings = append(findings, warning("store", "PostgreSQL has fsync or full_page_writes off, so a power cut can lose acknowledged writes", "turn both on"))
	}
	const synchronousFix = "set synchronous_standby_names, and promote only a synchronous standby"
	switch {
	case server.Synchronous && server.Standbys > 1:
		return append(findings, ok("store", "commits wait for a synchronous standby; a failover must promote one that has confirmed them all"))
	case server.Synchronous:
		return append(findings, ok("store", "commits wait for the synchronous standby; while there is none, requests get 503"))
	case server.Standbys > 0 || server.Hosts > 1:
		return append(findings, warning("store", "PostgreSQL's replication is asynchronous, so a failover can lose acknowledged writes, such as revocations and charges", synchronousFix))
	}
	return append(findings, warning("store", "PostgreSQL shows no standby, so nothing takes over from it unless its provider replicates the disk", "for production, add a standby, "+synchronousFix))
}

func judgeMongo(server mongo.Server) []Finding {
	findings := []Finding{ok("store", strings.TrimSpace("MongoDB "+server.Version)+" answers, and opens with the master key")}
	if server.Standalone {
		findings = append(findings, warning("store", "MongoDB is a single server, so nothing takes over from it", "for production, use a replica set"))
	}
	if server.Sharded {
		findings = append(findings, warning("store", "mongos hides its shards' elections, after which a read may miss a revocation", "connect to a replica set directly"))
	}
	if versionOf(server.Version)[0] == 8 && troublesMongo8(server.Kernel) {
		findings = append(findings, warning("store", "MongoDB 8 crashes, or refuses to start, on its machine's Linux "+server.Kernel, kernelFix))
	}
	return findings
}

// suspectKernel is for a MongoDB that does not answer. In a container beside this one, it has the same kernel.
func suspectKernel(settings *config.Config, failure error) []Finding {
	release, _ := os.ReadFile("/proc/sys/kernel/osrelease") // only Linux has it
	if kernel := strings.TrimSpace(string(release)); settings.Mongo.URL != "" && strings.Contains(failure.Error(), "cannot use MongoDB") && troublesMongo8(kernel) {
		return []Finding{warning("store", "if MongoDB 8 runs on this machine, it does not start on Linux "+kernel, kernelFix)}
	}
	return nil
}

func troublesMongo8(kernel string) bool {
	version := versionOf(kernel)
	return slices.Compare(version, []int{6, 19, 0}) >= 0 && slices.Compare(version, []int{7, 0, 14}) < 0
}

func versionOf(text string) []int {
	parts := make([]int, 3)
	_, _ = fmt.Sscanf(text, "%d.%d.%d", &parts[0], &parts[1], &parts[2]) // what is missing stays 0
	return parts
}

func checkCache(ctx context.Context, s *Server) []Finding {
	const subject = "cache"
	switch err := s.CheckRedis(ctx); {
	case errors.Is(err, redis.ErrHangsUp):
		return []Finding{warning(subject, err.Error(), "set a shorter conn_max_idle_time in redis.url, or a longer timeout at Redis")}
	case errors.Is(err, redis.ErrOnlyCounts):
		return []Finding{failed(subject, err, "allow its user INFO in scripts, which Redis Cloud and Redis Enterprise cannot; until then the server is right but slow")}
	case err != nil:
		return []Finding{failed(subject, err, "start Redis, correct redis.url, or allow its user INFO and scripts; until then the server is right but slow")}
	case s.Config.Redis.URL != "":
		return []Finding{ok(subject, "Redis answers")}
	case !s.Config.IsEmbedded():
		return []Finding{warning(subject, "without Redis every check reads the store, and each node has rate limits of its own", "set redis.url")}
	}
	return []Finding{ok(subject, "in process")}
}
