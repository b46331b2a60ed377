package web

import (
	"net/http"
	"net/netip"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzForwardedFor wants nothing that a client writes before its proxy's entry to change its address.
func FuzzForwardedFor(f *testing.F) {
	for _, seed := range []string{"", "10.0.0.2", "[::ffff:192.0.2.9]:80, unknown", "fe80::1%eth0,"} {
		f.Add(seed)
	}
	proxies := []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}
	f.Fuzz(func(t *testing.T, claimed string) {
		from := func(peer string, forwarded ...string) string {
			return clientIP(&http.Request{RemoteAddr: peer, Header: http.Header{"X-Forwarded-For": forwarded}}, proxies)
		}
		require.Equal(t, "192.0.2.1", from("192.0.2.1:4000", claimed))
		require.Equal(t, "192.0.2.1", from("10.0.0.1:4000", claimed+", 192.0.2.1", "10.0.0.2"))
		address, err := netip.ParseAddr(from("10.0.0.1:4000", claimed))
		require.NoError(t, err)
		require.Equal(t, address.Unmap().WithZone(""), address, "one address has one spelling")
	})
}

func FuzzLocalPath(f *testing.F) {
	for _, seed := range []string{"/account?tab=a%20b", "//example.com", `/\example.com`, "/a/../..", "/\t/example.com", "https://example.com"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, next string) {
		if next = LocalPath(next); next == "" {
			return
		}
		// A browser drops tabs and line breaks, and takes a backslash for a slash.
		asBrowsersRead := strings.NewReplacer("\t", "", "\n", "", "\r", "", `\`, "/").Replace(next)
		require.True(t, strings.HasPrefix(asBrowsersRead, "/") && !strings.HasPrefix(asBrowsersRead, "//"))
		route, _, _ := strings.Cut(asBrowsersRead, "?")
		require.True(t, strings.HasPrefix(path.Clean("/auth"+route)+"/", "/auth/"))
	})
}
