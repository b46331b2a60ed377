package jsonappend

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzStringIsAsEncodingJSONWritesIt(f *testing.F) {
	for _, seed := range []string{"plain", `a"b\c`, "<é>\n", "\"\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		want, err := json.Marshal(value)
		require.NoError(t, err)
		require.Equal(t, "[1,"+string(want), string(String([]byte("[1"), ",", value)))
	})
}
