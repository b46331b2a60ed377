// Package web is what all HTTP handlers share: routing, the request log, page
// rendering, cookies and the browser's session.
package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
)

// Site is where the server is reached. Throughout the code a path starts at the
// issuer, and only Site adds the issuer's own path to it.
type Site struct {
	// Issuer is the configured string, unchanged.
	Issuer string
	// Origin is the issuer's scheme, host and port.
	Origin string
	// Name is what people know the service as.
	Name string
	// Brand is how its pages look.
	Brand *brand.Brand

	prefix string
	secure bool
}

// NewSite takes an issuer that the config has checked.
func NewSite(issuer string, face *brand.Brand) (Site, error) {
	parsed, err := url.Parse(issuer)
	if err != nil {
		return Site{}, fmt.Errorf("parse issuer: %w", err)
	}
	return Site{
		Issuer: issuer, Origin: parsed.Scheme + "://" + parsed.Host, Name: face.Name, Brand: face,
		prefix: strings.TrimSuffix(parsed.Path, "/"), secure: parsed.Scheme == "https",
	}, nil
}

// Path returns path as a browser must ask for it.
func (s Site) Path(path string) string { return s.prefix + path }

// URL returns the absolute URL of path.
func (s Site) URL(path string) string { return s.Origin + s.prefix + path }

// Redirect sends the browser to a path of ours with a GET.
func (s Site) Redirect(w http.ResponseWriter, path string) { RedirectTo(w, s.Path(path)) }

// RedirectTo sends the browser to a URL, which the caller vouches for, with a GET.
func RedirectTo(w http.ResponseWriter, location string) {
	w.Header().Set("Location", location)
	w.WriteHeader(http.StatusSeeOther)
}

// maxNextLength is above that of the longest authorization request, sealed.
const maxNextLength = 16 << 10

// Next returns the request's "next" parameter, the path to go on to after a
// sign-in, or "" if it is missing, too long or could lead off the site.
func Next(r *http.Request) string { return LocalPath(r.FormValue("next")) }

// LocalPath returns path if it is of a sane length and cannot lead off the site, and otherwise "".
func LocalPath(path string) string {
	route, _, _ := strings.Cut(path, "?")
	if len(path) > maxNextLength || !strings.HasPrefix(route, "/") || strings.Contains(route, "//") || strings.Contains(route, "..") || strings.Contains(route, "%") ||
		strings.ContainsFunc(path, func(r rune) bool { return r <= ' ' || r > '~' || r == '\\' }) {
		return ""
	}
	return path
}

// WithNext adds a "next" parameter to a path that has no query, unless next is empty.
func WithNext(path, next string) string {
	if next == "" {
		return path
	}
	return path + "?next=" + url.QueryEscape(next)
}

// NewCookie returns an HttpOnly, SameSite=Lax cookie for this site. A negative ttl deletes it.
func (s Site) NewCookie(name, value string, ttl time.Duration) *http.Cookie {
	return &http.Cookie{ //nolint:gosec // Secure wherever the issuer is https
		Name: s.cookieName(name), Value: value, Path: s.prefix + "/", MaxAge: int(ttl / time.Second),
		Secure: s.secure, HttpOnly: true, SameSite: http.SameSiteLaxMode,
	}
}

// Cookie returns the value of a cookie from NewCookie, or "".
func (s Site) Cookie(r *http.Request, name string) string {
	cookie, err := r.Cookie(s.cookieName(name))
	if err != nil {
		return ""
	}
	return cookie.Value
}

// cookieName uses the strictest prefix that the issuer allows. __Host- keeps
// sibling domains from planting a cookie, but needs the path to be /.
func (s Site) cookieName(name string) string {
	switch {
	case s.secure && s.prefix == "":
		return "__Host-tollgate_" + name
	case s.secure:
		return "__Secure-tollgate_" + name
	}
	return "tollgate_" + name
}
