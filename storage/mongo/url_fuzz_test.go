package mongo

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzMongoPassword wants a password that was not percent-encoded to stay out of the error, and out of the hosts that are logged.
func FuzzMongoPassword(f *testing.F) {
	for _, seed := range []string{"", "@", "/", "?", "%", ":", "@a/?", "%40"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, middle string) {
		_, hosts, err := parseURL("mongodb://user:hush" + middle + "hush@db.invalid/tollgate")
		require.NotContains(t, fmt.Sprint(hosts, err), "hush")
	})
}
