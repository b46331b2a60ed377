package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// programs are child processes that end together: the first to exit stops the rest.
type programs struct {
	ctx     context.Context
	cancel  context.CancelCauseFunc
	folder  string
	running sync.WaitGroup
}

func newPrograms(ctx context.Context, folder string) *programs {
	p := &programs{folder: folder}
	p.ctx, p.cancel = context.WithCancelCause(ctx)
	return p
}

// start hands a site's port to a program, and waits until the program listens on it.
func (p *programs) start(at *site, clientSecret, path string, args ...string) error {
	name := filepath.Base(path)
	log, err := os.Create(filepath.Join(p.folder, name+".log")) //nolint:gosec // in our own private folder
	if err != nil {
		return fmt.Errorf("make a log: %w", err)
	}
	defer log.Close() //nolint:errcheck // the process has its own handle

	command := exec.CommandContext(p.ctx, path, args...) //nolint:gosec // our own programs
	// Nothing is inherited: a TOLLGATE_MONGO_URL in the shell would point the demo at real data.
	command.Env = []string{"CLIENT_SECRET=" + clientSecret}
	command.Stdout, command.Stderr, command.WaitDelay = log, log, 10*time.Second
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) }
	_ = at.listener.Close() // it has accepted nothing
	if err := command.Start(); err != nil {
		return fmt.Errorf("start %s, which `make demo` builds: %w", name, err)
	}
	p.running.Go(func() {
		_ = command.Wait()                   // ProcessState tells the rest
		output, _ := os.ReadFile(log.Name()) // the exit is worth reporting without it
		p.cancel(fmt.Errorf("%s ended with %s:\n%s", name, command.ProcessState, output[max(0, len(output)-2000):]))
	})

	for ; p.ctx.Err() == nil; time.Sleep(25 * time.Millisecond) {
		if connection, err := new(net.Dialer).DialContext(p.ctx, "tcp", at.Address); err == nil {
			return connection.Close()
		}
	}
	return context.Cause(p.ctx)
}

// wait returns why the demo has to end.
func (p *programs) wait() error {
	<-p.ctx.Done()
	return context.Cause(p.ctx)
}

func (p *programs) stop() {
	p.cancel(nil)
	p.running.Wait()
}
