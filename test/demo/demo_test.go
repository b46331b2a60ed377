package main

import (
	"bufio"
	"context"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

// welcome is all that the launcher prints when it starts. What needs a browser is tested in test/browser.
type welcome string

func TestDemo(t *testing.T) {
	printed := launch(t)
	t.Run("a key is used, spent and limited", func(t *testing.T) {
		assert.Regexp(t, `Bearer tg_.*\n\n`+
			` +call 1 +200 +Hotel Echo .*\(11 characters left\)\n`+
			` +call 2 +200 +Hotel Echo .*\(0 characters left\)\n`+
			` +calls 3-10 +402 +QUOTA_EXCEEDED.*\n`+
			` +call 11 +429 +RATE_LIMITED`, string(printed))
	})
	t.Run("the API wants a credential", func(t *testing.T) {
		reply, err := harness.Send(t.Context(), harness.Request{URL: printed.value(t, "API") + "/v1/spell", Body: []byte("not JSON")})
		require.NoError(t, err)
		assert.Equal(t, "TOKEN_MISSING", reply.JSON(t, http.StatusUnauthorized).Text("code"))
	})
}

func launch(t *testing.T) welcome {
	folder := filepath.Join(harness.Root(), ".cache", "demo")
	for _, program := range []string{"examples/dashboard", "examples/speech-api", "test/demo"} {
		build := exec.CommandContext(t.Context(), "go", "build", "-o", folder+"/") //nolint:gosec // fixed arguments
		build.Dir = filepath.Join(harness.Root(), program)
		output, err := build.CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	launcher := exec.CommandContext(ctx, filepath.Join(folder, "demo"), "-tollgate", harness.Binary(t), "-port", "0") //nolint:gosec // our own program
	launcher.Stderr = t.Output()
	launcher.Cancel = func() error { return launcher.Process.Signal(os.Interrupt) }
	stdout, err := launcher.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, launcher.Start())
	t.Cleanup(func() { _ = launcher.Wait() }) // the test's context has interrupted it
	var printed strings.Builder
	for lines := bufio.NewScanner(stdout); lines.Scan() && !strings.HasPrefix(lines.Text(), "Ctrl-C"); {
		printed.WriteString(lines.Text() + "\n")
	}
	return welcome(printed.String())
}

func (w welcome) value(t *testing.T, label string) string {
	t.Helper()
	found := regexp.MustCompile(`(?m)^  ` + label + ` +(.+)$`).FindStringSubmatch(string(w))
	require.NotNil(t, found, "no %s in: %s", label, w)
	return found[1]
}
