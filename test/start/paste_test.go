//go:build unix

package start

import (
	"fmt"
	"maps"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
	"github.com/tollgate-id/tollgate/test/services"
)

const (
	usualAddress = "127.0.0.1:8080"
	// testCommand would run this test again.
	testCommand = "make test\n"
	endOfBlock  = "-- the end of a block --"
)

// paste runs a page's sh blocks in order, in one fresh shell in the clone. Only their ports are changed, to free ones.
// A text block right after one is what it must print, with … for anything.
func (n newcomer) paste(t *testing.T, page string) {
	addresses := map[string]string{}
	free := func(address string) string {
		if addresses[address] == "" {
			addresses[address] = fmt.Sprint("127.0.0.1:", services.FreePort(t))
		}
		return addresses[address]
	}
	n.env = slices.Concat(n.env, []string{"TOLLGATE_LISTEN=" + free(usualAddress)})
	text := regexp.MustCompile(`127\.0\.0\.1:\d+`).ReplaceAllStringFunc(read(t, filepath.Join(harness.Root(), page)), free)

	var script string
	var promises []string
	blocks := regexp.MustCompile("(?s)```sh\n(.*?)```(?:\\s*```text\n(.*?)```)?").FindAllStringSubmatch(text, -1)
	for _, block := range blocks {
		assert.NotRegexp(t, `(?m)(^|\s)#`, block[1], "zsh, as macOS has it, takes a pasted comment for arguments")
		switch {
		case block[1] == testCommand:
		case strings.HasSuffix(block[1], " serve\n"):
			require.Empty(t, script, "a server in the foreground comes before all else")
			n.serveUntilInterrupted(t, block[1], free(usualAddress))
		default:
			script, promises = script+block[1]+"echo '"+endOfBlock+"'\n", append(promises, block[2])
		}
	}
	shell := n.startShell(t, `curl() { command curl --fail-with-body "$@"; }`+"\n"+script)
	require.NoError(t, shell.Wait(), shell.output(t))
	require.NotEmpty(t, strings.Join(promises, ""))
	printed := strings.Split(shell.output(t), endOfBlock)
	for i, promise := range promises {
		pattern := strings.NewReplacer("…", ".*", "\n", `(?s:.*)`).Replace(regexp.QuoteMeta(promise))
		assert.Regexp(t, pattern, printed[i])
	}
	awaitClosed(t, slices.Collect(maps.Values(addresses))...)
}

func (n newcomer) serveUntilInterrupted(t *testing.T, command, address string) {
	shell := n.startShell(t, command)
	exited := make(chan error, 1)
	go func() { exited <- shell.Wait() }()
	for !strings.Contains(shell.output(t), "/setup?token=") {
		select {
		case err := <-exited:
			t.Fatalf("%s ended with %v:\n%s", command, err, shell.output(t))
		case <-time.After(50 * time.Millisecond):
		}
	}
	link := regexp.MustCompile(`http://` + address + `/setup\?token=[\w-]+`).FindString(shell.output(t))
	reply, err := harness.Send(t.Context(), harness.Request{URL: link})
	require.NoError(t, err)
	assert.Equal(t, http.StatusOK, reply.Status)
	require.NoError(t, shell.signal(syscall.SIGINT))
	t.Log("after Ctrl-C:", <-exited)
	awaitClosed(t, address)
}

func awaitClosed(t *testing.T, addresses ...string) {
	t.Helper()
	for _, address := range addresses {
		require.Eventually(t, func() bool {
			connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", address)
			return err != nil || connection.Close() != nil
		}, time.Minute, 50*time.Millisecond, "the page leaves a server running")
	}
}

// shell leads a process group, as at a terminal, so that nothing that it starts outlives the test.
type shell struct {
	*exec.Cmd
	log string
}

func (n newcomer) startShell(t *testing.T, script string) shell {
	log, err := os.CreateTemp(t.TempDir(), "output")
	require.NoError(t, err)
	defer log.Close() //nolint:errcheck // the process has its own handle
	s := shell{Cmd: n.command(t, "bash", "-euo", "pipefail", "-c", script), log: log.Name()}
	s.Stdout, s.Stderr, s.SysProcAttr = log, log, &syscall.SysProcAttr{Setpgid: true}
	require.NoError(t, s.Start())
	t.Cleanup(func() { _ = s.signal(syscall.SIGKILL) }) // it has mostly ended
	return s
}

func (s shell) signal(signal syscall.Signal) error { return syscall.Kill(-s.Process.Pid, signal) }

func (s shell) output(t *testing.T) string { return read(t, s.log) }
