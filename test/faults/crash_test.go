package faults

import (
	"errors"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestKillNineLosesNothingAcknowledged(t *testing.T) {
	t.Parallel()
	w, random, kills := newWorkload(t), seeded(t), size(4, 100)
	w.start(t, 15*kills)
	interrupted := 0
	for range kills {
		failures := w.writeUntil(t, func(func()) {
			time.Sleep(time.Duration(random.Int64N(int64(100 * time.Millisecond))))
			w.Kill()
		})
		for _, err := range failures {
			if err != nil {
				require.ErrorIs(t, err, errNoAnswer)
			}
			if err != nil && !errors.Is(err, syscall.ECONNREFUSED) {
				interrupted++
			}
		}
		w.Start(t)
	}
	assert.Positive(t, interrupted, "no kill met a request under way")
	t.Logf("%d kills interrupted %d requests", kills, interrupted)
	w.verify(t)
}
