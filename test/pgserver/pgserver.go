// Package pgserver runs throwaway PostgreSQL servers on loopback, for tests and benchmarks.
package pgserver

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const patience = 2 * time.Minute

// Server is a PostgreSQL with a folder of its own. Its user tollgate is a superuser, and needs no password.
type Server struct {
	// URL and Addr (host:port) stay the same across restarts.
	URL, Addr string

	dir     string
	process *exec.Cmd
	exited  chan struct{}
}

// Programs returns the folder that has initdb and the server, or "" if there is none.
func Programs() string {
	if path, err := exec.LookPath("initdb"); err == nil {
		if path, err = filepath.EvalSymlinks(path); err == nil {
			return filepath.Dir(path)
		}
	}
	if found, _ := filepath.Glob("/usr/lib/postgresql/[1-9][0-9]/bin/initdb"); len(found) > 0 {
		return filepath.Dir(found[len(found)-1])
	}
	return ""
}

// Start runs a new server, with PostgreSQL's defaults but for the given lines of postgresql.conf. Close it when done.
func Start(settings ...string) (*Server, error) {
	s, err := New()
	if err != nil {
		return nil, err
	}
	if err := s.initialize(settings); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// New returns a server that has no data yet, and does not run until it is told to Follow another.
func New() (*Server, error) {
	if Programs() == "" {
		return nil, errors.New("PostgreSQL's initdb is neither on PATH nor in /usr/lib/postgresql")
	}
	address, err := reserveAddress()
	if err != nil {
		return nil, fmt.Errorf("reserve a port: %w", err)
	}
	dir, err := ownedFolder()
	if err != nil {
		return nil, fmt.Errorf("make a folder for PostgreSQL: %w", err)
	}
	return &Server{URL: URL(address), Addr: address, dir: dir}, nil
}

// URL names the database of whichever of these servers is the primary.
func URL(addresses ...string) string {
	return "postgres://tollgate@" + strings.Join(addresses, ",") + "/postgres?sslmode=disable"
}

// reserveAddress leaves a closed connection on the port, so that for a minute Linux gives it to no one who asks for just any.
func reserveAddress() (string, error) {
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	defer func() { _ = listener.Close() }()
	caller, err := new(net.Dialer).DialContext(context.Background(), "tcp", listener.Addr().String())
	if err != nil {
		return "", err
	}
	defer func() { _ = caller.Close() }()
	accepted, err := listener.Accept()
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), accepted.Close()
}

func (s *Server) data(file ...string) string {
	return filepath.Join(s.dir, "data", filepath.Join(file...))
}

func (s *Server) initialize(settings []string) error {
	if err := s.run("initdb", "-D", s.data(), "-U", "tollgate", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"); err != nil {
		return err
	}
	// No file outlives the folder, even after a kill.
	config := "listen_addresses = '127.0.0.1'\nunix_socket_directories = ''\ndynamic_shared_memory_type = mmap\n" + strings.Join(settings, "\n") + "\n"
	if err := os.WriteFile(s.data("postgresql.conf"), []byte(config), 0o600); err != nil {
		return fmt.Errorf("configure PostgreSQL: %w", err)
	}
	return s.Restart()
}

func (s *Server) run(program string, args ...string) error {
	if output, err := command(s.dir, filepath.Join(Programs(), program), args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}

// Restart runs a server that has been stopped or killed, and waits until it answers.
func (s *Server) Restart() error {
	_, port, _ := net.SplitHostPort(s.Addr)
	for began := time.Now(); time.Since(began) < patience; time.Sleep(20 * time.Millisecond) {
		// It refuses to start while processes of its last run are left.
		if !s.running() {
			var err error
			if s.process, s.exited, err = launch(s.dir, filepath.Join(Programs(), "postgres"), "-D", s.data(), "-p", port); err != nil {
				return err
			}
		}
		if _, err := s.Query("SELECT 1"); err == nil {
			return nil
		}
	}
	return fmt.Errorf("PostgreSQL did not start:\n%s", s.Log())
}

// launch appends the program's output to the file log in dir.
func launch(dir, program string, args ...string) (*exec.Cmd, chan struct{}, error) {
	log, err := os.OpenFile(filepath.Join(dir, "log"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600) //nolint:gosec // our own folder
	if err != nil {
		return nil, nil, fmt.Errorf("open a log: %w", err)
	}
	defer log.Close() //nolint:errcheck // the process has its own handle
	process, exited := command(dir, program, args...), make(chan struct{})
	process.Stdout, process.Stderr = log, log
	if err := process.Start(); err != nil {
		return nil, nil, fmt.Errorf("start %s: %w", program, err)
	}
	go func() {
		_ = process.Wait() // the log says why
		close(exited)
	}()
	return process, exited, nil
}

func (s *Server) running() bool {
	select {
	case <-s.exited:
		return false
	default:
		return s.process != nil
	}
}

// Query runs SQL, and returns the first value of the last statement, if it has any.
func (s *Server) Query(sql string) (string, error) { return Query(s.URL, sql) }

// Query is Server.Query for any URL.
func Query(url, sql string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	conn, err := pgconn.Connect(ctx, url)
	if err != nil {
		return "", err
	}
	defer func() { _ = conn.Close(ctx) }()
	results, err := conn.Exec(ctx, sql).ReadAll()
	if err != nil || len(results) == 0 || len(results[len(results)-1].Rows) == 0 {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}

// Follow throws the server's data away, copies the data and settings of the server at source, and runs as a standby of that at upstream.
func (s *Server) Follow(source, upstream string) error {
	s.Stop()
	// The folder itself stays, by which the server finds and frees the shared memory that a kill has left.
	entries, _ := os.ReadDir(s.data()) // there may be none
	for _, entry := range entries {
		if err := os.RemoveAll(s.data(entry.Name())); err != nil {
			return fmt.Errorf("remove old data: %w", err)
		}
	}
	// Streamed WAL would count as a synchronous standby's.
	if err := s.run("pg_basebackup", "-d", URL(source), "-D", s.data(), "-R", "--checkpoint=fast", "--wal-method=fetch", "--no-sync", "--no-manifest"); err != nil {
		return err
	}
	if err := os.WriteFile(s.data("postgresql.auto.conf"), []byte("primary_conninfo = '"+URL(upstream)+"'\n"), 0o600); err != nil {
		return fmt.Errorf("configure the standby: %w", err)
	}
	return s.Restart()
}

// Promote makes a standby a primary.
func (s *Server) Promote() error {
	const promote = "SELECT CASE WHEN pg_is_in_recovery() THEN pg_promote(true, 100) ELSE true END"
	promoted, err := s.Query(promote)
	// The log that it has yet to replay may cancel the very query that waits for that.
	for tries := 1; err != nil && tries < 10; tries++ {
		promoted, err = s.Query(promote)
	}
	if err == nil && promoted != "t" {
		return fmt.Errorf("the standby was not promoted:\n%s", s.Log())
	}
	return err
}

// PID returns the ID of the process whose children all the server's others are.
func (s *Server) PID() int { return s.process.Process.Pid }

// Log returns the end of what the server has written, over all its starts.
func (s *Server) Log() string { return endOfLog(s.dir) }

func endOfLog(dir string) string {
	data, _ := os.ReadFile(filepath.Join(dir, "log")) //nolint:gosec // our own folder, and empty until the first start
	return string(data[max(0, len(data)-3000):])
}

// Stop ends the server at once and without a checkpoint, so that its next start is a recovery.
func (s *Server) Stop() {
	if s.running() {
		s.Thaw()
		if s.process.Process.Signal(syscall.SIGQUIT) != nil {
			_ = s.process.Process.Kill() // it may have exited already
		}
		<-s.exited
	}
}

// Close stops the server and removes its folder.
func (s *Server) Close() error {
	s.Stop()
	return os.RemoveAll(s.dir)
}

// children works on Linux. Elsewhere they outlive a kill by a moment, and are not frozen.
func (s *Server) children() (pids []int) {
	list, _ := os.ReadFile(fmt.Sprintf("/proc/%[1]d/task/%[1]d/children", s.PID()))
	for field := range strings.FieldsSeq(string(list)) {
		if pid, err := strconv.Atoi(field); err == nil {
			pids = append(pids, pid)
		}
	}
	return pids
}
