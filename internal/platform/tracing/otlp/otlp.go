// Package otlp sends traces to an OpenTelemetry collector, as the standard OTEL_* variables say.
package otlp

import (
	"context"
	"log/slog"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

// flushTimeout is what a collector that does not answer can add to a shutdown.
const flushTimeout = 3 * time.Second

// Service is what the spans say of the server.
type Service struct {
	Version string
	// Store is the database, by OpenTelemetry's name for it.
	Store string
	Redis bool
}

// Tracer records spans, and sends them in the background. A full queue drops spans, and holds up no request.
type Tracer struct {
	provider   *sdktrace.TracerProvider
	tracer     trace.Tracer
	propagator propagation.TextMapPropagator
	service    Service
	log        *slog.Logger
}

// Start returns nil if traces are off. A variable that cannot be honoured is logged, and keeps no server from starting.
func Start(ctx context.Context, service Service, log *slog.Logger) *Tracer {
	wanted, err := readSettings(os.Environ())
	for _, name := range wanted.unused {
		log.WarnContext(ctx, name+" has no effect on Tollgate, which sends only traces; see docs/monitoring.md")
	}
	var tracer *Tracer
	if err == nil && wanted.on {
		tracer, err = start(ctx, wanted, service, log)
	}
	if err != nil {
		log.ErrorContext(ctx, "no traces are sent", "error", err)
	}
	return tracer
}

func start(ctx context.Context, wanted settings, service Service, log *slog.Logger) (*Tracer, error) {
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) { log.Warn("traces could not be sent", "error", err) }))
	described, err := resource.New(ctx, resource.WithAttributes(
		attribute.String("service.name", "tollgate"), attribute.String("service.version", service.Version), attribute.String("service.instance.id", uuid.NewString()),
	), resource.WithTelemetrySDK(), resource.WithFromEnv())
	if err != nil {
		return nil, err
	}
	var options []otlptracehttp.Option
	if wanted.plain {
		options = append(options, otlptracehttp.WithInsecure())
	}
	exporter, err := otlptracehttp.New(ctx, options...)
	if err != nil {
		return nil, err
	}
	provider := sdktrace.NewTracerProvider(sdktrace.WithBatcher(exporter), sdktrace.WithResource(described))
	log.InfoContext(ctx, "traces are sent over OTLP/HTTP")
	return &Tracer{provider: provider, tracer: provider.Tracer("tollgate"), propagator: wanted.propagator, service: service, log: log}, nil
}

// Close sends the spans that are still queued.
func (t *Tracer) Close(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), flushTimeout)
	defer cancel()
	if err := t.provider.Shutdown(ctx); err != nil {
		t.log.WarnContext(ctx, "the last traces could not be sent", "error", err)
	}
}

// Background returns a context under which each job starts a trace.
func (t *Tracer) Background(ctx context.Context) context.Context {
	return tracing.With(ctx, &recorder{Tracer: t, span: trace.SpanFromContext(context.Background())})
}

// Handler gives each request a span, in its caller's trace if it names one. It goes inside the handler
// that makes the request.Info, of whose ResponseWriter statusOf tells the status.
func (t *Tracer) Handler(next http.Handler, statusOf func(http.ResponseWriter) int, untraced ...string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if slices.Contains(untraced, r.URL.Path) {
			next.ServeHTTP(w, r)
			return
		}
		method := request.Method(r.Method)
		_, span := t.tracer.Start(t.propagator.Extract(r.Context(), propagation.HeaderCarrier(r.Header)), method, trace.WithSpanKind(trace.SpanKindServer))
		if !span.IsRecording() {
			next.ServeHTTP(w, r)
			return
		}
		defer span.End()
		info := request.From(r.Context())
		info.TraceID = span.SpanContext().TraceID().String()
		next.ServeHTTP(w, r.WithContext(tracing.With(r.Context(), &recorder{Tracer: t, span: span})))

		status := statusOf(w)
		span.SetName(strings.TrimSpace(method + " " + info.Route))
		span.SetAttributes(attribute.String("http.request.method", method), attribute.Int("http.response.status_code", status), attribute.String("tollgate.request_id", info.ID))
		if info.Route != "" {
			span.SetAttributes(attribute.String("http.route", info.Route))
		}
		if info.Outcome != "" {
			span.SetAttributes(attribute.String("tollgate.outcome", strings.ToLower(info.Outcome)))
		}
		if status >= http.StatusInternalServerError {
			span.SetStatus(codes.Error, "")
		}
	})
}
