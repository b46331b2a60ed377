package web

import (
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"unsafe"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

const shortBody = 4096

// ReadText spares the copy of a body, which for a token is a fifth of all that a check or an introspection allocates.
// Whoever keeps a part of the text keeps it all.
func ReadText(r *http.Request) (string, error) {
	body, err := readAll(r)
	return unsafe.String(unsafe.SliceData(body), len(body)), err //nolint:gosec // nothing else has the bytes
}

// readAll reads a short body in one piece, where io.ReadAll would grow a buffer.
func readAll(r *http.Request) ([]byte, error) {
	if r.ContentLength < 0 || r.ContentLength > shortBody {
		return io.ReadAll(r.Body)
	}
	body := make([]byte, r.ContentLength)
	_, err := io.ReadFull(r.Body, body)
	return body, err
}

// HasMediaType reports whether a request's body is of this type, whatever its parameters.
func HasMediaType(r *http.Request, wanted string) bool {
	contentType := r.Header.Get("Content-Type")
	if contentType == wanted {
		return true
	}
	mediaType, _, _ := mime.ParseMediaType(contentType) // it gives the type even beside a bad parameter
	return mediaType == wanted
}

// FormType is the media type of a form.
const FormType = "application/x-www-form-urlencoded"

// ReadForm sets r.PostForm from a body of FormType, unless that has been done.
func ReadForm(r *http.Request) error {
	if r.PostForm != nil {
		return nil
	}
	body, err := ReadText(r)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return problem.TooLarge()
	}
	if err == nil {
		r.PostForm, err = parseForm(body)
	}
	if err != nil {
		return badlyEncoded()
	}
	return nil
}

// parseForm does not look at each letter of a short body in which none stands for another, such as a token.
func parseForm(body string) (url.Values, error) {
	if len(body) > shortBody || strings.Contains(body, "%") || strings.Contains(body, "+") {
		return url.ParseQuery(escapeSemicolons(body))
	}
	form := url.Values{}
	for pair := range strings.SplitSeq(body, "&") {
		if name, value, _ := strings.Cut(pair, "="); pair != "" {
			form[name] = append(form[name], value)
		}
	}
	return form, nil
}

func badlyEncoded() error {
	return problem.Unfit("", "The parameters are not correctly URL-encoded. Write a percent sign as %25.")
}

// escapeSemicolons makes ";" the ordinary character that clients take it for. Go drops a parameter that holds one.
func escapeSemicolons(query string) string { return strings.ReplaceAll(query, ";", "%3B") }
