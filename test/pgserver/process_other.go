//go:build !unix

package pgserver

import (
	"context"
	"os"
	"os/exec"
)

func ownedFolder() (string, error) { return os.MkdirTemp("", "tollgate-postgres-") }

func command(dir, program string, args ...string) *exec.Cmd {
	process := exec.CommandContext(context.Background(), program, args...)
	process.Dir = dir
	return process
}

// Freeze stops the server, because this system cannot suspend a process.
func (s *Server) Freeze() { s.Stop() }

// Thaw does nothing.
func (s *Server) Thaw() {}

// Kill is Stop.
func (s *Server) Kill() { s.Stop() }
