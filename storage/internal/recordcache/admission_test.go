package recordcache

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/storetest"
)

func TestABusyCacheKeepsOnlyWhatIsAskedForAgain(t *testing.T) {
	t.Parallel()
	cache := New(100*freePlaces, func() bool { return true }, FromStore)
	t.Cleanup(func() { assert.NoError(t, cache.Close()) })
	for range 3 * freePlaces {
		require.NoError(t, cache.Load(t.Context(), storetest.NewSource().Entry()))
	}
	assert.Equal(t, freePlaces, cache.slots.Len())

	popular := storetest.NewSource()
	for range 10 {
		require.NoError(t, cache.Load(t.Context(), popular.Entry()))
	}
	reads := popular.Reads.Load()
	assert.Contains(t, []int64{2, 3}, reads, "three if a new minute began in between")

	cache.Drop(popular.Key)
	require.NoError(t, cache.Load(t.Context(), popular.Entry()))
	assert.Equal(t, reads+1, popular.Reads.Load())
}

func TestMissesAMinuteApartAreNoRepeat(t *testing.T) {
	t.Parallel()
	admission, now := newAdmission(1), time.Unix(600, 0)
	assert.False(t, admission.again("a", now))
	assert.True(t, admission.again("a", now.Add(MaxAge-time.Second)))
	assert.False(t, admission.again("a", now.Add(2*MaxAge-time.Second)))
	assert.False(t, admission.again("b", now.Add(2*MaxAge-time.Second)))
}
