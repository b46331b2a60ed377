package federation

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzProfile wants an address to count as verified only if a provider has said so of that very mailbox.
func FuzzProfile(f *testing.F) {
	f.Add([]byte(`{"email":"a@example.com","name":["A"]}`), []byte(`{"email":"A@example.com","email_verified":"true"}`))
	f.Add([]byte(`{"email_verified":true}`), []byte(`{"emails":["a@example.com","b@example.com"],"xms_edov":"1"}`))
	f.Fuzz(func(t *testing.T, token, userinfo []byte) {
		var first, second profile
		if json.Unmarshal(token, &first) != nil || json.Unmarshal(userinfo, &second) != nil {
			return
		}
		whole := first.completedBy(second)
		vouches := func(said profile) bool {
			return said.verified() == yes && (said.email() == whole.email() || sameMailbox(said.email(), whole.email()))
		}
		require.True(t, whole.email() == "" || whole.verified() != yes || vouches(first) || vouches(second))
	})
}

func FuzzKeyAge(f *testing.F) {
	f.Add("public, max-age=3600")
	f.Add("no-cache, max-age=-99999999999")
	f.Fuzz(func(t *testing.T, header string) {
		age := keyAge(http.Header{"Cache-Control": {header}})
		require.True(t, age >= minKeyAge && age <= maxKeyAge, age)
	})
}
