package harness

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/services"
)

const startTimeout = time.Minute

// MasterKey is the master key of every server that is not on SQLite.
const MasterKey = "a master key that only tests ever use"

// Options describe a server. The zero value is SQLite with the standard clients.
type Options struct {
	// StoreURL, of PostgreSQL or MongoDB, and RedisURL choose the store and the cache.
	StoreURL, RedisURL string
	// Host is that of the issuer, 127.0.0.1 if empty. Path is the issuer's path.
	Host, Path string
	// Config is more top-level YAML, and Clients more entries for the clients list.
	Config, Clients string
	// Env is more variables, as NAME=value.
	Env []string
}

// EachBackend runs test in parallel on SQLite, and on services.Store with Redis.
func EachBackend(t *testing.T, test func(t *testing.T, options Options)) {
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		test(t, Options{})
	})
	t.Run(services.StoreName(t)+"+redis", func(t *testing.T) {
		t.Parallel()
		test(t, Options{StoreURL: services.Store(t), RedisURL: services.Redis(t).URL})
	})
}

// Server is one tollgate process. It may be shared by parallel subtests, so its methods take their own t.
type Server struct {
	// Issuer is the same for all nodes. URL reaches this node, and ends with the issuer's path.
	Issuer, URL string
	// Dir holds tollgate.yaml and the data folder.
	Dir string
	// Env is read at each start and by each command.
	Env []string
	// Program, if set, is run in place of Binary.
	Program string

	path    string
	logFile string
	process *exec.Cmd
	exited  chan struct{}
}

// Start runs a server until the test ends. The test fails if the server reported a data race or a panic.
func Start(t testing.TB, options Options) *Server {
	t.Helper()
	server := New(t, options)
	server.Start(t)
	return server
}

// New writes a server's config without starting it.
func New(t testing.TB, options Options) *Server {
	t.Helper()
	server := newNode(t, &Server{Dir: t.TempDir(), Env: options.Env, path: options.Path})
	server.Issuer = server.URL
	if options.Host != "" {
		server.Issuer = strings.Replace(server.URL, "127.0.0.1", options.Host, 1)
		server.URL = server.Issuer
	}
	// Loopback is a trusted proxy, so that each Browser can have an address, and rate limits, of its own.
	config := fmt.Sprintf("issuer: %s\ntrusted_proxies: [127.0.0.1]\n", server.Issuer)
	if options.StoreURL != "" {
		store := "postgres"
		if strings.HasPrefix(options.StoreURL, "mongodb") {
			store = "mongo"
		}
		config += fmt.Sprintf("master_key: %s\n%s: {url: %q}\n", MasterKey, store, options.StoreURL)
	}
	if options.RedisURL != "" {
		config += fmt.Sprintf("redis: {url: %q}\n", options.RedisURL)
	}
	config += options.Config + "\nclients:\n" + standardClients + options.Clients
	require.NoError(t, os.WriteFile(server.ConfigFile(), []byte(config), 0o600))
	return server
}

// Node returns another process, not yet started, with this one's config and more variables.
func (s *Server) Node(t testing.TB, env ...string) *Server {
	t.Helper()
	return newNode(t, &Server{Issuer: s.Issuer, Dir: s.Dir, Env: slices.Concat(s.Env, env), path: s.path})
}

func newNode(t testing.TB, server *Server) *Server {
	listen := fmt.Sprintf("127.0.0.1:%d", services.FreePort(t))
	server.URL = "http://" + listen + server.path
	server.Env = append(slices.Clone(server.Env), "TOLLGATE_LISTEN="+listen)
	server.logFile = filepath.Join(t.TempDir(), "log")
	t.Cleanup(func() {
		server.Kill()
		logs := server.Logs()
		if strings.Contains(logs, "DATA RACE") || strings.Contains(logs, "panic") {
			t.Error("the server reported a data race or a panic")
		}
		if t.Failed() {
			t.Logf("end of the log of %s:\n%s", server.URL, logs[max(0, len(logs)-6000):])
		}
	})
	return server
}

// ConfigFile returns the path of the config.
func (s *Server) ConfigFile() string { return filepath.Join(s.Dir, "tollgate.yaml") }

// DataDir returns the path of the data folder.
func (s *Server) DataDir() string { return filepath.Join(s.Dir, "data") }

// Command returns a tollgate command with this server's config and variables.
func (s *Server) Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	command := exec.CommandContext(context.Background(), cmp.Or(s.Program, Binary(t)), append(slices.Clone(args), "--config", s.ConfigFile())...) //nolint:gosec // our own binary
	command.Dir = s.Dir
	command.Env = append([]string{"GORACE=atexit_sleep_ms=0"}, s.Env...)
	return command
}

// Try runs a command to its end. Its error includes what the command wrote to standard error.
func (s *Server) Try(t testing.TB, stdin string, args ...string) (stdout string, err error) {
	t.Helper()
	command := s.Command(t, args...)
	var out, stderr bytes.Buffer
	command.Stdin, command.Stdout, command.Stderr = strings.NewReader(stdin), &out, &stderr
	require.NoError(t, command.Start())
	overdue := time.AfterFunc(3*startTimeout, func() { _ = command.Process.Kill() })
	defer overdue.Stop()
	if err := command.Wait(); err != nil {
		return out.String(), fmt.Errorf("%w: %s", err, &stderr)
	}
	return out.String(), nil
}

// Run is Try for a command that must succeed.
func (s *Server) Run(t testing.TB, stdin string, args ...string) string {
	t.Helper()
	stdout, err := s.Try(t, stdin, args...)
	require.NoError(t, err)
	return stdout
}

// Start runs the process and waits until it is ready.
func (s *Server) Start(t testing.TB) {
	t.Helper()
	s.Launch(t)
	s.AwaitReady(t)
}

// Launch runs the process without waiting for it.
func (s *Server) Launch(t testing.TB) {
	t.Helper()
	log, err := os.OpenFile(s.logFile, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	require.NoError(t, err)
	defer log.Close() //nolint:errcheck // the process has its own handle
	process, exited := s.Command(t, "serve"), make(chan struct{})
	process.Stdout, process.Stderr = log, log
	require.NoError(t, process.Start())
	go func() {
		_ = process.Wait() // Stop looks at ProcessState
		close(exited)
	}()
	s.process, s.exited = process, exited
}

// AwaitReady waits until /readyz answers 200.
func (s *Server) AwaitReady(t testing.TB) {
	t.Helper()
	for deadline := time.After(startTimeout); ; {
		if reply, err := Send(t.Context(), Request{URL: s.URL + "/readyz"}); err == nil && reply.Status == http.StatusOK {
			return
		}
		select {
		case <-s.exited:
			t.Fatalf("the server exited while starting:\n%s", s.Logs())
		case <-deadline:
			t.Fatal("the server did not become ready")
		case <-time.After(25 * time.Millisecond):
		}
	}
}

// Stop sends SIGTERM, and requires a clean exit.
func (s *Server) Stop(t testing.TB) {
	t.Helper()
	require.NoError(t, s.process.Process.Signal(syscall.SIGTERM))
	select {
	case <-s.exited:
		require.True(t, s.process.ProcessState.Success(), "exit after SIGTERM: %s", s.process.ProcessState)
	case <-time.After(startTimeout):
		t.Fatal("the server did not stop")
	}
}

// Kill ends the process as kill -9 does.
func (s *Server) Kill() {
	if s.process != nil {
		_ = s.process.Process.Kill() // it may have exited already
		<-s.exited
	}
}

// Exited reports whether the process that was last launched has ended.
func (s *Server) Exited() bool {
	select {
	case <-s.exited:
		return true
	default:
		return false
	}
}

// PID returns the ID of the running process.
func (s *Server) PID() int { return s.process.Process.Pid }

// Logs returns all that the process has written, over all its starts.
func (s *Server) Logs() string {
	data, _ := os.ReadFile(s.logFile) // empty until the first start
	return string(data)
}
