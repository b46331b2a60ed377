package clock

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzMoment wants a time that the stores can keep, and that cannot pass for none.
func FuzzMoment(f *testing.F) {
	for _, seed := range []string{"2030-01-31", "9999-12-31", "2030-01-31T12:00:00.5+14:00", "1970-01-01T00:00:00Z", "0001-01-01"} {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, text string, endOfDay bool) {
		moment, err := ParseMoment("until", text, endOfDay)
		if err != nil {
			return
		}
		require.Equal(t, strings.TrimSpace(text) == "", moment.IsZero())
		_, err = moment.MarshalJSON()
		require.NoError(t, err)
	})
}
