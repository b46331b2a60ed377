package boundedmap

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestAKeyIsSetReadAndDeletedHoweverFullTheMap(t *testing.T) {
	t.Parallel()
	for _, maxAge := range []time.Duration{0, time.Hour} {
		numbers := New[int](100, maxAge)
		t.Cleanup(numbers.Close)
		for i := range 95 {
			key := strconv.Itoa(i)
			numbers.Set(key, 0)
			value, found := numbers.Get(key)
			require.True(t, found, key)
			require.Zero(t, value)
			numbers.Delete(key)
			_, found = numbers.Get(key)
			require.False(t, found, key)
			require.Equal(t, 1, numbers.Update(key, func(old int) int { return old + 1 }))
			require.Equal(t, i >= 75, numbers.crowded.Load(), key)
		}
	}
}
