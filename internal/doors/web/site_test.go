package web_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

func TestLocalPathNeverLeavesTheSite(t *testing.T) {
	t.Parallel()
	for _, path := range []string{"//a.example", `/\a.example`, "/\t/a.example", "https://a.example", "a.example", "/../a", "/%2e%2e/a", "/a\r\nB: c", " /a", "?a"} {
		assert.Empty(t, web.LocalPath(path), path)
	}
	for _, path := range []string{"/", "/account", "/a?next=%2F..//b"} {
		assert.Equal(t, path, web.LocalPath(path))
	}
}

func TestCookiesAreAsStrictAsTheIssuerAllows(t *testing.T) {
	t.Parallel()
	for issuer, want := range map[string]string{
		"https://example.com/":     "__Host-tollgate_a=b; Path=/; Max-Age=60; HttpOnly; Secure; SameSite=Lax",
		"https://example.com/auth": "__Secure-tollgate_a=b; Path=/auth/; Max-Age=60; HttpOnly; Secure; SameSite=Lax",
		"http://127.0.0.1:9000":    "tollgate_a=b; Path=/; Max-Age=60; HttpOnly; SameSite=Lax",
	} {
		site, err := web.NewSite(issuer, &brand.Brand{Name: "Test"})
		require.NoError(t, err)
		assert.Equal(t, want, site.NewCookie("a", "b", time.Minute).String())
	}
}

func TestForwardedAddressesCountOnlyFromTrustedProxies(t *testing.T) {
	t.Parallel()
	var got string
	observer := &web.Observer{
		Next:           http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { got = web.DeviceOf(r).IP }),
		TrustedProxies: []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}, Log: io.Discard,
	}
	for _, test := range []struct {
		peer      string
		forwarded []string
		want      string
	}{
		{"192.0.2.9:1", []string{"192.0.2.1"}, "192.0.2.9"},
		{"10.0.0.1:1", nil, "10.0.0.1"},
		{"10.0.0.1:1", []string{"192.0.2.1, 192.0.2.2, 10.0.0.2"}, "192.0.2.2"},
		{"10.0.0.1:1", []string{"192.0.2.1", "192.0.2.2:443"}, "192.0.2.2"},
		{"10.0.0.1:1", []string{"192.0.2.1, junk"}, "10.0.0.1"},
		{"[::ffff:10.0.0.1]:1", []string{"2001:db8::1"}, "2001:db8::1"},
	} {
		request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil)
		request.RemoteAddr, request.Header["X-Forwarded-For"] = test.peer, test.forwarded
		observer.ServeHTTP(httptest.NewRecorder(), request)
		assert.Equal(t, test.want, got, "%v", test)
	}
}

func TestABodyOfUnknownLengthIsCutOffAtOneMiB(t *testing.T) {
	t.Parallel()
	router := web.NewRouter(web.Site{})
	group := web.Group{Router: router, Fail: func(w http.ResponseWriter, _ *http.Request, err error) { w.WriteHeader(problem.From(err).Status) }}
	group.Open().Post("/", func(_ http.ResponseWriter, r *http.Request) error {
		_, err := io.Copy(io.Discard, r.Body)
		return err
	})
	for size, want := range map[int]int{1 << 20: http.StatusOK, 1<<20 + 1: http.StatusRequestEntityTooLarge} {
		request, reply := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", bytes.NewReader(make([]byte, size))), httptest.NewRecorder()
		request.ContentLength = -1
		router.Handler().ServeHTTP(reply, request)
		assert.Equal(t, want, reply.Code)
	}
}

func TestARequestIsLoggedAsOneLineOfJSON(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	observer := &web.Observer{Log: &log, Level: slog.LevelWarn, Next: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if info := request.From(r.Context()); r.Method == http.MethodPost {
			info.Route, info.UserID, info.Err = "/things/{id}", "someone", errors.New("a \"quoted\"\nline \xff")
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})}
	for _, method := range []string{http.MethodGet, http.MethodPost} {
		observer.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), method, "/things/secret", nil))
	}
	var record struct {
		Time                                       time.Time
		Level, Msg, Method, Route, IP, User, Error string
		Status                                     int
	}
	require.NoError(t, json.Unmarshal(log.Bytes(), &record))
	assert.WithinDuration(t, time.Now(), record.Time, time.Minute)
	assert.Equal(t, []any{"ERROR", "request", "POST", "/things/{id}", 503, "192.0.2.1", "someone", "a \"quoted\"\nline \ufffd"},
		[]any{record.Level, record.Msg, record.Method, record.Route, record.Status, record.IP, record.User, record.Error})
	assert.Equal(t, 1, strings.Count(log.String(), "\n"))
}
