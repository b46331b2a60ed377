package outbound

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func FuzzFreshness(f *testing.F) {
	f.Add(`public, max-age="60"`, "10", "", "")
	f.Add("", "99999999999", "Thu, 31 Jan 9999 12:00:00 GMT", "Thu, 31 Jan 0001 12:00:00 GMT")
	f.Fuzz(func(t *testing.T, control, age, expires, date string) {
		header, now := http.Header{"Cache-Control": {control}, "Expires": {expires}, "Date": {date}}, time.Unix(2e9, 0)
		whenNew := Document{header: header}.Freshness(now, time.Hour)
		header.Set("Age", age)
		left := Document{header: header}.Freshness(now, time.Hour)
		require.True(t, left >= 0 && left <= whenNew, left)
		header.Add("Cache-Control", "no-store")
		require.Zero(t, Document{header: header}.Freshness(now, time.Hour))
	})
}
