// Package request carries the facts of the request being served, so that
// domain packages can use them and the log can write them once at the end.
package request

import "context"

// Info is filled in as a request is handled, by the goroutine that handles it.
type Info struct {
	ID string
	// IP is the client's address, taken from proxies only if they are trusted.
	IP string
	// Route is the matched pattern. The path itself is never logged, as it may hold a secret.
	Route string
	// ClientID and UserID are set once the caller has been authenticated.
	ClientID  string
	UserID    string
	Languages Languages
	// Warnings are for the reply, about input that was let pass.
	Warnings []string
	// Err is why the request failed.
	Err error
	// Outcome answers a question about a credential: Allowed, Inactive, or the code of a refusal.
	Outcome string
	// TraceID is set if the request is being traced.
	TraceID string
}

// The outcomes that are no problem's code.
const (
	Allowed  = "allowed"
	Inactive = "inactive"
)

// Method returns a request's method for a metric or a span, in which callers must not make up values.
func Method(sent string) string {
	switch sent {
	case "GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS":
		return sent
	}
	return "other"
}

// Languages is what a request says about its reader's language.
type Languages struct {
	// Asked is from ui_locales, and Accepted from Accept-Language.
	Asked    string `json:"asked,omitempty"`
	Accepted string `json:"accepted,omitempty"`
	// Setting is that of the user whose cookie a page has read.
	Setting string `json:"-"`
}

type contextKey struct{}

// With attaches info to ctx.
func With(ctx context.Context, info *Info) context.Context {
	return context.WithValue(ctx, contextKey{}, info)
}

// From returns the current request's Info, or an empty one outside a request.
func From(ctx context.Context) *Info {
	if info, ok := ctx.Value(contextKey{}).(*Info); ok {
		return info
	}
	return &Info{}
}
