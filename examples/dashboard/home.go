package main

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"log"
	"net/http"
	"net/url"

	"golang.org/x/oauth2"
)

//go:embed page.html style.css
var files embed.FS

var layout = template.Must(template.ParseFS(files, "page.html"))

var errSignedOut = errors.New("the session has ended at Tollgate")

type page struct {
	SignedIn               bool
	Email, Problem, Text   string
	PricingURL, AccountURL string
	Standing               *standing
	Answer                 *answer
}

// standing is the reply of Tollgate's GET /api/subscription.
type standing struct {
	Subscription struct {
		Plan   string           `json:"plan"`
		Active bool             `json:"active"`
		Quota  map[string]int64 `json:"quota"`
	} `json:"subscription"`
	Usage map[string]int64 `json:"usage"`
}

// answer is the speech API's reply.
type answer struct {
	Status  int    `json:"-"`
	Speech  string `json:"speech"`
	Message string `json:"message"`
}

func (a answer) StatusText() string { return http.StatusText(a.Status) }

func (d *dashboard) home(w http.ResponseWriter, r *http.Request) {
	d.show(w, r, page{Text: "Hello world"})
}

func (d *dashboard) spell(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 64<<10)
	view := page{Text: r.PostFormValue("text")}
	if user := d.sessions.find(r); user != nil {
		body, _ := json.Marshal(map[string]string{"text": view.Text}) // strings always encode
		var reply answer
		var err error
		if reply.Status, err = d.call(r.Context(), user, http.MethodPost, d.api+"/v1/spell", body, &reply); err != nil {
			log.Printf("call the speech API: %v", err)
			view.Problem = "The speech API could not be called. Try again shortly."
		} else {
			view.Answer = &reply
		}
	}
	d.show(w, r, view)
}

// show reads the plan anew each time, because a token's claims are as old as the token.
func (d *dashboard) show(w http.ResponseWriter, r *http.Request, view page) {
	user := d.sessions.find(r)
	if user == nil {
		render(w, http.StatusOK, page{})
		return
	}
	view.SignedIn, view.Email, view.AccountURL = true, user.email, d.issuer+"/account"
	view.PricingURL = d.issuer + "/pricing?" + url.Values{"client_id": {d.oauth.ClientID}, "return_to": {d.url + "/"}}.Encode()

	var current standing
	status, err := d.call(r.Context(), user, http.MethodGet, d.issuer+"/api/subscription", nil, &current)
	switch {
	case errors.Is(err, errSignedOut) || status == http.StatusUnauthorized:
		d.sessions.end(user)
		render(w, http.StatusOK, page{Problem: "Your session has ended. Please sign in again."})
	case err != nil || status != http.StatusOK:
		// An outage signs nobody out.
		log.Printf("read the plan: status %d, error %v", status, err)
		view.Problem = "Your plan cannot be read just now. Try again shortly."
		render(w, http.StatusServiceUnavailable, view)
	default:
		view.Standing = &current
		render(w, http.StatusOK, view)
	}
}

// call sends a request with the user's access token, and decodes the reply whatever its status.
func (d *dashboard) call(ctx context.Context, user *session, method, address string, body []byte, reply any) (int, error) {
	token, err := user.tokens.Token()
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refusal.ErrorCode == "invalid_grant" {
		return 0, errSignedOut
	}
	if err != nil {
		return 0, fmt.Errorf("refresh the token: %w", err)
	}
	request, err := http.NewRequestWithContext(ctx, method, address, bytes.NewReader(body))
	if err != nil {
		return 0, err
	}
	request.Header.Set("Content-Type", "application/json")
	token.SetAuthHeader(request)
	response, err := d.client.Do(request)
	if err != nil {
		return 0, err
	}
	defer response.Body.Close() //nolint:errcheck // only read
	return response.StatusCode, json.NewDecoder(response.Body).Decode(reply)
}

func render(w http.ResponseWriter, status int, view page) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'self'; img-src data:; frame-ancestors 'none'")
	w.WriteHeader(status)
	if err := layout.Execute(w, view); err != nil {
		log.Printf("render the page: %v", err)
	}
}
