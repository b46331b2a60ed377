package redis

import (
	"strings"
	"testing"
)

func TestBadURLsAreExplainedWithoutThePassword(t *testing.T) {
	t.Parallel()
	for url, want := range map[string]string{
		"":                                       "write it as",
		"redis://:%zz@cache.invalid":             "percent-encode",
		"redis://ann:1/zz@cache.invalid":         "percent-encode",
		"redis://ann:1?zz@cache.invalid":         "percent-encode",
		"redis://ann:1#zz@cache.invalid":         "percent-encode",
		"redis://cache.invalid?password=%zz":     "percent-encoded",
		"http://:zz@cache.invalid":               "scheme",
		"redis+ring://:zz@cache.invalid":         "scheme",
		"redis://:zz@cache.invalid/one":          "database number",
		"redis://:zz@cache.invalid?speed=1":      "speed",
		"redis://cache.invalid?read_timeout=-1s": "read_timeout",
		"rediss+sentinel://:zz@cache.invalid":    "master_name",
		"redis+sentinel://cache.invalid?master_name=main&replica_only=true": "replicas",
		"rediss+cluster://:zz@cache.invalid?route_randomly=true":            "replicas",
	} {
		if _, _, err := newClient(url); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "zz") {
			t.Errorf("%s: got %v, want %q and no password", url, err, want)
		}
	}
}
