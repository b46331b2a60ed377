package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"runtime/debug"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/tracing/otlp"
)

// shutdownGrace fits within the 30 seconds that Kubernetes allows by default.
const shutdownGrace = 25 * time.Second

// Server is bound to its addresses, and answers once Run is called.
type Server struct {
	app *App
	// bound has the public listener, then that of the metrics if there is one.
	bound []boundServer
	// tracer is nil unless traces are on.
	tracer *otlp.Tracer
}

type boundServer struct {
	*http.Server
	listener net.Listener
}

// Listen builds the handlers and binds the configured addresses.
func (a *App) Listen(ctx context.Context, requestLog io.Writer, version string) (*Server, error) {
	router, err := a.Router()
	if err != nil {
		return nil, err
	}
	routes, tracer := a.trace(ctx, router.Handler(), version)
	observer := &web.Observer{Next: routes, Site: a.Site, TrustedProxies: a.Config.TrustedProxies, Log: requestLog, Level: a.Config.Log.SlogLevel()}
	public := newHTTPServer(observer, a.Log)
	if public.TLSConfig, err = newTLSConfig(a.Config.TLS, a.Log, a.Now); err != nil {
		return nil, err
	}
	server := &Server{app: a, tracer: tracer}
	if err := server.bind(ctx, public, "listen", a.Config.Listen); err != nil {
		return nil, err
	}
	if a.Config.Metrics.Listen != "" {
		measures := a.newMetrics()
		observer.Measure = measures.Observe
		err = server.bind(ctx, newHTTPServer(measures.Handler(), a.Log), "metrics.listen", a.Config.Metrics.Listen)
	}
	// Last, so that a start which fails, perhaps with the wrong config, ends no client's tokens.
	if err == nil {
		err = a.Access.Clients.AdoptConfig(ctx)
	}
	if err != nil {
		for _, bound := range server.bound {
			err = errors.Join(err, bound.listener.Close())
		}
		return nil, err
	}
	return server, nil
}

func (s *Server) bind(ctx context.Context, server *http.Server, key, address string) error {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return fmt.Errorf("%w; stop what uses the address, or choose another with %s or %s", err, key, config.VariableOf(key))
	}
	s.bound = append(s.bound, boundServer{Server: server, listener: listener})
	return nil
}

func newHTTPServer(handler http.Handler, log *slog.Logger) *http.Server {
	return &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 5 * time.Second,
		ReadTimeout:       15 * time.Second,
		WriteTimeout:      45 * time.Second,
		// Longer than the 60 seconds of common load balancers, which must close first.
		IdleTimeout:    2 * time.Minute,
		MaxHeaderBytes: 64 << 10,
		ErrorLog:       slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
}

// Run serves and does the background work until ctx ends, then lets the requests under way finish.
func (s *Server) Run(ctx context.Context) error {
	debug.FreeOSMemory() // what starting up has left behind, which an idle server would keep for minutes
	if s.tracer != nil {
		defer s.tracer.Close(ctx)
		ctx = s.tracer.Background(ctx)
	}
	choresCtx, stopChores := context.WithCancel(context.WithoutCancel(ctx))
	var chores sync.WaitGroup
	chores.Go(func() { s.app.RunChores(choresCtx) })
	defer chores.Wait()
	defer stopChores()

	failed := make(chan error, len(s.bound)+1)
	chores.Go(func() { failed <- s.app.watchRoot(choresCtx) })
	for _, server := range s.bound {
		go func() { failed <- server.serve() }()
	}
	var outcome error
	select {
	case err := <-failed:
		outcome = fmt.Errorf("serve: %w", err)
	case <-ctx.Done():
	}

	s.app.Log.Info("shutting down")
	deadline, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	for _, server := range s.bound {
		if err := server.Shutdown(deadline); err != nil {
			outcome = errors.Join(outcome, fmt.Errorf("wait for requests to finish: %w", err), server.Close())
		}
	}
	return outcome
}

func (b boundServer) serve() error {
	if b.TLSConfig != nil {
		return b.ServeTLS(b.listener, "", "")
	}
	return b.Serve(b.listener)
}
