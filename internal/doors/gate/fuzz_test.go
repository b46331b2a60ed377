package gate

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzSnippetAddresses wants no part of an accepted address, or of a secret, to be syntax to a proxy.
func FuzzSnippetAddresses(f *testing.F) {
	for _, seed := range []string{"8000", "[::1]:8000", "https://api.invalid:8443/auth/", "http://a;b", "http://a/%7B"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		host, port, _ := parseListen(text)
		read, _ := parseServer("--upstream", text)
		secret := escapeSecret(text)
		require.False(t, strings.ContainsAny(host+port+read.Address+read.Path+secret, " \t\r\n;{}$\"'`#\\"))
		decoded, err := url.PathUnescape(secret)
		require.NoError(t, err)
		require.Equal(t, text, decoded)
	})
}

// FuzzCredentialHeaders wants the credential that is checked to be the only one that an upstream can find.
func FuzzCredentialHeaders(f *testing.F) {
	f.Add("Bearer a", "dpop  a ", "a")
	f.Add("Bearer\ta", "", "b")
	f.Add("Basic YTpi", "", "b")
	f.Fuzz(func(t *testing.T, first, second, key string) {
		credential, err := credentialOf(http.Header{"Authorization": {first, second}, "X-Api-Key": {key}})
		if err != nil {
			return
		}
		require.Contains(t, []string{"", credential}, strings.TrimSpace(key))
		for _, value := range []string{first, second} {
			if words := strings.Fields(value); len(words) == 2 && strings.EqualFold(words[0], "Bearer") {
				require.Equal(t, credential, words[1])
			}
		}
	})
}
