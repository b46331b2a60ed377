package admin

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

func TestDoctorWarnsOfReplicationThatCanLoseAWrite(t *testing.T) {
	t.Parallel()
	primary := services.Postgres(t)
	// Through PgBouncer, which also shows that the whole server works there.
	running := harness.Start(t, harness.Options{StoreURL: services.PgBouncer(t, primary.Addr).URL, Config: teamsOn})
	held := acquire(t, running)
	said := running.Run(t, "", "doctor")
	for _, warning := range []string{"PostgreSQL shows no standby", "PostgreSQL has fsync or full_page_writes off", "without Redis"} {
		assert.Regexp(t, `warning +\w+ +`+warning, said)
	}

	services.PostgresStandby(t, primary.Addr)
	services.AwaitStandby(t, primary, "async")
	assert.Regexp(t, `warning +store +PostgreSQL's replication is asynchronous.*\n.*synchronous_standby_names`, running.Run(t, "", "doctor"))

	for _, sql := range []string{"ALTER SYSTEM SET " + services.Synchronous, "ALTER SYSTEM SET fsync = on", "SELECT pg_reload_conf()"} {
		_, err := primary.Query(sql)
		assert.NoError(t, err)
	}
	services.AwaitSynchronous(t, primary)
	said = running.Run(t, "", "doctor")
	assert.Regexp(t, `ok +store +commits wait for the synchronous standby`, said)
	assert.NotRegexp(t, `warning +store`, said)
	held.assertIntact(t, running)
}
