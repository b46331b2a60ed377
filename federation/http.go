package federation

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

const (
	callTimeout    = 8 * time.Second
	maxReplyBytes  = 1 << 20
	maxConnections = 64
)

// newHTTPClient returns a client for one provider, so that a slow one uses up only its own connections.
func newHTTPClient() *http.Client {
	return &http.Client{
		Timeout: callTimeout,
		Transport: boundedReplies{tracing.Transport{Peer: "identity provider", Next: &http.Transport{
			Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true,
			MaxConnsPerHost: maxConnections, MaxIdleConnsPerHost: 8, IdleConnTimeout: time.Minute, TLSHandshakeTimeout: callTimeout,
		}}},
		// A redirect could take a secret, or our trust in a key, to another host.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

type boundedReplies struct{ next http.RoundTripper }

func (b boundedReplies) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := b.next.RoundTrip(request)
	if err == nil {
		response.Body = http.MaxBytesReader(nil, response.Body, maxReplyBytes)
	}
	return response, err
}

// checkNamedIssuer refuses a callback that says it is from another provider (RFC 9207).
func checkNamedIssuer(callback url.Values, issuer string) error {
	if callback.Has("iss") && callback.Get("iss") != issuer {
		return rejected("the callback is from the issuer %.100q", callback.Get("iss"))
	}
	return nil
}

// codeOf returns a callback's code, or what the provider said in its place.
func codeOf(callback url.Values) (string, error) {
	switch refusal := callback.Get("error"); refusal {
	case "":
	case "access_denied", "user_cancelled_authorize":
		return "", ErrCancelled
	case "server_error", "temporarily_unavailable":
		return "", unavailable("the callback says %s", refusal)
	default:
		return "", rejected("the callback says %.60q", refusal)
	}
	if callback.Get("code") == "" {
		return "", rejected("the callback has no code")
	}
	return callback.Get("code"), nil
}

// exchange redeems a code. config must name its AuthStyle, or a failed code is sent twice.
func exchange(ctx context.Context, client *http.Client, config oauth2.Config, code string, options ...oauth2.AuthCodeOption) (reply *oauth2.Token, idToken string, err error) {
	reply, err = config.Exchange(oidc.ClientContext(ctx, client), code, options...)
	if err != nil {
		return nil, "", exchangeFailure(err)
	}
	idToken, _ = reply.Extra("id_token").(string)
	if idToken == "" {
		return nil, "", rejected("the token endpoint gave no ID token")
	}
	return reply, idToken, nil
}

func exchangeFailure(err error) error {
	refusal, refused := errors.AsType[*oauth2.RetrieveError](err)
	switch {
	case !refused:
		return unavailable("redeem the code: %v", err)
	case refusal.ErrorCode == "invalid_grant":
		return rejected("the code is wrong, used or expired")
	}
	return unavailable("the token endpoint answered %d %.60q", refusal.Response.StatusCode, refusal.ErrorCode)
}
