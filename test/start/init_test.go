package start

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/test/harness"
)

// sell is the main job, from nothing: a key is charged through the client and the gate that init made, until the quota is spent.
func sell(t *testing.T, here folder) {
	t.Helper()
	here.run(t, "init")
	here.env = append(here.env, "TOLLGATE_CONFIG=tollgate.yaml")
	server, _ := here.serve(t)
	here.run(t, "user", "add", "--email", "customer@example.com", "--password-stdin")
	var key struct{ Secret string }
	require.NoError(t, json.Unmarshal([]byte(here.run(t, "api-key", "add", "--user", "customer@example.com", "--json").stdout), &key))
	secret := func(name string) string { return strings.TrimSpace(read(t, filepath.Join(here.path, "secrets", name))) }

	decision := server.Do(t, harness.Request{
		URL: "/api/check", Basic: &harness.Client{ID: "my-api", Secret: secret("client.secret")},
		JSON: harness.Object{"credential": key.Secret, "scope": "api", "meter": "calls", "amount": 999},
	}).JSON(t, http.StatusOK)
	assert.EqualValues(t, 1, decision.Child("subscription").Child("remaining")["calls"])
	for _, status := range []int{http.StatusOK, http.StatusPaymentRequired} {
		assert.Equal(t, status, server.Do(t, harness.Request{URL: "/gate/api", Bearer: key.Secret, Header: http.Header{
			"Tollgate-Gate-Secret": {secret("gate.secret")}, "X-Forwarded-Method": {"GET"}, "X-Forwarded-Uri": {"/v1/anything"},
		}}).Status)
	}
	assert.Contains(t, server.Browser().Open(t, "/pricing").Text(), "Free", "the pages are inside the binary")
}

func TestInitIsReadyToSell(t *testing.T) {
	t.Parallel()
	here := newFolder(t)
	sell(t, here)
	assert.Regexp(t, `ok +gate api `, here.run(t, "doctor", "--config", "tollgate.yaml").stdout)
}

func TestInitKeepsSecretsInFiles(t *testing.T) {
	t.Parallel()
	here := newFolder(t)
	file := filepath.Join(here.path, "a new folder", "auth.yaml")
	ran := here.run(t, "init", "--config", file, "--id", "123", "--scope", "speech:read", "--meter", "null", "--audience", "https://api.example.com")
	assert.Contains(t, ran.stderr, "made a new store in "+filepath.Join(filepath.Dir(file), "data"))
	assert.Contains(t, ran.stdout, "export TOLLGATE_CONFIG='"+file+"'")

	settings, err := config.Load(file, nil)
	require.NoError(t, err)
	assert.Empty(t, settings.Warnings)
	assert.True(t, settings.API.Strict)
	client, gate := settings.Clients[0], settings.Gates[0]
	assert.Equal(t, []string{"123", "speech:read", "null", "https://api.example.com"}, []string{client.ID, gate.Routes[1].Scope, gate.Routes[1].Meter, gate.Audience})
	assert.NotEqual(t, client.Secret, gate.Secret)
	for path, secret := range map[string]string{client.SecretFile: client.Secret, gate.SecretFile: gate.Secret} {
		assert.NotContains(t, read(t, file)+ran.stdout+ran.stderr, secret)
		info, err := os.Stat(path)
		require.NoError(t, err)
		assert.EqualValues(t, 0o600, info.Mode().Perm())
	}

	suggested, err := config.Parse([]byte(regexp.MustCompile(`(?m)^# `).ReplaceAllString(read(t, file), "")), file, nil)
	require.NoError(t, err, "with every suggestion taken up")
	assert.Empty(t, suggested.Warnings)
	assert.Equal(t, "https://auth.example.com", suggested.Issuer)
}

func TestInitThatFailsChangesNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ existing, flags, cause string }{
		"a config":      {existing: "tollgate.yaml", cause: "tollgate.yaml already exists"},
		"a secret":      {existing: "secrets/gate.secret", cause: "gate.secret already exists"},
		"a bad ID":      {flags: "--id=a/b", cause: "A client ID has"},
		"a bad scope":   {flags: "--scope=admin", cause: "user_apps.scopes"},
		"a bad meter":   {flags: "--meter=", cause: "meter"},
		"a blocked way": {existing: "data", cause: "data_dir"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			here := newFolder(t)
			if c.existing != "" {
				here.write(t, c.existing, "# mine")
			}
			before, ran := here.files(t), here.try(t, strings.Fields("init "+c.flags)...)
			assert.Equal(t, 1, ran.status)
			assert.Contains(t, ran.stderr, c.cause)
			assert.Equal(t, before, here.files(t))
		})
	}
}

func TestInitKeepsThePlansOfAStoreThatExists(t *testing.T) {
	t.Parallel()
	here := newFolder(t)
	here.write(t, "plans.json", `{"defaultPlan": "mine", "plans": [{"id": "mine", "name": "Mine"}]}`)
	here.run(t, "plan", "save", "plans.json")
	ran := here.run(t, "init")
	assert.Contains(t, ran.stdout, "It keeps its plans")
	assert.Empty(t, ran.stderr)
	assert.Contains(t, here.run(t, "plan", "list").stdout, `Version 1. The default plan is "mine".`)
}
