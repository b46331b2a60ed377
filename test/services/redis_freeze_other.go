//go:build !unix

package services

// Freeze skips the test, because this system cannot suspend a process.
func (s *RedisServer) Freeze() { Missing(s.t, "Unix signals") }

// Thaw skips the test, as Freeze does.
func (s *RedisServer) Thaw() { Missing(s.t, "Unix signals") }
