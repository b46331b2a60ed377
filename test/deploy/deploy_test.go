// Package deploy checks the Dockerfile, compose.yaml and the manual's config against the code. It runs no container.
package deploy

import (
	"cmp"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/test/harness"
)

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(harness.Root(), name)) //nolint:gosec // the repository's own files
	require.NoError(t, err)
	return string(data)
}

// lines returns the first group of each line of a file that matches pattern.
func lines(t *testing.T, name, pattern string) []string {
	t.Helper()
	var found []string
	for _, match := range regexp.MustCompile("(?m)^"+pattern+"$").FindAllStringSubmatch(read(t, name), -1) {
		found = append(found, match[1])
	}
	require.NotEmpty(t, found, "%s has no line like %s", name, pattern)
	return found
}

func TestImageBuildsWithTheModulesGo(t *testing.T) {
	assert.Equal(t, lines(t, "go.mod", `go (\S+)`), lines(t, "Dockerfile", `FROM .*golang:(\S+) AS build`))
}

func TestImageListensOnItsPortAndWritesToItsVolume(t *testing.T) {
	settings, err := config.Load("", lines(t, "Dockerfile", `ENV (.+)`))
	require.NoError(t, err)
	assert.Equal(t, ":"+lines(t, "Dockerfile", `EXPOSE (\d+)`)[0], settings.Listen)
	assert.Equal(t, lines(t, "Dockerfile", `VOLUME (.+)`)[0], settings.DataDir)
}

type service struct {
	Image       string
	Environment map[string]string
	Ports       []string
	DependsOn   map[string]struct{ Condition string } `yaml:"depends_on"`
}

var composeFiles = []string{"compose.yaml", "compose.postgres.yaml"}

func composeServices(t *testing.T, name string) map[string]service {
	t.Helper()
	var file struct{ Services map[string]service }
	require.NoError(t, yaml.Unmarshal([]byte(read(t, name)), &file))
	return file.Services
}

// composeSettings loads the config as the container would if the operator set only the required variables.
func composeSettings(t *testing.T, file string) *config.Config {
	t.Helper()
	environ := lines(t, "Dockerfile", `ENV (.+)`)
	for name, value := range composeServices(t, file)["tollgate"].Environment {
		environ = append(environ, name+"="+os.Expand(value, func(reference string) string {
			if strings.HasPrefix(reference, "TOLLGATE_MASTER_KEY:?") {
				return harness.MasterKey
			}
			_, fallback, _ := strings.Cut(reference, ":-")
			return fallback
		}))
	}
	settings, err := config.Load("", environ)
	require.NoError(t, err)
	return settings
}

func TestComposeTakesTheMasterKeyFromTheOperator(t *testing.T) {
	for _, file := range composeFiles {
		assert.Equal(t, harness.MasterKey, composeSettings(t, file).MasterKey)
	}
}

func TestComposeWaitsForTheStoresThatItNames(t *testing.T) {
	for _, file := range composeFiles {
		settings := composeSettings(t, file)
		for _, store := range []config.Database{cmp.Or(settings.Postgres, settings.Mongo), settings.Redis} {
			address, err := url.Parse(store.URL)
			require.NoError(t, err)
			assert.Equal(t, "service_healthy", composeServices(t, file)["tollgate"].DependsOn[address.Hostname()].Condition, store.URL)
		}
	}
}

func TestComposePublishesOnlyTheIssuerOnLoopback(t *testing.T) {
	for _, file := range composeFiles {
		settings := composeSettings(t, file)
		issuer, err := url.Parse(settings.Issuer)
		require.NoError(t, err)
		assert.True(t, config.IsLoopback(issuer.Hostname()))

		var published []string
		for _, service := range composeServices(t, file) {
			published = append(published, service.Ports...)
		}
		assert.Equal(t, []string{issuer.Host + settings.Listen}, published)
	}
}
