package harness

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Request is one HTTP request. It is a POST if it has a Form, JSON or Body and no Method.
type Request struct {
	Method, URL string
	Header      http.Header
	Form        url.Values
	JSON        any
	Body        []byte
	// Basic is the client to authenticate as, and Bearer an access token.
	Basic  *Client
	Bearer string
}

// Reply is a response with its body read.
type Reply struct {
	Status int
	Header http.Header
	Body   string
}

// Send makes a request without cookies, and follows no redirect.
func Send(ctx context.Context, request Request) (Reply, error) { return send(ctx, nil, request) }

// Do is Send for a request that must get an answer. A URL that starts with / is on this node.
func (s *Server) Do(t testing.TB, request Request) Reply {
	t.Helper()
	request.URL = s.resolve(request.URL)
	reply, err := Send(t.Context(), request)
	require.NoError(t, err)
	return reply
}

func (s *Server) resolve(target string) string {
	if target[0] == '/' {
		return s.URL + target
	}
	return target
}

func send(ctx context.Context, jar http.CookieJar, request Request) (Reply, error) {
	built, err := request.build(ctx)
	if err != nil {
		return Reply{}, err
	}
	client := http.Client{Jar: jar, Timeout: time.Minute, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(built)
	if err != nil {
		return Reply{}, err
	}
	defer response.Body.Close() //nolint:errcheck // read to its end
	body, err := io.ReadAll(response.Body)
	return Reply{Status: response.StatusCode, Header: response.Header, Body: string(body)}, err
}

func (r Request) build(ctx context.Context) (*http.Request, error) {
	body, contentType, method := r.Body, "", http.MethodGet
	if r.Form != nil {
		body, contentType = []byte(r.Form.Encode()), "application/x-www-form-urlencoded"
	}
	if r.JSON != nil {
		var err error
		if body, err = json.Marshal(r.JSON); err != nil {
			return nil, fmt.Errorf("encode request: %w", err)
		}
		contentType = "application/json"
	}
	if body != nil || contentType != "" {
		method = http.MethodPost
	}
	built, err := http.NewRequestWithContext(ctx, cmp.Or(r.Method, method), r.URL, bytes.NewReader(body))
	if err != nil {
		return nil, fmt.Errorf("build request: %w", err)
	}
	if contentType != "" {
		built.Header.Set("Content-Type", contentType)
	}
	if r.Basic != nil {
		built.SetBasicAuth(url.QueryEscape(r.Basic.ID), url.QueryEscape(r.Basic.Secret))
	}
	if r.Bearer != "" {
		built.Header.Set("Authorization", "Bearer "+r.Bearer)
	}
	maps.Copy(built.Header, r.Header)
	return built, nil
}

// Object is decoded JSON. Tests read replies loosely, so that they see the wire and not the server's own types.
type Object map[string]any

// Text returns a string field, or "".
func (o Object) Text(name string) string {
	text, _ := o[name].(string)
	return text
}

// Child returns an object field, or nil.
func (o Object) Child(name string) Object {
	child, _ := o[name].(map[string]any)
	return child
}

// JSON requires the status, and returns the body as an object.
func (r Reply) JSON(t testing.TB, status int) Object {
	t.Helper()
	require.Equal(t, status, r.Status, r.Body)
	var object Object
	require.NoError(t, json.Unmarshal([]byte(r.Body), &object), r.Body)
	return object
}
