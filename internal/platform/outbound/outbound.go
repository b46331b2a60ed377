// Package outbound calls the URLs of clients and of webhooks, within a time and a size.
package outbound

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"syscall"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/tracing"
	"github.com/tollgate-id/tollgate/storage"
)

const (
	timeout        = 5 * time.Second
	maxBodyBytes   = 64 << 10
	maxHeaderBytes = 16 << 10
	maxRedirects   = 3
)

// ErrRefused marks a failure that trying again will not mend.
var ErrRefused = errors.New("refused")

// Caller makes requests. Its errors never hold the URL, whose query may be a secret.
type Caller struct{ trusted, guarded *http.Transport }

// New returns a Caller that reaches a stranger's URL only at an address that allowed accepts.
func New(allowed func(netip.AddrPort) bool) *Caller {
	// The address is checked as it is dialled, so neither DNS nor a redirect can
	// swap it. There is no proxy, which would do the dialling out of our sight.
	guard := &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		if target, err := netip.ParseAddrPort(address); err != nil || !allowed(target) {
			return fmt.Errorf("%w: the address is not public", ErrRefused)
		}
		return nil
	}}
	return &Caller{
		trusted: bounded(&http.Transport{Proxy: http.ProxyFromEnvironment}),
		guarded: bounded(&http.Transport{DialContext: guard.DialContext}),
	}
}

func bounded(transport *http.Transport) *http.Transport {
	transport.MaxResponseHeaderBytes, transport.MaxIdleConns, transport.IdleConnTimeout = maxHeaderBytes, 100, 30*time.Second
	transport.TLSHandshakeTimeout = timeout
	return transport
}

// checkRedirect follows a few redirects of a GET, and none from https to http.
func checkRedirect(next *http.Request, earlier []*http.Request) error {
	last := earlier[len(earlier)-1]
	if last.Method != http.MethodGet || len(earlier) > maxRedirects || (last.URL.Scheme == "https" && next.URL.Scheme != "https") {
		return http.ErrUseLastResponse
	}
	next.Header.Del("Referer")
	return nil
}

// Get returns the JSON at one of a client's URLs.
func (c *Caller) Get(ctx context.Context, owner *storage.Client, target string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, target, nil)
	if err != nil {
		return nil, withoutURL(err)
	}
	request.Header.Set("Accept", "application/json, application/jwk-set+json")
	body, err := c.do(owner, request)
	if len(body) > maxBodyBytes {
		return nil, fmt.Errorf("%w: the reply is larger than %d KiB", ErrRefused, maxBodyBytes>>10)
	}
	return body, err
}

// PostForm sends a form to one of a client's URLs.
func (c *Caller) PostForm(ctx context.Context, owner *storage.Client, target string, form url.Values) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target, strings.NewReader(form.Encode()))
	if err != nil {
		return withoutURL(err)
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	_, err = c.do(owner, request)
	return err
}

// do reads one byte more than the cap at most.
func (c *Caller) do(owner *storage.Client, request *http.Request) ([]byte, error) {
	response, err := c.send("client", request, owner.IsOperators(), timeout)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close() //nolint:errcheck // only read
	if response.StatusCode >= http.StatusMultipleChoices {
		return nil, statusError(response.StatusCode)
	}
	return io.ReadAll(io.LimitReader(response.Body, maxBodyBytes+1))
}

func statusError(status int) error {
	if status >= http.StatusInternalServerError || status == http.StatusTooManyRequests || status == http.StatusRequestTimeout {
		return fmt.Errorf("the reply has status %d", status)
	}
	return fmt.Errorf("%w: the reply has status %d", ErrRefused, status)
}

func (c *Caller) send(peer string, request *http.Request, trusted bool, wait time.Duration) (*http.Response, error) {
	client := http.Client{Transport: c.guarded, Timeout: wait, CheckRedirect: checkRedirect}
	if trusted {
		client.Transport = c.trusted
	}
	return sendWith(peer, &client, request)
}

// sendWith takes the peer's role, for a trace.
func sendWith(peer string, client *http.Client, request *http.Request) (*http.Response, error) {
	client.Transport = tracing.Transport{Peer: peer, Next: client.Transport}
	request.Header.Set("User-Agent", "Tollgate")
	response, err := client.Do(request) //nolint:gosec // the operator's URL, or guarded when dialled
	return response, withoutURL(err)
}

func withoutURL(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	return err
}
