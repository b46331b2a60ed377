// Package tracing marks the work that a trace shows. It records nothing unless package otlp has put a Recorder in the context.
//
// A span has room only for words that the code chose: no URL, host, ID, value or error's text, any of which may hold a secret.
package tracing

import (
	"context"
	"net/http"
)

// Kind is what sort of work a span stands for.
type Kind int

// The kinds. A Job starts a trace of its own, and the others are recorded only within a request or a job.
const (
	Store Kind = iota
	Redis
	// Cache is a wait for the round trip to Redis that requests share. Without Redis it is not recorded.
	Cache
	Outgoing
	Job
)

// Work describes a span.
type Work struct {
	Kind Kind
	// Operation is a verb, a command, a method or a kind of job. Target is a table or a peer's role, if there is one.
	Operation, Target string
}

// Recorder is a span under way.
type Recorder interface {
	// Begin returns nil if the work is not to be recorded.
	Begin(Work) Recorder
	// End takes the status of an HTTP reply, or 0.
	End(status int, err error)
}

type contextKey struct{}

// With makes recorder the parent of the work that is done under ctx.
//
// The key is not OpenTelemetry's, under which fosite would find the span, and record its errors with the input that they quote.
func With(ctx context.Context, recorder Recorder) context.Context {
	return context.WithValue(ctx, contextKey{}, recorder)
}

// Span is a Recorder, or nothing.
type Span struct{ recorder Recorder }

// Begin starts a span if ctx is being traced.
func Begin(ctx context.Context, work Work) Span {
	if parent, traced := ctx.Value(contextKey{}).(Recorder); traced {
		return Span{parent.Begin(work)}
	}
	return Span{}
}

// Within returns the context for the work that belongs to the span.
func (s Span) Within(ctx context.Context) context.Context {
	if s.recorder == nil {
		return ctx
	}
	return With(ctx, s.recorder)
}

// End finishes the span, as failed if err is not nil.
func (s Span) End(err error) { s.end(0, err) }

func (s Span) end(status int, err error) {
	if s.recorder != nil {
		s.recorder.End(status, err)
	}
}

// Transport gives each call a span, which lasts until the reply's headers. It tells the peer nothing of the trace.
type Transport struct {
	// Peer is the role of who is called, such as "stripe".
	Peer string
	Next http.RoundTripper
}

// RoundTrip implements http.RoundTripper.
func (t Transport) RoundTrip(request *http.Request) (*http.Response, error) {
	span := Begin(request.Context(), Work{Kind: Outgoing, Operation: request.Method, Target: t.Peer})
	response, err := t.Next.RoundTrip(request)
	if err != nil {
		span.End(err)
		return nil, err
	}
	span.end(response.StatusCode, nil)
	return response, nil
}
