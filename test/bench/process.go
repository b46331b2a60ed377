package main

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"time"
)

// process is a server under test.
type process struct {
	command *exec.Cmd
	url     string
	// startup is the time until it accepted a connection.
	startup time.Duration
}

func freeAddress(ctx context.Context) (string, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return listener.Addr().String(), listener.Close()
}

// start runs a command that will listen on address, with its output going to a file as a service's would.
func (b *bench) start(ctx context.Context, address string, env []string, name string, args ...string) (*process, error) {
	logFile := filepath.Join(b.scratch, filepath.Base(name)+".log")
	log, err := os.Create(logFile) //nolint:gosec // our own folder
	if err != nil {
		return nil, err
	}
	defer log.Close()                                  //nolint:errcheck // the process has its own handle
	command := exec.CommandContext(ctx, name, args...) //nolint:gosec // our own arguments
	command.Env, command.Stdout, command.Stderr = append(os.Environ(), env...), log, log
	began := time.Now()
	if err := command.Start(); err != nil {
		return nil, err
	}
	for ; time.Since(began) < time.Minute && ctx.Err() == nil; time.Sleep(2 * time.Millisecond) {
		if connection, err := new(net.Dialer).DialContext(ctx, "tcp", address); err == nil {
			return &process{command: command, url: "http://" + address, startup: time.Since(began)}, connection.Close()
		}
	}
	output, _ := os.ReadFile(logFile) //nolint:gosec // as above
	return nil, fmt.Errorf("%s did not start:\n%s", name, output)
}

func (p *process) stop() {
	_ = p.command.Process.Signal(syscall.SIGTERM) // it may have exited already
	_ = p.command.Wait()
}

func (p *process) pause() (resume func()) {
	_ = p.command.Process.Signal(syscall.SIGSTOP) // if it has exited, its load fails
	return func() { _ = p.command.Process.Signal(syscall.SIGCONT) }
}

// megabytes reads a line of /proc/PID/status: VmRSS or RssAnon for now, or VmHWM for the peak. It is 0 off Linux.
func (p *process) megabytes(field string) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.command.Process.Pid))
	match := regexp.MustCompile(field + `:\s+(\d+) kB`).FindSubmatch(status)
	if match == nil {
		return 0
	}
	kilobytes, _ := strconv.ParseFloat(string(match[1]), 64)
	return kilobytes * 1024 / 1e6
}
