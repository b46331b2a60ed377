// Package harness runs the built tollgate binary for tests, and talks to it as
// an operator, a browser and an OAuth client would.
package harness

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Root returns the repository's top folder.
func Root() string { return root }

// root is found from the folder that the test starts in, as -trimpath takes the source's path away.
var root = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "test", "harness")); err == nil {
			return dir
		}
	}
	panic("the tests must run inside the repository")
}()

var buildOnce = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("TOLLGATE_TEST_BINARY"); path != "" {
		return path, nil
	}
	// go build replaces the file in one step, and leaves it alone when it is up to date.
	path := filepath.Join(Root(), ".cache", "bin", "tollgate-plain")
	build := exec.CommandContext(context.Background(), "go", "build", "-o", path, "./cmd/tollgate") //nolint:gosec // fixed arguments
	build.Dir = Root()
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("build tollgate: %w\n%s", err, output)
	}
	return path, nil
})

// Binary returns TOLLGATE_TEST_BINARY, or else builds the server.
func Binary(t testing.TB) string {
	t.Helper()
	path, err := buildOnce()
	require.NoError(t, err)
	// Go's test cache knows only the files that the test itself looks at.
	_, err = os.Stat(path)
	require.NoError(t, err)
	return path
}
