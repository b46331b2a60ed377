// Package stripeapi is the only user of stripe-go, so that raising its version touches nothing else.
package stripeapi

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/stripe/stripe-go/v76"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

const (
	requestTimeout = 15 * time.Second
	firstPause     = 250 * time.Millisecond
	// Someone waits for most calls. Nobody waits for a listing of the whole account, which is costly to start over.
	quickTries   = 3
	patientTries = 7
)

// Client calls one Stripe account.
type Client struct {
	backend  stripe.Backend
	settings config.Stripe
}

// New returns a client that sends no telemetry and writes no log of its own.
func New(settings config.Stripe) *Client {
	return &Client{settings: settings, backend: stripe.GetBackendWithConfig(stripe.APIBackend, &stripe.BackendConfig{
		URL:             new(strings.TrimSuffix(cmp.Or(settings.APIURL, stripe.APIURL), "/")),
		HTTPClient:      &http.Client{Timeout: requestTimeout, Transport: withoutHostDetails{tracing.Transport{Peer: "stripe", Next: http.DefaultTransport}}},
		EnableTelemetry: new(false),
		LeveledLogger:   &stripe.LeveledLogger{Level: stripe.LevelNull},
		// Its own retries skip a 429 and sleep through a deadline.
		MaxNetworkRetries: new(int64(0)),
	})}
}

// withoutHostDetails drops the header in which stripe-go sends `uname -a`, even with telemetry off.
type withoutHostDetails struct{ next http.RoundTripper }

func (t withoutHostDetails) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	request.Header.Del("X-Stripe-Client-User-Agent")
	return t.next.RoundTrip(request)
}

// Live reports whether the key is for real payments rather than a sandbox.
func (c *Client) Live() bool { return strings.Contains(c.settings.SecretKey, "_live_") }

// Error is a call that failed. Its text holds no secret.
type Error struct {
	// Status is 0 if Stripe gave no answer that could be read.
	Status      int
	Code, Param string
	text        string
}

func (e *Error) Error() string { return e.text }

// Temporary reports whether the same call may yet succeed.
func (e *Error) Temporary() bool {
	return e.Status == 0 || e.Status == http.StatusConflict || e.Status == http.StatusTooManyRequests || e.Status >= http.StatusInternalServerError
}

// IsMissing reports whether Stripe knows no object of an ID that a call named.
func IsMissing(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && failure.Code == string(stripe.ErrorCodeResourceMissing)
}

// IsRefusal reports whether Stripe answered a call with a no that a repeat would not change.
func IsRefusal(err error) bool {
	failure, ok := errors.AsType[*Error](err)
	return ok && !failure.Temporary()
}

func (c *Client) describe(action string, err error) *Error {
	failure, cause := &Error{}, err.Error()
	if answer, ok := errors.AsType[*stripe.Error](err); ok {
		failure.Status, failure.Code, failure.Param = answer.HTTPStatusCode, string(answer.Code), answer.Param
		cause = fmt.Sprintf("status %d: %s", answer.HTTPStatusCode, answer.Msg)
	}
	if failure.Status == http.StatusUnauthorized {
		cause = "the key was refused; check stripe.secret_key" // Stripe's message quotes a part of it
	}
	failure.text = fmt.Sprintf("%s at Stripe: %.400s", action, strings.ReplaceAll(cause, c.settings.SecretKey, "[key]"))
	return failure
}

// call repeats attempt, with growing pauses, while it fails for a passing reason.
func call[T any](ctx context.Context, c *Client, action string, tries int, attempt func() (T, error)) (T, error) {
	for try := 1; ; try++ {
		result, err := attempt()
		if err == nil {
			return result, nil
		}
		failure := c.describe(action, err)
		if !failure.Temporary() || try == tries {
			return result, failure
		}
		select {
		case <-time.After(firstPause << (try - 1)):
		case <-ctx.Done():
			return result, failure
		}
	}
}

// pager is what stripe-go's iterators have in common.
type pager interface {
	Next() bool
	Current() any
	Err() error
}

// listAll reads every page of a short listing, and starts over after a passing failure.
func listAll[T any](ctx context.Context, c *Client, action string, tries int, list func(stripe.ListParams) pager) ([]*T, error) {
	return call(ctx, c, action, tries, func() ([]*T, error) {
		var all []*T
		pages := list(stripe.ListParams{Context: ctx, Limit: new(int64(pageSize))})
		for pages.Next() {
			if found, _ := pages.Current().(*T); found != nil {
				all = append(all, found)
			}
		}
		return all, pages.Err()
	})
}

// writeParams gives all tries of a write one idempotency key.
func writeParams(ctx context.Context) stripe.Params {
	return stripe.Params{Context: ctx, IdempotencyKey: new(rand.Text())}
}
