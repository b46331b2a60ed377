package main

import (
	"time"

	"github.com/spf13/cobra"
)

// progress tells of long work on standard error, a line a second at most.
type progress struct {
	command *cobra.Command
	last    time.Time
}

func newProgress(command *cobra.Command) *progress {
	return &progress{command: command, last: time.Now()}
}

func (p *progress) update(format string, args ...any) {
	if time.Since(p.last) >= time.Second {
		p.last = time.Now()
		p.command.PrintErrf(format+"\n", args...)
	}
}
