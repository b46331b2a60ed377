// Package problem is the error that domain packages return when the caller
// should be told why. Pages, the JSON API and the command line each show it in
// their own way; any other error is logged and shown as a generic failure.
package problem

import (
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/words"
)

// Problem is a refusal that is safe to show.
type Problem struct {
	Status int
	// Code is stable and machine-readable, such as INVALID_CREDENTIALS.
	Code string
	// Message is one or two sentences for a person.
	Message string
	// Field names the input at fault, if there is one.
	Field string
	// Reason is why a token was revoked.
	Reason string
	// RetryAfter, if set, becomes the Retry-After header.
	RetryAfter time.Duration

	text words.Text
}

func (p *Problem) Error() string { return p.Message }

// Text returns the message for a page, which shows it in its reader's language if the catalogues have it.
func (p *Problem) Text() words.Text {
	if len(p.text) > 0 && p.text.String() == p.Message {
		return p.text
	}
	return words.Finished(p.Message)
}

// Codes that more than one package returns.
const (
	CodeInvalidInput = "INVALID_INPUT"
	CodeNotFound     = "NOT_FOUND"
	CodeForbidden    = "FORBIDDEN"
	CodeUnavailable  = "UNAVAILABLE"
	CodeInternal     = "INTERNAL_ERROR"
)

// New returns a Problem with no field. Values fill the message's placeholders, as in words.T.
func New(status int, code, message string, values ...any) *Problem {
	refusal := &Problem{Status: status, Code: code, Message: message}
	if len(values) > 0 {
		refusal.text = words.T(message, values...)
		refusal.Message = refusal.text.String()
	}
	return refusal
}

// Unfit is Invalid for a message with values that a customer may read. It takes them as New does.
func Unfit(field, message string, values ...any) *Problem {
	refusal := New(http.StatusBadRequest, CodeInvalidInput, message, values...)
	refusal.Field = field
	return refusal
}

// Invalid reports a bad value in the named input.
func Invalid(field, format string, args ...any) *Problem {
	return &Problem{Status: http.StatusBadRequest, Code: CodeInvalidInput, Field: field, Message: fmt.Sprintf(format, args...)}
}

// NotFound reports that the thing asked for does not exist.
func NotFound(message string) *Problem { return New(http.StatusNotFound, CodeNotFound, message) }

// Forbidden reports that the caller is known but may not do this.
func Forbidden(message string) *Problem { return New(http.StatusForbidden, CodeForbidden, message) }

// Unavailable asks the caller to try the same request again shortly.
func Unavailable() *Problem {
	return &Problem{
		Status: http.StatusServiceUnavailable, Code: CodeUnavailable, RetryAfter: 2 * time.Second,
		Message: "The service cannot answer right now. Try again in a moment.",
	}
}

// From returns what the caller may know of err. An outage outranks whatever
// wraps it, so that it is never mistaken for a verdict on the request.
func From(err error) *Problem {
	if errors.Is(err, docstore.ErrUnavailable) {
		return Unavailable()
	}
	if known, ok := errors.AsType[*Problem](err); ok {
		return known
	}
	if errors.Is(err, docstore.ErrBadCursor) {
		return Invalid("cursor", "The page cursor is not valid. Start again from the first page.")
	}
	if _, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return TooLarge()
	}
	return New(http.StatusInternalServerError, CodeInternal, "Something went wrong on our side.")
}

// TooLarge reports a request body over the server's limit.
func TooLarge() *Problem {
	return New(http.StatusRequestEntityTooLarge, "TOO_LARGE", "The request body is larger than 1 MiB.")
}

// Has reports whether err is a Problem with the given code.
func Has(err error, code string) bool { return err != nil && From(err).Code == code }

// IsRefusal reports whether err is a verdict on the request, rather than a failure to reach one.
func IsRefusal(err error) bool {
	return err != nil && From(err).Status < http.StatusInternalServerError
}
