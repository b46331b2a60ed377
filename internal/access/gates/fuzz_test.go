package gates

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

func fuzzedGate(routes ...config.GateRoute) (*Gate, error) {
	return newGate(config.Gate{ID: "api", Proxy: Nginx, Routes: routes})
}

// FuzzGatePath wants no call taken as public that the standard mux, or a lenient upstream, serves from the paid route.
func FuzzGatePath(f *testing.F) {
	gate, err := fuzzedGate(config.GateRoute{Match: "/", Public: true}, config.GateRoute{Match: "POST /v1/paid/{rest...}", Meter: "calls"})
	require.NoError(f, err)
	upstream := http.NewServeMux()
	upstream.Handle("POST /v1/paid/", http.NotFoundHandler())
	for _, target := range []string{"/free", "/v1/paid/a?b", "/v1/%70aid/a", "/free/../v1/paid/a", "/V1/paid;x/a", "/v1%2Fpaid/a", `/v1\paid/a`, "/v1/%2570aid/a", "/a?_method=GET"} {
		f.Add(target, "")
	}
	f.Fuzz(func(t *testing.T, target, override string) {
		terms, err := gate.Match(Call{Method: http.MethodPost, Target: target, Overrides: []string{override}})
		if err != nil {
			require.True(t, problem.IsRefusal(err))
			return
		}
		if read, err := url.ParseRequestURI(target); err == nil && terms.Public {
			_, pattern := upstream.Handler(&http.Request{Method: http.MethodPost, URL: read})
			require.Empty(t, pattern)
			require.False(t, strings.HasPrefix(strings.ToLower(path.Clean(strings.ReplaceAll(read.Path, `\`, "/"))), "/v1/paid/"))
		}
	})
}

// FuzzGateRoutes wants a call that any accepted routes let through to get the terms of the route that the standard mux picks.
func FuzzGateRoutes(f *testing.F) {
	f.Add("/v1/{rest...}", "POST /v1/jobs/{id}", "/v1/jobs/7")
	f.Add("/a/", "/a/{$}", "/a/")
	f.Add("/{a}/b", "/%61/b", "/a/b")
	f.Fuzz(func(t *testing.T, first, second, target string) {
		first, second = strings.Join(strings.Fields(first), " "), strings.Join(strings.Fields(second), " ")
		gate, err := fuzzedGate(config.GateRoute{Match: first, Meter: "first"}, config.GateRoute{Match: second, Meter: "second"})
		read, targetErr := url.ParseRequestURI(target)
		if err != nil || targetErr != nil {
			return
		}
		terms, err := gate.Match(Call{Method: http.MethodPost, Target: target})
		if err != nil {
			return
		}
		upstream, served := http.NewServeMux(), ""
		upstream.HandleFunc(first, func(http.ResponseWriter, *http.Request) { served = "first" })
		upstream.HandleFunc(second, func(http.ResponseWriter, *http.Request) { served = "second" })
		upstream.ServeHTTP(httptest.NewRecorder(), &http.Request{Method: http.MethodPost, URL: read})
		require.Contains(t, []string{terms.Meter, ""}, served)
	})
}
