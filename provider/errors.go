package provider

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"github.com/ory/fosite"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/dpop"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/access/tokens"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// oauthError is an error as RFC 6749 shows it to a client.
type oauthError struct {
	Code        string `json:"error"`
	Description string `json:"error_description,omitempty"`

	status int
	// challenge is the WWW-Authenticate header, if any.
	challenge string
}

func (e *oauthError) Error() string { return e.Code + ": " + e.Description }

// refuse returns an error with status 400. The description keeps to the
// characters that RFC 6749 allows, whatever the request put into it.
func refuse(code, format string, args ...any) *oauthError {
	const maxDescription = 300
	description := strings.Map(func(r rune) rune {
		switch {
		case r == '"':
			return '\''
		case r < ' ' || r > '~' || r == '\\':
			return '?'
		}
		return r
	}, fmt.Sprintf(format, args...))
	return &oauthError{Code: code, Description: description[:min(len(description), maxDescription)], status: http.StatusBadRequest}
}

func invalidRequest(format string, args ...any) *oauthError {
	return refuse("invalid_request", format, args...)
}

func (e *oauthError) withStatus(status int) *oauthError {
	e.status = status
	return e
}

// toOAuth looks for our own errors first, because fosite wraps whatever the store returns in a server_error.
func toOAuth(err error) *oauthError {
	known := problem.From(err)
	ours, isOurs := errors.AsType[*oauthError](err)
	fosites, isFosites := errors.AsType[*fosite.RFC6749Error](err)
	switch {
	case known.Status == http.StatusServiceUnavailable || known.Status == http.StatusTooManyRequests:
		return refuse("temporarily_unavailable", "%s", known.Message).withStatus(known.Status)
	case isOurs:
		return ours
	case grants.IsRefusal(err):
		return refuse("invalid_grant", "%s", known.Message)
	case known.Code == dpop.CodeInvalidProof:
		return refuse("invalid_dpop_proof", "%s", known.Message)
	case known.Code == clients.CodeInvalidAssertion, known.Code == guard.CodeInvalidClient:
		return invalidClient(known.Message)
	case known.Code == tokens.CodeSubscriptionRequired:
		return refuse("access_denied", "%s", known.Message)
	case problem.IsRefusal(err):
		return invalidRequest("%s", known.Message).withStatus(known.Status)
	case isFosites && fosites.CodeField < http.StatusInternalServerError:
		return refuse(fosites.ErrorField, "%s", cmp.Or(fosites.HintField, fosites.DescriptionField))
	}
	return refuse("server_error", "%s", known.Message).withStatus(http.StatusInternalServerError)
}

// fositeError is logged with the code that the client is told, and with the cause, which fosite's own text leaves out.
type fositeError struct {
	wrapped error
	cause   string
}

func (e fositeError) Error() string { return toOAuth(e.wrapped).Code + ": " + e.cause }

func (e fositeError) Unwrap() error { return e.wrapped }

func fromFosite(err error) error {
	if fosites, ok := errors.AsType[*fosite.RFC6749Error](err); ok {
		return fositeError{wrapped: err, cause: cmp.Or(fosites.DebugField, fosites.HintField)}
	}
	return err
}

func writeError(w http.ResponseWriter, _ *http.Request, err error) {
	reply := toOAuth(err)
	if reply.challenge != "" {
		w.Header().Set("WWW-Authenticate", reply.challenge)
	}
	_ = web.WriteJSON(w, reply.status, reply) // two strings always encode
}
