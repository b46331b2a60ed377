package config_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/config"
)

func FuzzDuration(f *testing.F) {
	for _, seed := range []string{"90s", " 1d12h ", "10y", "1.5h", "99999d", "1d-1s", "0", "99y24h", "100y24h"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		duration, err := config.ParseDuration(text)
		if err != nil {
			return
		}
		require.GreaterOrEqual(t, duration, time.Duration(0))
		again, err := config.ParseDuration(config.FormatDuration(duration))
		require.NoError(t, err)
		require.Equal(t, duration, again)
	})
}
