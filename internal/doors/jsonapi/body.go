package jsonapi

import (
	"errors"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// ReadBody is ReadText as bytes.
func ReadBody(r *http.Request) ([]byte, error) {
	body, err := ReadText(r)
	return []byte(body), err
}

// ReadText returns a JSON body, unparsed. Requiring the media type keeps other
// sites' forms out, as a browser sends it only after a CORS preflight.
func ReadText(r *http.Request) (string, error) {
	body, err := readRaw(r)
	if err != nil {
		return "", err
	}
	body = strings.TrimSpace(strings.TrimPrefix(body, "\uFEFF"))
	if body == "" {
		return "", nil
	}
	if !web.HasMediaType(r, "application/json") {
		return "", problem.New(http.StatusUnsupportedMediaType, "UNSUPPORTED_MEDIA_TYPE", "Send the body as JSON, with Content-Type: application/json.")
	}
	if !utf8.ValidString(body) {
		return "", problem.Invalid("", "The body is not valid UTF-8.")
	}
	return body, nil
}

// awaitBody runs before a token is checked. Otherwise a caller could pass the
// check, hold the body back until after a revocation, and still be served.
func awaitBody(_ http.ResponseWriter, r *http.Request) error {
	web.NoteLanguages(r)
	if r.ContentLength == 0 {
		return nil
	}
	body, err := readRaw(r)
	held := &heldBody{text: body}
	held.Reset(body)
	r.Body = held
	return err
}

// heldBody has arrived, and readRaw gives it as often as it is asked.
type heldBody struct {
	strings.Reader
	text string
}

func (*heldBody) Close() error { return nil }

// readRaw blames the sender for a body that is too long, too slow or cut short.
func readRaw(r *http.Request) (string, error) {
	if held, arrived := r.Body.(*heldBody); arrived {
		return held.text, nil
	}
	body, err := web.ReadText(r)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return "", problem.TooLarge()
	}
	if err != nil {
		return "", problem.Invalid("", "The request body did not arrive whole.")
	}
	return body, nil
}
