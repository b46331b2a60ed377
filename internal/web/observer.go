package web

import (
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"strconv"
	"time"

	"github.com/tollgate-id/tollgate/internal/request"
)

// Observer is the outermost handler. It gives each request its request.Info and
// the headers that every reply carries, and logs one record when it ends.
type Observer struct {
	Next           http.Handler
	Site           Site
	TrustedProxies []netip.Prefix
	Log            *slog.Logger
	// Measure, if set, is told of each request too.
	Measure func(route, method string, status int, took time.Duration)
}

func (o *Observer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	started := time.Now()
	info := &request.Info{
		ID: strconv.FormatUint(rand.Uint64(), 16), //nolint:gosec // it only has to be distinct
		IP: clientIP(r, o.TrustedProxies),
	}
	header := w.Header()
	setHeaders(header, "X-Request-Id", info.ID, "X-Content-Type-Options", "nosniff")
	if o.Site.secure {
		setHeaders(header, "Strict-Transport-Security", "max-age=31536000")
	}
	recorder := &statusRecorder{ResponseWriter: w, status: http.StatusOK}
	o.Next.ServeHTTP(recorder, r.WithContext(request.With(r.Context(), info)))
	took := time.Since(started)
	o.log(r, info, recorder.status, started, took)
	if o.Measure != nil {
		o.Measure(info.Route, r.Method, recorder.status, took)
	}
}

func (o *Observer) log(r *http.Request, info *request.Info, status int, started time.Time, took time.Duration) {
	attrs := append(make([]slog.Attr, 0, 9),
		slog.String("id", info.ID), slog.String("method", r.Method), slog.String("route", info.Route),
		slog.Int("status", status), slog.Int64("microseconds", took.Microseconds()), slog.String("ip", info.IP),
	)
	if info.ClientID != "" {
		attrs = append(attrs, slog.String("client", info.ClientID))
	}
	if info.UserID != "" {
		attrs = append(attrs, slog.String("user", info.UserID))
	}
	if info.Err != nil {
		attrs = append(attrs, slog.String("error", info.Err.Error()))
	}
	level := slog.LevelInfo
	if status >= http.StatusInternalServerError {
		level = slog.LevelError
	}
	// Straight to the handler, as the logger would walk the stack for a source line that is not shown.
	if handler := o.Log.Handler(); handler.Enabled(r.Context(), level) {
		record := slog.NewRecord(started.Add(took), level, "request", 0)
		record.AddAttrs(attrs...)
		_ = handler.Handle(r.Context(), record) // a log that cannot be written has nowhere to say so
	}
}

type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (s *statusRecorder) WriteHeader(status int) {
	s.status = status
	s.ResponseWriter.WriteHeader(status)
}

// Unwrap lets http.ResponseController reach the connection.
func (s *statusRecorder) Unwrap() http.ResponseWriter { return s.ResponseWriter }
