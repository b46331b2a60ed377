package pgserver

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// Bouncer is a PgBouncer in transaction mode, whose clients share three sessions.
type Bouncer struct {
	URL, Addr string

	dir     string
	process *exec.Cmd
	exited  chan struct{}
}

// BouncerProgram returns the path of pgbouncer, or "" if there is none.
func BouncerProgram() string {
	for _, name := range []string{"pgbouncer", "/usr/sbin/pgbouncer"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

// StartBouncer runs one in front of the server at address. Close it when done.
func StartBouncer(address string) (*Bouncer, error) {
	own, err := reserveAddress()
	if err != nil {
		return nil, fmt.Errorf("reserve a port: %w", err)
	}
	b := &Bouncer{URL: URL(own), Addr: own}
	if b.dir, err = ownedFolder(); err != nil {
		return nil, fmt.Errorf("make a folder for PgBouncer: %w", err)
	}
	if err := b.start(address); err != nil {
		return nil, errors.Join(err, b.Close())
	}
	return b, nil
}

func (b *Bouncer) start(address string) (err error) {
	host, port, _ := net.SplitHostPort(address)
	_, ownPort, _ := net.SplitHostPort(b.Addr)
	file := filepath.Join(b.dir, "pgbouncer.ini")
	config := fmt.Sprintf("[databases]\n* = host=%s port=%s user=tollgate\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = %s\n"+
		"unix_socket_dir =\nauth_type = any\npool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n", host, port, ownPort)
	if err := os.WriteFile(file, []byte(config), 0o644); err != nil { //nolint:gosec // it may run as another user
		return fmt.Errorf("configure PgBouncer: %w", err)
	}
	if b.process, b.exited, err = launch(b.dir, BouncerProgram(), file); err != nil {
		return err
	}
	for began := time.Now(); time.Since(began) < patience; time.Sleep(20 * time.Millisecond) {
		if _, err = Query(b.URL, "SELECT 1"); err == nil {
			return nil
		}
	}
	return fmt.Errorf("PgBouncer did not start: %w\n%s", err, endOfLog(b.dir))
}

// Close stops it and removes its folder.
func (b *Bouncer) Close() error {
	if b.process != nil {
		_ = b.process.Process.Kill() // it may have exited already
		<-b.exited
	}
	return os.RemoveAll(b.dir)
}
