package clientkeys

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzKeySet(f *testing.F) {
	zeros := strings.Repeat("A", 43)
	for _, key := range []string{
		`{"kty":"OKP","crv":"Ed25519","x":"` + strings.Repeat("B", 42) + `A"}`, `{"kty":"EC","crv":"P-256","x":"` + zeros + `","y":"` + zeros + `"}`,
		`{"kty":"RSA","e":"AQAB","n":"` + strings.Repeat("x", 344) + `"}`, `{"kty":"oct","k":"AA"}`,
	} {
		f.Add([]byte(`{"keys":[` + key + `]}`))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		keys, err := Parse(data)
		require.Equal(t, err != nil, len(keys) == 0)
		for _, key := range keys {
			require.True(t, key.IsPublic() && key.Valid())
		}
	})
}
