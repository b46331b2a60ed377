package storage

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzStoredJSON wants each type that reads its own JSON to read back what it then writes.
func FuzzStoredJSON(f *testing.F) {
	for _, seed := range []string{`{"calls": 5, "é\"": -1}`, `{"calls": {"stripePrice": "price_a", "stripeMeter": "m", "limit": 0}}`, `{"b": [1e400, "<"], "a": null}`, `{"a": "A", "b": {"unit": "calls", "translations": {"de": {"name": "B"}}}}`, `null`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		requireStable[Amounts](t, data)
		requireStable[Overages](t, data)
		requireStable[LabelSet](t, data)
		requireStable[JSONText](t, data)
	})
}

func requireStable[T any](t *testing.T, data []byte) {
	var first, second T
	if json.Unmarshal(data, &first) != nil {
		return
	}
	written, err := json.Marshal(first)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(written, &second))
	again, err := json.Marshal(second)
	require.NoError(t, err)
	require.Equal(t, string(written), string(again))
}
