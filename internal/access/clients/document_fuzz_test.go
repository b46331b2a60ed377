package clients

import (
	"encoding/base64"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// FuzzMetadataDocument wants a stranger's document to give no more than a self-registered client without a secret. Nothing is fetched.
func FuzzMetadataDocument(f *testing.F) {
	const id = "https://app.invalid/client.json"
	for _, rest := range []string{
		`"redirect_uris":["http://127.0.0.1/cb"],"client_name":"App","scope":"openid admin"`, `"grant_types":["client_credentials"]`,
		`"redirect_uris":["https://app.invalid/cb"],"token_endpoint_auth_method":"private_key_jwt","jwks_uri":"https://app.invalid/keys"`,
	} {
		f.Add(id, []byte(`{"client_id":"`+id+`",`+rest+`}`))
	}
	registry := &Registry{widest: widest(config.Registration{Scopes: []string{"openid"}}), now: time.Now}
	f.Fuzz(func(t *testing.T, other string, body []byte) {
		if checkDocumentURL(other) == nil {
			require.False(t, strings.ContainsAny(other, "\\# \n") || strings.Contains(strings.Split(other, "?")[0], "/../"))
		}
		client, err := registry.fromDocument(id, body)
		if err != nil {
			require.True(t, problem.IsRefusal(err))
			return
		}
		require.True(t, client.SelfRegistered && !client.FirstParty && !client.Introspect && len(client.Secrets) == 0)
		require.Subset(t, registry.widest.Scopes, client.Scopes)
	})
}

func FuzzAssertion(f *testing.F) {
	f.Add([]byte(`{"alg":"ES256"}`), []byte(`{"iss":"app","sub":"app","aud":["issuer"],"jti":"1","exp":1000000060}`))
	f.Add([]byte(`{"alg":"none"}`), []byte(`{"iss":"app","sub":"app","aud":"issuer","jti":"1","exp":1e300,"nbf":-1}`))
	now, encode := time.Unix(1e9, 0), base64.RawURLEncoding.EncodeToString
	f.Fuzz(func(t *testing.T, header, claims []byte) {
		assertion, err := ParseAssertion(encode(header) + "." + encode(claims) + ".AA")
		if err == nil {
			err = assertion.checkClaims("app", []string{"issuer"}, now)
		}
		if err != nil {
			require.True(t, problem.Has(err, CodeInvalidAssertion))
			return
		}
		require.Equal(t, "app", assertion.ClientID())
		require.InDelta(t, now.Unix(), int64(*assertion.claims.Expiry), 2*time.Hour.Seconds())
	})
}
