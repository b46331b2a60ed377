package web

import (
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"strconv"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/jsonappend"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

// Observer is the outermost handler. It gives each request its request.Info and
// the headers that every reply carries, and logs one record when it ends.
type Observer struct {
	Next           http.Handler
	Site           Site
	TrustedProxies []netip.Prefix
	// Log takes each record of Level or above in one write, as a line like slog's JSON.
	Log   io.Writer
	Level slog.Level
	// Measure, if set, is told of each request too.
	Measure func(info *request.Info, method string, status int, took time.Duration)

	lines sync.Pool
}

func (o *Observer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	started := time.Now()
	recorder := &statusRecorder{ResponseWriter: w, status: http.StatusOK}
	info := &recorder.info
	info.ID = strconv.FormatUint(rand.Uint64(), 16) //nolint:gosec // it only has to be distinct
	info.IP = clientIP(r, o.TrustedProxies)
	recorder.headers = [...]string{info.ID, "nosniff", "max-age=31536000"}
	header, values := w.Header(), recorder.headers[:]
	if header["X-Request-Id"], header["X-Content-Type-Options"] = values[0:1:1], values[1:2:2]; o.Site.secure {
		header["Strict-Transport-Security"] = values[2:]
	}
	*r = *r.WithContext(request.With(r.Context(), info)) // in place, which spares a copy on the heap
	o.Next.ServeHTTP(recorder, r)
	took := time.Since(started)
	o.log(r, info, recorder.status, started.Add(took), took)
	if o.Measure != nil {
		o.Measure(info, r.Method, recorder.status, took)
	}
}

// log writes its own JSON, which spares every request the work of building a slog.Record.
func (o *Observer) log(r *http.Request, info *request.Info, status int, ended time.Time, took time.Duration) {
	level := slog.LevelInfo
	if status >= http.StatusInternalServerError {
		level = slog.LevelError
	}
	if level < o.Level {
		return
	}
	buffer, reused := o.lines.Get().(*[]byte)
	if !reused {
		buffer = new([]byte)
	}
	defer o.lines.Put(buffer)
	line := ended.AppendFormat(append((*buffer)[:0], `{"time":"`...), time.RFC3339Nano)
	line = jsonappend.String(line, `","level":`, level.String())
	line = jsonappend.String(line, `,"msg":"request","id":`, info.ID)
	line = jsonappend.String(line, `,"method":`, r.Method)
	line = jsonappend.String(line, `,"route":`, info.Route)
	line = jsonappend.Int(line, `,"status":`, int64(status))
	line = jsonappend.Int(line, `,"microseconds":`, took.Microseconds())
	line = jsonappend.String(line, `,"ip":`, info.IP)
	line = jsonappend.Optional(line, `,"client":`, info.ClientID)
	line = jsonappend.Optional(line, `,"user":`, info.UserID)
	line = jsonappend.Optional(line, `,"trace":`, info.TraceID)
	if info.Err != nil {
		line = jsonappend.String(line, `,"error":`, info.Err.Error())
	}
	*buffer = append(line, "}\n"...)
	_, _ = o.Log.Write(*buffer) // a log that cannot be written has nowhere to say so
}

type statusRecorder struct {
	http.ResponseWriter
	status int
	info   request.Info
	// headers has the values of those that every reply carries.
	headers [3]string
}

func (s *statusRecorder) WriteHeader(status int) {
	s.status = status
	s.ResponseWriter.WriteHeader(status)
}

// Unwrap lets http.ResponseController reach the connection.
func (s *statusRecorder) Unwrap() http.ResponseWriter { return s.ResponseWriter }

// StatusOf returns the status that has been written to w, or 0 if w is not an Observer's.
func StatusOf(w http.ResponseWriter) int {
	if recorder, observed := w.(*statusRecorder); observed {
		return recorder.status
	}
	return 0
}

// WarningsFor returns the warnings of the request that w answers.
func WarningsFor(w http.ResponseWriter) []string {
	if recorder, observed := w.(*statusRecorder); observed {
		return recorder.info.Warnings
	}
	return nil
}
