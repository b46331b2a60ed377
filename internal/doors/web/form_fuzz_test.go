package web

import (
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzFormReadsAsTheLibraryDoes(f *testing.F) {
	for _, body := range []string{"", "token=a.b-c_d", "a=1&a=2&&b&=c&d=e=f", "a=b;c", "a=b+c%20d", "a=%"} {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		want, wantErr := url.ParseQuery(escapeSemicolons(body))
		got, err := parseForm(body)
		require.Equal(t, wantErr, err)
		require.Equal(t, want, got)
	})
}
