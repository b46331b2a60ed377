//go:build unix

package start

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

const (
	module = "github.com/tollgate-id/tollgate"
	tag    = "v1.2.3"
)

// newcomer has a clone of the working tree as it stands, Go with its caches, and no network.
type newcomer struct {
	origin, clone, moduleCache string
	env                        []string
}

// TestFromAClone takes its ways one after another, so that each finds what the last has compiled.
func TestFromAClone(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"git", "make", "curl", "jq", "caddy"} {
		_, err := exec.LookPath(command)
		services.Need(t, command, err == nil)
	}
	n := arrive(t)
	t.Run("make dist", n.unpackArchive)
	t.Run("go install", n.installFromGit)
	for _, page := range []string{"README.md", "docs/integration.md"} {
		t.Run(page, func(t *testing.T) { n.paste(t, page) })
	}
}

func arrive(t *testing.T) newcomer {
	home := t.TempDir()
	caches := strings.Split(newcomer{clone: harness.Root(), env: os.Environ()}.run(t, "go", "env", "GOCACHE", "GOMODCACHE", "GOFLAGS"), "\n")
	n := newcomer{origin: filepath.Join(home, "origin.git"), clone: home, moduleCache: caches[1], env: []string{
		"HOME=" + home, "PATH=" + os.Getenv("PATH"), "TMPDIR=" + t.TempDir(), "GOPROXY=off", "GOSUMDB=off", "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_NOSYSTEM=1",
		// With the flags of a release, every build here shares the cache of make build.
		"GOCACHE=" + caches[0], "GOMODCACHE=" + caches[1], "GOFLAGS=" + strings.TrimSpace(caches[2]+" -trimpath"), "CGO_ENABLED=0",
	}}
	n.run(t, "git", "init", "--quiet", "--bare", n.origin)
	for _, args := range [][]string{{"add", "--all"}, {"commit", "--quiet", "--message", "The working tree"}, {"tag", tag}} {
		n.run(t, append([]string{"git", "-C", harness.Root(), "--git-dir", n.origin, "--work-tree", ".", "-c", "user.name=Test", "-c", "user.email=test@example.com"}, args...)...)
	}
	n.run(t, "git", "clone", "--quiet", n.origin, "tollgate")
	n.clone = filepath.Join(home, "tollgate")
	return n
}

func (n newcomer) command(t *testing.T, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), args[0], args[1:]...) //nolint:gosec // our own commands
	command.Dir, command.Env = n.clone, n.env
	return command
}

func (n newcomer) run(t *testing.T, args ...string) string {
	t.Helper()
	output, err := n.command(t, args...).CombinedOutput()
	require.NoError(t, err, "%s\n%s", args, output)
	return string(output)
}

func (n newcomer) unpackArchive(t *testing.T) {
	n.run(t, "make", "dist", "PLATFORMS="+runtime.GOOS+"/"+runtime.GOARCH)
	name := fmt.Sprintf("tollgate_%s_%s_%s", tag, runtime.GOOS, runtime.GOARCH)
	archive, checksums := filepath.Join(n.clone, "dist", name+".tar.gz"), filepath.Join(n.clone, "dist", "checksums.txt")
	want := fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256([]byte(read(t, archive))), name)
	assert.Equal(t, want, read(t, checksums))

	refusal, err := n.command(t, "make", "dist", "PLATFORMS=macos/arm64").CombinedOutput()
	require.Error(t, err)
	assert.Contains(t, string(refusal), "Go has no platform 'macos/arm64'")
	assert.Equal(t, want, read(t, checksums), "a failure leaves the archives")

	here := newFolder(t)
	n.run(t, "tar", "-C", here.path, "-xzf", archive)
	for _, file := range []string{"LICENSE", "docs/configuration.md", "licences/github.com/ory/fosite/LICENSE"} {
		assert.FileExists(t, filepath.Join(here.path, name, file))
	}
	here.binary = filepath.Join(here.path, name, "tollgate")
	assert.Equal(t, "tollgate version "+tag+"\n", here.run(t, "version").stdout)
	sell(t, here)
}

func (n newcomer) installFromGit(t *testing.T) {
	here := newFolder(t)
	n.run(t, "git", "config", "--global", "url.file://"+n.origin+".insteadOf", "https://"+module)
	// A module cache of its own keeps the made-up version out of the real one, which stands in for the proxy.
	n.clone, n.env = here.path, append([]string{}, n.env...)
	n.env = append(n.env, "GOMODCACHE="+t.TempDir(), "GOPROXY=file://"+filepath.Join(n.moduleCache, "cache", "download"), "GOPRIVATE="+module, "GOBIN="+here.path)
	n.run(t, "go", "install", "-modcacherw", module+"/cmd/tollgate@latest")
	here.binary = filepath.Join(here.path, "tollgate")
	assert.Equal(t, "tollgate version "+tag+"\n", here.run(t, "--version").stdout)
	sell(t, here)
}
