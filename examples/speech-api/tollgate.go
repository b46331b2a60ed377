package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4/jwt"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

var (
	errQuotaExceeded = errors.New("the quota does not cover the amount")
	errNoPayer       = errors.New("the subject has no plan")
)

// tollgate makes the two calls that a metered service needs.
type tollgate struct {
	url         string
	client      *http.Client
	credentials clientcredentials.Config
	token       atomic.Pointer[oauth2.Token]
}

func newTollgate(issuer, clientID, secret string) *tollgate {
	issuer = strings.TrimSuffix(issuer, "/")
	return &tollgate{url: issuer, client: &http.Client{Timeout: 10 * time.Second}, credentials: clientcredentials.Config{
		ClientID: clientID, ClientSecret: secret, Scopes: []string{"usage:write"},
		TokenURL: issuer + "/oauth2/token", AuthStyle: oauth2.AuthStyleInHeader,
	}}
}

type claims struct {
	Active    bool         `json:"active"`
	TokenType string       `json:"token_type"`
	Subject   string       `json:"sub"`
	Audience  jwt.Audience `json:"aud"` // a string or a list
	Scope     string       `json:"scope"`
}

// introspect asks whether a token is good now. An error is no verdict either way.
func (t *tollgate) introspect(ctx context.Context, token string) (claims, error) {
	form := url.Values{"token": {token}}.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, t.url+"/oauth2/introspect", strings.NewReader(form))
	if err != nil {
		return claims{}, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.SetBasicAuth(url.QueryEscape(t.credentials.ClientID), url.QueryEscape(t.credentials.ClientSecret))
	var answer claims
	_, err = t.send(request, &answer)
	return answer, err
}

type usage struct {
	Subject        string `json:"subject"`
	Meter          string `json:"meter"`
	Amount         int    `json:"amount"`
	IdempotencyKey string `json:"idempotencyKey"`
}

// report counts usage and returns what is left, or -1 for no limit. A try whose answer
// was lost may have been counted; the idempotency key makes the next one safe.
func (t *tollgate) report(ctx context.Context, used usage) (int64, error) {
	for try := 1; ; try++ {
		status, remaining, err := t.reportOnce(ctx, used)
		switch status {
		case http.StatusPaymentRequired:
			return remaining, errQuotaExceeded
		case http.StatusNotFound:
			return 0, errNoPayer
		case http.StatusUnauthorized:
			t.token.Store(nil) // our own token was revoked
		}
		if err == nil || try == 3 || ctx.Err() != nil {
			return remaining, err
		}
		time.Sleep(time.Duration(try) * 100 * time.Millisecond)
	}
}

func (t *tollgate) reportOnce(ctx context.Context, used usage) (status int, remaining int64, err error) {
	token := t.token.Load()
	if !token.Valid() {
		if token, err = t.credentials.Token(context.WithValue(ctx, oauth2.HTTPClient, t.client)); err != nil {
			return 0, 0, fmt.Errorf("get the service's token: %w", err)
		}
		t.token.Store(token)
	}
	body, _ := json.Marshal(used) // plain fields always encode
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, t.url+"/api/usage", bytes.NewReader(body))
	if err != nil {
		return 0, 0, err
	}
	request.Header.Set("Content-Type", "application/json")
	token.SetAuthHeader(request)
	var answer struct {
		Remaining int64 `json:"remaining"`
	}
	status, err = t.send(request, &answer)
	return status, answer.Remaining, err
}

// send decodes the answer whatever its status, and fails unless that is 200.
func (t *tollgate) send(request *http.Request, answer any) (int, error) {
	response, err := t.client.Do(request)
	if err != nil {
		return 0, err
	}
	defer response.Body.Close() //nolint:errcheck // only read
	if err := json.NewDecoder(response.Body).Decode(answer); err != nil {
		return 0, fmt.Errorf("%s answered %s: %w", request.URL.Path, response.Status, err)
	}
	if response.StatusCode != http.StatusOK {
		return response.StatusCode, fmt.Errorf("%s answered %s", request.URL.Path, response.Status)
	}
	return response.StatusCode, nil
}
