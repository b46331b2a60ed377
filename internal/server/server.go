// Package server mounts the handlers on an App and serves them.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/web"
)

// shutdownGrace fits within the 30 seconds that Kubernetes allows by default.
const shutdownGrace = 25 * time.Second

// Server is bound to its address, and answers once Run is called.
type Server struct {
	Site web.Site

	app      *app.App
	http     *http.Server
	listener net.Listener
}

// Listen builds the handlers and binds the configured address.
func Listen(ctx context.Context, a *app.App) (*Server, error) {
	site, err := web.NewSite(a.Config.Issuer, a.Config.Name)
	if err != nil {
		return nil, err
	}
	router, err := NewRouter(a, site)
	if err != nil {
		return nil, err
	}
	server := &Server{Site: site, app: a}
	server.http = newHTTPServer(&web.Observer{Next: router, Site: site, TrustedProxies: a.Config.TrustedProxies, Log: a.Log}, a.Log)
	if server.http.TLSConfig, err = newTLSConfig(a.Config.TLS, a.Log, a.Now); err != nil {
		return nil, err
	}
	if server.listener, err = new(net.ListenConfig).Listen(ctx, "tcp", a.Config.Listen); err != nil {
		return nil, fmt.Errorf("%w; stop what uses the address, or choose another with listen or TOLLGATE_LISTEN", err)
	}
	return server, nil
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
	choresCtx, stopChores := context.WithCancel(context.WithoutCancel(ctx))
	var chores sync.WaitGroup
	chores.Go(func() { s.app.RunChores(choresCtx) })
	defer chores.Wait()
	defer stopChores()

	failed := make(chan error, 1)
	go func() { failed <- s.serve() }()
	select {
	case err := <-failed:
		return fmt.Errorf("serve: %w", err)
	case <-ctx.Done():
	}

	s.app.Log.Info("shutting down")
	deadline, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if err := s.http.Shutdown(deadline); err != nil {
		return errors.Join(fmt.Errorf("wait for requests to finish: %w", err), s.http.Close())
	}
	return nil
}

func (s *Server) serve() error {
	if s.http.TLSConfig != nil {
		return s.http.ServeTLS(s.listener, "", "")
	}
	return s.http.Serve(s.listener)
}
