// Package start tests a newcomer's first ten minutes: installing, init, the README's commands, and being in the wrong folder.
package start

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

// folder is somewhere outside the checkout, in which a person runs tollgate.
type folder struct {
	path, binary string
	env          []string
}

func newFolder(t *testing.T, env ...string) folder {
	t.Helper()
	path, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	return folder{path: path, binary: harness.Binary(t), env: append([]string{"GORACE=atexit_sleep_ms=0"}, env...)}
}

type result struct {
	stdout, stderr string
	status         int
}

func (f folder) command(t *testing.T, args ...string) *exec.Cmd {
	command := exec.CommandContext(t.Context(), f.binary, args...) //nolint:gosec // our own binary
	command.Dir, command.Env = f.path, f.env
	return command
}

// try gives the command a password on standard input, in case it wants one.
func (f folder) try(t *testing.T, args ...string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command := f.command(t, args...)
	command.Stdin, command.Stdout, command.Stderr = bytes.NewBufferString(password), &stdout, &stderr
	require.NoError(t, command.Start())
	_ = command.Wait() // the status tells
	return result{stdout.String(), stderr.String(), command.ProcessState.ExitCode()}
}

const password = "a password for the first day"

func (f folder) run(t *testing.T, args ...string) result {
	t.Helper()
	ran := f.try(t, args...)
	require.Zero(t, ran.status, ran.stderr)
	return ran
}

// serve runs the server until the test ends. It returns the file that has its standard error too.
func (f folder) serve(t *testing.T, args ...string) (server *harness.Server, log string) {
	t.Helper()
	address, command := fmt.Sprint("127.0.0.1:", services.FreePort(t)), f.command(t, append([]string{"serve"}, args...)...)
	file, err := os.CreateTemp(t.TempDir(), "log")
	require.NoError(t, err)
	command.Env, command.Stderr = append([]string{"TOLLGATE_LISTEN=" + address}, f.env...), file
	require.NoError(t, command.Start())
	t.Cleanup(func() {
		if _, _ = command.Wait(), file.Close(); t.Failed() { // the test's context has killed it
			t.Log(read(t, file.Name()))
		}
	})
	server = &harness.Server{Issuer: "http://" + address, URL: "http://" + address}
	server.AwaitReady(t)
	return server, file.Name()
}

// files has the content of each file, and "" for each folder.
func (f folder) files(t *testing.T) map[string]string {
	t.Helper()
	found := map[string]string{}
	require.NoError(t, fs.WalkDir(os.DirFS(f.path), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && name != "." {
			if found[name] = ""; !entry.IsDir() {
				found[name] = read(t, filepath.Join(f.path, name))
			}
		}
		return err
	}))
	return found
}

func (f folder) write(t *testing.T, name, content string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(f.path, name)), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(f.path, name), []byte(content), 0o600))
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path) //nolint:gosec // the test's own files
	require.NoError(t, err)
	return string(data)
}
