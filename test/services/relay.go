package services

import (
	"context"
	"io"
	"net"
	"net/url"
	"strings"
	"sync"
	"testing"
)

// TCPRelay forwards connections to one server, and can cut its clients off from it.
type TCPRelay struct {
	// Addr is the host:port to connect to.
	Addr string

	target string
	mu     sync.Mutex
	// link ends when the relay is cut, and takes its connections along.
	link context.Context
	cut  context.CancelFunc
	// stall, if there has been one, ends at Restore.
	stall  context.Context
	resume context.CancelFunc
}

// Relay starts a relay to the host:port target.
func Relay(t testing.TB, target string) *TCPRelay {
	t.Helper()
	listener := listen(t)
	relay := &TCPRelay{Addr: listener.Addr().String(), target: target}
	relay.Restore()
	t.Cleanup(func() {
		_ = listener.Close()
		relay.Cut()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go relay.forward(client)
		}
	}()
	return relay
}

// RelayURL puts a relay in front of a postgres://, mongodb:// or redis:// URL with one
// host, and returns the URL that leads through it.
func RelayURL(t testing.TB, serverURL string) (string, *TCPRelay) {
	t.Helper()
	var relay *TCPRelay
	relayed, _ := reroute(t, serverURL, func(target string) string {
		relay = Relay(t, target)
		return relay.Addr
	})
	return relayed, relay
}

// reroute replaces a URL's host, target, with the one that via gives for it.
func reroute(t testing.TB, serverURL string, via func(target string) string) (rerouted, target string) {
	t.Helper()
	parsed, err := url.Parse(serverURL)
	if err != nil || parsed.Port() == "" || strings.Contains(parsed.Host, ",") {
		t.Fatal("a relay needs a URL with exactly one host:port")
	}
	target = parsed.Host
	parsed.Host = via(target)
	if parsed.Scheme == "mongodb" {
		// Otherwise the driver would learn a replica set's own addresses and go around the relay.
		query := parsed.Query()
		query.Set("directConnection", "true")
		parsed.RawQuery = query.Encode()
	}
	return parsed.String(), target
}

// Cut closes every connection, and each new one until Restore.
func (r *TCPRelay) Cut() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.cut()
}

// Stall holds all data back and closes nothing, as a network that drops packets does. Restore delivers it late.
func (r *TCPRelay) Stall() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stall, r.resume = context.WithCancel(r.link)
}

// Restore ends a Cut or a Stall.
func (r *TCPRelay) Restore() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.resume != nil {
		r.resume()
	}
	if r.link == nil || r.link.Err() != nil {
		r.link, r.cut = context.WithCancel(context.Background())
	}
}

func (r *TCPRelay) forward(client net.Conn) {
	defer func() { _ = client.Close() }()
	r.mu.Lock()
	link := r.link
	r.mu.Unlock()
	server, err := new(net.Dialer).DialContext(link, "tcp", r.target)
	if err != nil {
		return
	}
	defer func() { _ = server.Close() }()

	ended, end := context.WithCancel(link)
	defer end()
	pump := func(to, from net.Conn) {
		_, _ = io.Copy(linkWriter{r, link, to}, from)
		end()
	}
	go pump(server, client)
	go pump(client, server)
	<-ended.Done()
}

// linkWriter passes nothing on once Cut has returned, even before the connections close.
type linkWriter struct {
	relay *TCPRelay
	link  context.Context
	to    io.Writer
}

func (w linkWriter) Write(data []byte) (int, error) {
	w.relay.mu.Lock()
	stall := w.relay.stall
	w.relay.mu.Unlock()
	if stall != nil {
		<-stall.Done()
	}
	if err := w.link.Err(); err != nil {
		return 0, err
	}
	return w.to.Write(data)
}
