package faults

import (
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/tollgate-id/tollgate/test/pgserver"
	"github.com/tollgate-id/tollgate/test/services"
)

// replica is a PostgreSQL server, with the link over which the next one follows it.
type replica struct {
	*pgserver.Server
	link *services.TCPRelay
}

// replicas is a chain. The spare follows the standby, so that a standby that is promoted has one of its own at once.
type replicas struct {
	t                       *testing.T
	primary, standby, spare replica
	rebuilding              errgroup.Group
}

func startReplicas(t *testing.T, settings ...string) *replicas {
	linked := func(server *pgserver.Server) replica { return replica{server, services.Relay(t, server.Addr)} }
	r := &replicas{t: t, primary: linked(services.Postgres(t, append(settings, "max_connections = 150", "shared_buffers = 128MB")...))}
	r.standby = linked(services.PostgresStandby(t, r.primary.link.Addr))
	r.spare = linked(services.PostgresStandby(t, r.standby.link.Addr))
	t.Cleanup(func() { _ = r.rebuilding.Wait() }) // before the folders go
	r.awaitWhole()
	return r
}

func (r *replicas) addresses() []string {
	return []string{r.primary.Addr, r.standby.Addr, r.spare.Addr}
}

func (r *replicas) awaitWhole() {
	require.NoError(r.t, r.rebuilding.Wait())
	for _, leader := range []replica{r.primary, r.standby} {
		await(r.t, "a server to be followed", func() bool {
			count, _ := leader.Query("SELECT count(*) FROM pg_stat_replication WHERE state = 'streaming'") // it may be starting
			return count == "1"
		})
	}
}

// promote leaves the old primary as it is, running or not, until rebuild.
func (r *replicas) promote() {
	require.NoError(r.t, r.standby.Promote())
	r.primary, r.standby, r.spare = r.standby, r.spare, r.primary
}

// rebuild makes the old primary the spare, in the background.
func (r *replicas) rebuild() {
	spare, source, upstream := r.spare, r.primary.Addr, r.standby.link.Addr
	spare.Stop()
	spare.link.Restore()
	r.rebuilding.Go(func() error { return spare.Follow(source, upstream) })
}
