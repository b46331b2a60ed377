// Package inprocess serves Tollgate inside a test: on the test's clock, and with no background work.
package inprocess

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/server"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/test/harness"
)

// Open wires the services of a config file. The caller closes them.
func Open(t testing.TB, configFile string, now func() time.Time, env ...string) *app.App {
	t.Helper()
	settings, err := config.Load(configFile, env)
	require.NoError(t, err)
	opened, err := app.Open(t.Context(), settings, slog.New(slog.DiscardHandler), now)
	require.NoError(t, err)
	return opened
}

// Server answers at a loopback address of its own, whatever the issuer. Of harness.Server, only the methods that send requests work.
type Server struct {
	*harness.Server
	App     *app.App
	Handler http.Handler
}

// Serve is Open with every route mounted, until the test ends.
func Serve(t testing.TB, configFile string, now func() time.Time, env ...string) Server {
	t.Helper()
	opened := Open(t, configFile, now, env...)
	t.Cleanup(func() { assert.NoError(t, opened.Close()) })
	site, err := web.NewSite(opened.Config.Issuer, opened.Config.Name)
	require.NoError(t, err)
	router, err := server.NewRouter(opened, site)
	require.NoError(t, err)
	handler := &web.Observer{Next: router, Site: site, Log: opened.Log}
	listening := httptest.NewServer(handler)
	t.Cleanup(listening.Close)
	return Server{Server: &harness.Server{Issuer: opened.Config.Issuer, URL: listening.URL}, App: opened, Handler: handler}
}
