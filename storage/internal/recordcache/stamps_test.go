package recordcache

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/storage/sqlite"
)

func TestChargesOutdateNothingButUsage(t *testing.T) {
	t.Parallel()
	driver, err := sqlite.Open(t.Context(), t.TempDir()+"/db")
	require.NoError(t, err)
	store, err := storage.Open(t.Context(), docstore.New(driver, docstore.NoCache{}, time.Now))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, store.Close()) })

	counts := newStamps()
	var users []docstore.Stamp
	for i := range 1000 {
		users = append(users, counts.of(store.Users.Lookup(strconv.Itoa(i)).Key()))
	}
	usage := counts.of(store.Billing.Usage.Lookup("0").Key())
	for i := range 10_000 {
		counts.bump(store.Billing.Usage.Lookup(strconv.Itoa(i)).Key())
	}
	assert.True(t, counts.current(users))
	assert.False(t, counts.current([]docstore.Stamp{usage}))
}
