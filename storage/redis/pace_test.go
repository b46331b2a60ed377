package redis

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/test/services"
	"github.com/tollgate-id/tollgate/test/testclock"
)

func TestNodesShareSlidingWindows(t *testing.T) {
	d, url := deploy(t), services.Redis(t).URL+patient
	nodes := []*Cache{d.command(url).cache, d.command(url).cache}
	windows := []ratelimit.Window{{Limit: 5, Per: 300 * time.Millisecond}, {Limit: 12, Per: time.Hour}}
	// A call was counted at some moment between its two times.
	var began, ended []time.Time
	for i := 0; len(began) < 12; i++ {
		before := time.Now()
		rooms, allowed, ok := nodes[i%2].Pace(t.Context(), "account", windows)
		require.True(t, ok)
		if allowed {
			began, ended = append(began, before), append(ended, time.Now())
		} else {
			require.Zero(t, rooms[0].Left)
			require.LessOrEqual(t, rooms[0].Wait, windows[0].Per)
		}
		require.Equal(t, 12-len(began), rooms[1].Left, "a refused call counts in no window")
		time.Sleep(10 * time.Millisecond)
	}
	for i := 5; i < len(began); i++ {
		assert.GreaterOrEqual(t, ended[i].Sub(began[i-5]), windows[0].Per)
	}
	rooms, allowed, _ := nodes[0].Pace(t.Context(), "account", windows[1:])
	assert.False(t, allowed)
	assert.InDelta(t, time.Hour, rooms[0].Wait, float64(time.Minute))
	_, allowed, _ = nodes[0].Pace(t.Context(), "another account", windows)
	assert.True(t, allowed)
}

func TestTheScriptCountsAsANodeAloneDoes(t *testing.T) {
	cache := deploy(t).command(services.Redis(t).URL + patient).cache
	// The lengths are odd and the steps even, as the two differ by design at the very millisecond in which a call leaves.
	windows := []ratelimit.Window{{Limit: 20, Per: 60_001 * time.Millisecond}, {Limit: 150, Per: 640_001 * time.Millisecond}}
	now, random := testclock.NewManual(time.Unix(2_000_000_000, 0)), rand.New(rand.NewPCG(1, 2)) //nolint:gosec // a fixed seed
	cache.pacing = goredis.NewScript(strings.Replace(paceScript, "redis.call('TIME')", "redis.call('HMGET', 'clock' .. KEYS[1], 's', 'us')", 1))
	alone, refused := ratelimit.New(nil, keys.Hasher{}, 1, now.Now), 0
	for call := range 2000 {
		now.Advance(2 * time.Millisecond * time.Duration(random.IntN(1+[]int{0, 300, 3000, 3000}[random.IntN(4)])))
		if call%500 == 499 {
			now.Advance(time.Hour)
		}
		require.NoError(t, cache.client.HSet(t.Context(), "clock"+cache.prefix+"calls:account", "s", now.Now().Unix(), "us", now.Now().Nanosecond()/1000).Err())
		wantRooms, wantAllowed := alone.Pace(t.Context(), "account", windows)
		rooms, allowed, ok := cache.Pace(t.Context(), "account", windows)
		require.True(t, ok)
		require.Equal(t, wantAllowed, allowed, "call %d", call)
		require.Equal(t, wantRooms, rooms, "call %d", call)
		if !allowed {
			refused++
		}
	}
	assert.InDelta(t, 1000, refused, 800)
}
