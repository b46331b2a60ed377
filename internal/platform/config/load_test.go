package config_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/config"
)

func parse(yaml string, environ ...string) (*config.Config, error) {
	return config.Parse([]byte(yaml), filepath.Join("etc", "tollgate.yaml"), environ)
}

func TestDefaultsNeedNoFile(t *testing.T) {
	t.Parallel()
	settings, err := config.Load("", nil)
	require.NoError(t, err)
	assert.Equal(t, []string{"http://127.0.0.1:8080", "127.0.0.1:8080", "data"}, []string{settings.Issuer, settings.Listen, settings.DataDir})
	assert.Equal(t, 15*time.Minute, settings.Tokens.AccessTTL)
	assert.Equal(t, 30*config.Day, settings.Tokens.RefreshTTL)
	assert.Equal(t, 30*time.Second, settings.Tokens.RefreshGrace)
	assert.Equal(t, time.Minute, settings.Tokens.CodeTTL)
}

func TestErrorsNameTheKeyAndTheFix(t *testing.T) {
	t.Parallel()
	for yaml, want := range map[string]string{
		"\ntokens: {acess_ttl: 1m}":             "line 2: tokens.acess_ttl is not a known key; did you mean tokens.access_ttl?",
		"name:\u00a0a\nlisten: b":               "no-break spaces",
		"```yaml\nname: a\n```":                 "remove the lines with ```",
		"redis.url: x":                          "write it nested",
		"tokens: {access_ttl: 15}":              `tokens.access_ttl has the value "15", which is not a duration`,
		"tokens: {access_ttl: 11y}":             "tokens.access_ttl is 11y; choose between",
		"sessions: {max_per_user: -1}":          "sessions.max_per_user",
		"issuer: http://auth.example.com":       "must use https",
		"issuer: https://example.com/a?b":       "must have no user name, query or fragment",
		"listen: 8080":                          `listen "8080" is not a host and a port`,
		"name: a\nname: b":                      "name appears twice",
		"name: a\n---\nname: b":                 "second YAML document",
		"trusted_proxies: [proxy]":              "trusted_proxies[0]",
		"clients: [{id: a, first_party: ja}]":   "clients[0].first_party",
		"mongo: {url: 'mongodb://db'}":          "master_key is required",
		"tls: {cert_file: a}":                   "set both or neither",
		"master_key: hidden":                    "master_key needs 32 characters",
		"postgres: {url: 'postgres://db'}":      "master_key is required with postgres.url",
		"postgres: {url: 'password=hidden'}":    "postgres.url must start with",
		"{postgres: {url: x}, mongo: {url: x}}": "are both set",
		"mongo: {url: 'user:hidden@db'}":        "mongo.url must start with",
		"clients: [{secret: [hidden]}]":         "clients[0].secret takes a single value",
	} {
		_, err := parse(yaml)
		require.ErrorContains(t, err, want, yaml)
		assert.NotContains(t, err.Error(), "hidden")
	}
}

func TestVariablesOverrideTheFile(t *testing.T) {
	t.Parallel()
	secretFile := filepath.Join(t.TempDir(), "secret")
	require.NoError(t, os.WriteFile(secretFile, []byte("\uFEFFredis://cache\r\n"), 0o600))
	settings, err := parse("name: File\ndata_dir: state\ntokens: {access_ttl: 1m}\nclients: [{id: a, secret_file: "+secretFile+"}]",
		"TOLLGATE_TOKENS_ACCESS_TTL=1d12h", "TOLLGATE_NAME=", "TOLLGATE_REDIS_URL_FILE="+secretFile,
		"TOLLGATE_TRUSTED_PROXIES=10.0.0.0/8, ::1", "TOLLGATE_LISTEN=:9000", "TOLLGATE_PORT=tcp://10.0.0.1:80")
	require.NoError(t, err)
	assert.Equal(t, 36*time.Hour, settings.Tokens.AccessTTL)
	assert.Equal(t, "File", settings.Name)
	assert.Equal(t, filepath.Join("etc", "state"), settings.DataDir)
	assert.Equal(t, "redis://cache", settings.Redis.URL)
	assert.Equal(t, "redis://cache", settings.Clients[0].Secret)
	assert.Equal(t, "http://127.0.0.1:9000", settings.Issuer)
	assert.Equal(t, "[10.0.0.0/8 ::1/128]", fmt.Sprint(settings.TrustedProxies))

	for variables, want := range map[string]string{
		"TOLLGATE_REDIS_URI=x":                           "did you mean TOLLGATE_REDIS_URL?",
		"TOLLGATE_TOKENS_CODE_TTL=soon":                  "TOLLGATE_TOKENS_CODE_TTL: tokens.code_ttl",
		"TOLLGATE_MASTER_KEY_FILE=no-such-file":          "TOLLGATE_MASTER_KEY_FILE: cannot be read",
		"TOLLGATE_REDIS_URL=x TOLLGATE_REDIS_URL_FILE=y": "both set",
	} {
		_, err := parse("", strings.Fields(variables)...)
		assert.ErrorContains(t, err, want)
	}
}

func TestFilesFromWindowsReadAlike(t *testing.T) {
	t.Parallel()
	const text = "\uFEFFname: Café\r\nlisten: 127.0.0.1:9000\r\n"
	for _, content := range []string{text, asUTF16(text[len("\uFEFF"):])} {
		settings, err := parse(content)
		require.NoError(t, err)
		assert.Equal(t, "Café", settings.Name)
		assert.Equal(t, "127.0.0.1:9000", settings.Listen)
	}
}
