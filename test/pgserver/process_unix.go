//go:build unix

package pgserver

import (
	"context"
	"os"
	"os/exec"
	"syscall"
)

// nobody runs the programs in place of root, which they refuse to be.
const nobody = 65534

func ownedFolder() (string, error) {
	parent := ""
	if os.Geteuid() == 0 {
		parent = "/tmp" // root's TMPDIR may be closed to others
	}
	dir, err := os.MkdirTemp(parent, "tollgate-postgres-")
	if err == nil && os.Geteuid() == 0 {
		err = os.Chown(dir, nobody, nobody)
	}
	return dir, err
}

func command(dir, program string, args ...string) *exec.Cmd {
	process := exec.CommandContext(context.Background(), program, args...) //nolint:gosec // our own arguments
	process.Dir, process.Env = dir, []string{"LC_ALL=C", "HOME=" + dir, "PATH=" + os.Getenv("PATH")}
	if os.Geteuid() == 0 {
		process.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	return process
}

// Freeze suspends all the server's processes: connections stay open, and nothing answers.
func (s *Server) Freeze() {
	_ = syscall.Kill(s.PID(), syscall.SIGSTOP)
	s.signalChildren(syscall.SIGSTOP)
}

// Thaw lets a frozen server carry on.
func (s *Server) Thaw() {
	s.signalChildren(syscall.SIGCONT)
	_ = syscall.Kill(s.PID(), syscall.SIGCONT)
}

// Kill ends all the server's processes as kill -9 does.
func (s *Server) Kill() {
	if s.running() {
		s.Freeze()
		s.signalChildren(syscall.SIGKILL)
		_ = s.process.Process.Kill()
		<-s.exited
	}
}

func (s *Server) signalChildren(signal syscall.Signal) {
	for _, pid := range s.children() {
		_ = syscall.Kill(pid, signal) // it may have exited
	}
}
