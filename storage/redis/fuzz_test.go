package redis

import (
	"net"
	"strings"
	"testing"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"
)

// FuzzRedisPassword wants a password that was not percent-encoded to stay out of the error, and out of the address.
func FuzzRedisPassword(f *testing.F) {
	for _, seed := range []string{"", "@", "/", "?", "#", "%", ":", "%40"} {
		f.Add(seed)
	}
	// The library looks a host's name up as soon as it has a client, so this is an address, and the test's own.
	own, err := new(net.ListenConfig).Listen(f.Context(), "tcp", "127.0.0.1:0")
	require.NoError(f, err)
	f.Cleanup(func() { _ = own.Close() })
	address := own.Addr().String()
	f.Fuzz(func(t *testing.T, middle string) {
		client, _, err := newClient("redis://user:hush" + middle + "hush@" + address + "/1")
		if err != nil {
			require.NotContains(t, err.Error(), "hush")
			return
		}
		require.Equal(t, address, client.(*goredis.Client).Options().Addr)
		require.NoError(t, client.Close())
	})
}

// openCipher lets the fuzzer past the seal, to the text's own format.
type openCipher struct{ Cipher }

func (openCipher) Seal(plain []byte, _ string) []byte           { return plain }
func (openCipher) Open(sealed []byte, _ string) ([]byte, error) { return sealed, nil }

func FuzzSharedCopy(f *testing.F) {
	f.Add("users/1", "sessions/2", []byte(`{"a":1}`), "1700000000000-3")
	f.Add("a", "b", []byte("\x00\x00\x00 and more than a header"), "99999999999999999-0")
	cache := &Cache{cipher: openCipher{}}
	f.Fuzz(func(t *testing.T, first, second string, value []byte, id string) {
		cache.open("name", string(value), "era")
		if first == "" || second == "" || strings.Contains(first+second, "\x00") {
			return // no record has such a key
		}
		made := sharedCopy{made: mark{era: "era", at: rankOf(id)}, until: time.Now().Add(time.Hour), keys: []string{first, second}, value: value}
		read, whole := cache.open("name", string(cache.seal("name", made).sealed), "era")
		require.True(t, whole)
		require.Equal(t, []any{made.made, made.keys, string(value)}, []any{read.made, read.keys, string(read.value)})
	})
}
