package web

import (
	"fmt"
	"maps"
	"math"
	"net/http"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/gorilla/mux"

	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/request"
)

const maxBodyBytes = 1 << 20

// Handler answers a request, or returns an error for its Group to show.
type Handler func(http.ResponseWriter, *http.Request) error

// Router maps paths to handlers. Mount every route before serving.
type Router struct {
	site      Site
	mux       *mux.Router
	endpoints map[string]*endpoint
}

// NewRouter returns a router with no routes.
func NewRouter(site Site) *Router {
	// Cleaning would answer odd paths with a redirect that echoes them.
	return &Router{site: site, mux: mux.NewRouter().SkipClean(true), endpoints: map[string]*endpoint{}}
}

func (r *Router) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	// mux tries each route's expression in turn, which paths without a variable do not need.
	if exact := r.endpoints[req.URL.Path]; exact != nil && !strings.Contains(exact.path, "{") {
		exact.ServeHTTP(w, req)
		return
	}
	r.mux.ServeHTTP(w, req)
}

// Route is one method on one path pattern.
type Route struct{ Method, Path string }

// Routes lists what has been mounted.
func (r *Router) Routes() []Route {
	var routes []Route
	for _, endpoint := range r.endpoints {
		for method := range endpoint.handlers {
			routes = append(routes, Route{Method: method, Path: endpoint.path})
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
	// CORS, if set, opens the routes to scripts on other origins.
	CORS *CORS
}

// Get mounts a handler for GET and HEAD. Paths may hold {variables}.
func (g Group) Get(path string, handler Handler) {
	g.Handle(path, handler, http.MethodGet, http.MethodHead)
}

// Post mounts a handler for POST.
func (g Group) Post(path string, handler Handler) { g.Handle(path, handler, http.MethodPost) }

// Handle mounts a handler for the given methods.
func (g Group) Handle(path string, handler Handler, methods ...string) {
	g.mount(g.Router.site.Path(path), path, handler, methods)
}

// GetAtRoot is Get for a path that does not start at the issuer's.
func (g Group) GetAtRoot(path string, handler Handler) {
	if g.Router.endpoints[path] == nil {
		g.mount(path, path, handler, []string{http.MethodGet, http.MethodHead})
	}
}

// NotFound answers the paths that no route matches.
func (g Group) NotFound(handler Handler) {
	g.Router.mux.NotFoundHandler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { g.serve(w, r, handler) })
}

func (g Group) mount(pattern, path string, handler Handler, methods []string) {
	target := g.Router.endpoints[pattern]
	if target == nil {
		target = &endpoint{path: path, group: g, handlers: map[string]groupHandler{}}
		g.Router.endpoints[pattern] = target
		if strings.Contains(path, "{") {
			g.Router.mux.Handle(pattern, target)
		}
	}
	for _, method := range methods {
		if _, taken := target.handlers[method]; taken {
			panic("route mounted twice: " + method + " " + path)
		}
		target.handlers[method] = groupHandler{group: g, handler: handler}
	}
	target.allow = strings.Join(slices.Sorted(maps.Keys(target.handlers)), ", ")
}

// PathValue returns a {variable} of the matched route.
func PathValue(r *http.Request, name string) string { return mux.Vars(r)[name] }

type groupHandler struct {
	group   Group
	handler Handler
}

// endpoint is one path. Its first group answers preflights and wrong methods.
type endpoint struct {
	path     string
	group    Group
	handlers map[string]groupHandler
	allow    string
}

func (e *endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	request.From(r.Context()).Route = e.path
	if mounted, ok := e.handlers[r.Method]; ok {
		mounted.group.serve(w, r, mounted.handler)
		return
	}
	w.Header().Set("Allow", e.allow)
	if e.group.CORS != nil && r.Method == http.MethodOptions {
		e.group.CORS.preflight(w, r, e.allow)
		return
	}
	refusing := e.group
	refusing.Before = nil
	refusing.serve(w, r, func(http.ResponseWriter, *http.Request) error {
		return problem.New(http.StatusMethodNotAllowed, "METHOD_NOT_ALLOWED", "This address takes only "+e.allow+".")
	})
}

func (g Group) serve(w http.ResponseWriter, r *http.Request, handler Handler) {
	if g.CORS != nil {
		g.CORS.allow(w, r)
	}
	err := g.run(w, r, handler)
	if err == nil {
		return
	}
	request.From(r.Context()).Err = err
	SetRetryAfter(w, problem.From(err))
	g.Fail(w, r, err)
}

func (g Group) run(w http.ResponseWriter, r *http.Request, handler Handler) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if r.ContentLength > maxBodyBytes {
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
	return handler(w, r)
}

// SetRetryAfter tells the caller when to come back, if the problem says.
func SetRetryAfter(w http.ResponseWriter, refusal *problem.Problem) {
	if refusal.RetryAfter > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(int(math.Ceil(refusal.RetryAfter.Seconds()))))
	}
}
