package otlp

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"

	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// recorder puts a tracing.Work in OpenTelemetry's terms.
type recorder struct {
	*Tracer
	span trace.Span
}

// Begin adds nothing to a span that has ended, as the ledger goes on writing for others under the context of a request that is over.
func (r *recorder) Begin(work tracing.Work) tracing.Recorder {
	parent, kind := context.Background(), trace.SpanKindConsumer
	if work.Kind != tracing.Job {
		if !r.span.IsRecording() || work.Kind == tracing.Cache && !r.service.Redis {
			return nil
		}
		parent, kind = trace.ContextWithSpan(parent, r.span), trace.SpanKindClient
	}
	name, attributes := r.describe(work)
	_, span := r.tracer.Start(parent, name, trace.WithSpanKind(kind), trace.WithAttributes(attributes...))
	return &recorder{Tracer: r.Tracer, span: span}
}

func (r *recorder) describe(work tracing.Work) (name string, attributes []attribute.KeyValue) {
	switch work.Kind {
	case tracing.Store:
		return work.Operation + " " + work.Target, []attribute.KeyValue{
			attribute.String("db.system", r.service.Store), attribute.String("db.operation.name", work.Operation), attribute.String("db.collection.name", work.Target),
		}
	case tracing.Redis, tracing.Cache:
		return "redis " + work.Operation, []attribute.KeyValue{attribute.String("db.system", "redis"), attribute.String("db.operation.name", work.Operation)}
	case tracing.Outgoing:
		return work.Operation + " " + work.Target, []attribute.KeyValue{attribute.String("peer.service", work.Target)}
	default:
		topic, _, _ := strings.Cut(work.Operation, "/") // a lane's kind ends with an ID
		return "job " + topic, []attribute.KeyValue{attribute.String("tollgate.job", work.Operation)}
	}
}

func (r *recorder) End(status int, err error) {
	var failure string
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		failure = "timeout"
	case errors.Is(err, context.Canceled):
		failure = "cancelled"
	case err != nil:
		failure = "_OTHER"
	case status >= http.StatusBadRequest:
		failure = strconv.Itoa(status)
	}
	if status != 0 {
		r.span.SetAttributes(attribute.Int("http.response.status_code", status))
	}
	if failure != "" {
		r.span.SetAttributes(attribute.String("error.type", failure))
		r.span.SetStatus(codes.Error, "")
	}
	r.span.End()
}
