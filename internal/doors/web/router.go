package web

import (
	"fmt"
	"maps"
	"math"
	"net/http"
	"net/url"
	"path"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/gorilla/mux"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/request"
)

const maxBodyBytes = 1 << 20

// AnyMethod mounts a handler for every method.
const AnyMethod = "*"

// Handler answers a request, or returns an error for its Group to show.
type Handler func(http.ResponseWriter, *http.Request) error

// Router collects routes.
type Router struct {
	site      Site
	endpoints []*endpoint
	notFound  http.Handler
}

// NewRouter returns a router with no routes.
func NewRouter(site Site) *Router { return &Router{site: site, notFound: http.NotFoundHandler()} }

// Handler serves what has been mounted. Paths with a {variable} are tried in that order, after all others.
func (r *Router) Handler() http.Handler {
	router, fixed := mux.NewRouter(), map[string]*endpoint{}
	// One route has the fixed paths, for each of which mux would keep and try a regular expression.
	router.MatcherFunc(func(request *http.Request, match *mux.RouteMatch) bool {
		found := fixed[request.URL.Path]
		if found != nil {
			match.Handler = found
		}
		return found != nil
	})
	for _, endpoint := range r.endpoints {
		if strings.Contains(endpoint.path, "{") {
			router.Handle(endpoint.pattern, endpoint)
		} else {
			fixed[endpoint.pattern] = endpoint
		}
	}
	// Not router.ServeHTTP, which would answer odd paths with a redirect that echoes them, and copy each request twice.
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		request.URL.RawQuery = escapeSemicolons(request.URL.RawQuery)
		var match mux.RouteMatch
		if !router.Match(request, &match) && !matchEscaped(router, request, &match) {
			match.Handler = r.unmatched(router, request)
		}
		if len(match.Vars) > 0 {
			request = mux.SetURLVars(request, match.Vars)
		}
		match.Handler.ServeHTTP(w, request)
	})
}

// unmatched names the slash too many that comes of joining a base URL and a path. Serving
// the path instead would let it past a proxy that guards the proper spelling.
func (r *Router) unmatched(router *mux.Router, request *http.Request) http.Handler {
	var match mux.RouteMatch
	if !router.Match(&http.Request{URL: &url.URL{Path: path.Clean(request.URL.Path)}}, &match) {
		return r.notFound
	}
	meant := match.Handler.(*endpoint)
	return meant.refusing(problem.New(http.StatusNotFound, problem.CodeNotFound,
		"This address has a slash or a dot too many. Its path should be {path}.", "path", meant.pattern))
}

func (r *Router) endpoint(pattern string) *endpoint {
	if at := slices.IndexFunc(r.endpoints, func(e *endpoint) bool { return e.pattern == pattern }); at >= 0 {
		return r.endpoints[at]
	}
	return nil
}

// Route is one method on one path pattern, and whom it is for.
type Route struct {
	Method, Path string
	Admission
}

// Routes lists what has been mounted.
func (r *Router) Routes() []Route {
	var routes []Route
	for _, endpoint := range r.endpoints {
		for method, mounted := range endpoint.handlers {
			routes = append(routes, Route{Method: method, Path: endpoint.path, Admission: mounted.admission})
		}
	}
	return routes
}

// Group is a set of routes that treat their callers alike.
type Group struct {
	Router *Router
	// Fail writes the reply to an error. Retry-After has been set if it applies.
	Fail func(http.ResponseWriter, *http.Request, error)
	// Before, if set, runs ahead of each handler and may refuse the request.
	Before Handler
	// Around, if set, runs each handler, after Before.
	Around func(http.ResponseWriter, *http.Request, Handler) error
	// Revisit, if set, returns the page for a GET at an address that only takes forms, as from a restored tab.
	Revisit func(*http.Request) string
	// CORS, if set, opens the routes to scripts on other origins.
	CORS *CORS
	// LeavesBody is for routes that read no body, and so bear one of any length.
	LeavesBody bool
	// Identify reads a request's credential, and asks the guard whose it is.
	Identify func(*http.Request) (*guard.Caller, error)
}

// NotFound answers the paths that no route matches.
func (g Group) NotFound(handler Handler) {
	g.Router.notFound = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { g.serve(w, r, handler) })
}

func (g Group) mount(pattern, path string, admission Admission, handler Handler, methods []string) {
	target := g.Router.endpoint(pattern)
	if target == nil {
		target = &endpoint{pattern: pattern, path: path, group: g, handlers: map[string]groupHandler{}}
		g.Router.endpoints = append(g.Router.endpoints, target)
	}
	for _, method := range methods {
		if _, taken := target.handlers[method]; taken {
			panic("route mounted twice: " + method + " " + path)
		}
		target.handlers[method] = groupHandler{group: g, admission: admission, handler: handler}
	}
	target.allow = strings.Join(slices.Sorted(maps.Keys(target.handlers)), ", ")
}

// PathValue returns a {variable} of the matched route.
func PathValue(r *http.Request, name string) string { return mux.Vars(r)[name] }

type groupHandler struct {
	group     Group
	admission Admission
	handler   Handler
}

// endpoint is one path. Its first group answers preflights and wrong methods.
type endpoint struct {
	// pattern has the issuer's path before path.
	pattern, path string
	group         Group
	handlers      map[string]groupHandler
	allow         string
}

func (e *endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request.From(r.Context()).Route = e.path
	mounted, ok := e.handlers[r.Method]
	if !ok {
		mounted, ok = e.handlers[AnyMethod]
	}
	if ok {
		mounted.group.serve(w, r, mounted.handler)
		return
	}
	w.Header().Set("Allow", e.allow)
	if e.group.CORS != nil && r.Method == http.MethodOptions {
		e.group.CORS.preflight(w, r, e.allow)
		return
	}
	if e.group.Revisit != nil && r.Method == http.MethodGet {
		e.group.Router.site.Redirect(w, e.group.Revisit(r))
		return
	}
	e.refusing(problem.New(http.StatusMethodNotAllowed, "METHOD_NOT_ALLOWED", "This address takes only {methods}.", "methods", e.allow)).ServeHTTP(w, r)
}

// refusing answers with an error in the endpoint's own format.
func (e *endpoint) refusing(err error) http.Handler {
	plain := Group{Router: e.group.Router, Fail: e.group.Fail, CORS: e.group.CORS, LeavesBody: e.group.LeavesBody}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		plain.serve(w, r, func(http.ResponseWriter, *http.Request) error { return err })
	})
}

func (g Group) serve(w http.ResponseWriter, r *http.Request, handler Handler) {
	if g.CORS != nil {
		g.CORS.allow(w, r)
	}
	err := recovering(w, r, func(w http.ResponseWriter, r *http.Request) error { return g.run(w, r, handler) })
	if err == nil {
		return
	}
	request.From(r.Context()).Err = err
	SetRetryAfter(w, problem.From(err))
	g.Fail(w, r, err)
}

func recovering(w http.ResponseWriter, r *http.Request, handler Handler) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return handler(w, r)
}

func (g Group) run(w http.ResponseWriter, r *http.Request, handler Handler) error {
	if r.ContentLength > maxBodyBytes && !g.LeavesBody {
		w.Header().Set("Connection", "close")
		return problem.TooLarge()
	}
	if r.ContentLength < 0 {
		r.Body = http.MaxBytesReader(w, r.Body, maxBodyBytes)
	}
	if g.Before != nil {
		if err := g.Before(w, r); err != nil {
			return err
		}
	}
	if g.Around != nil {
		return g.Around(w, r, handler)
	}
	return handler(w, r)
}

// SetRetryAfter tells the caller when to come back, if the problem says.
func SetRetryAfter(w http.ResponseWriter, refusal *problem.Problem) {
	if refusal.RetryAfter > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(int(math.Ceil(refusal.RetryAfter.Seconds()))))
	}
}
