package postgres

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestURLs(t *testing.T) {
	t.Parallel()
	for url, want := range map[string]string{
		"postgres://ann:p%40ss@db.invalid/app":                                 "db.invalid:5432 tollgate",
		"postgresql://a.invalid:1,b.invalid,[::1]:3/app?search_path=auth":      "a.invalid:1,b.invalid:5432,[::1]:3 auth",
		"postgres:///app?host=/run/postgresql&target_session_attrs=read-write": "/run/postgresql/.s.PGSQL.5432 tollgate",
	} {
		config, schema, err := parseURL(url)
		require.NoError(t, err, url)
		assert.Equal(t, want, newHosts(config).String()+" "+schema)
	}
	for url, want := range map[string]string{
		"postgres://ann:%zz@db.invalid":                   "percent-encode",
		"postgres://ann:a@zz@db.invalid":                  "percent-encode",
		"postgres://ann:12/zz@db.invalid":                 "percent-encode",
		"postgres://db.invalid?password=a@zz":             "percent-encode",
		"postgres://db.invalid/app?password=a&zz":         "percent-encode",
		"postgres://ann:zz@db.invalid/?sslmode=always":    "sslmode is invalid",
		"postgres://ann:zz@db.invalid:99999":              "invalid port",
		"postgres://ann:zz@db.invalid?search_path=a,b":    "one schema",
		"postgres://ann:zz@db.invalid?search_path=Public": "one schema",
		"host=db.invalid password=zz":                     "write it as",
	} {
		_, _, err := parseURL(url)
		require.ErrorContains(t, err, want, url)
		assert.NotContains(t, err.Error(), "zz")
	}
}

func FuzzURLKeepsItsPassword(f *testing.F) {
	const secret = "hunter2"
	for _, before := range []string{"", "a@", "1/", "?", "%", "a:b", "[", "1,"} {
		f.Add(before, "")
	}
	f.Fuzz(func(t *testing.T, before, after string) {
		if strings.Contains(before+after, "hunter") {
			return
		}
		config, _, err := parseURL("postgres://ann:" + before + secret + after + "@db.invalid/app")
		if err != nil {
			require.NotContains(t, err.Error(), secret)
			return
		}
		require.NotContains(t, newHosts(config).String()+config.User+config.Database, secret)
	})
}
