// Package oidcapp is a web app that signs its one user in with coreos/go-oidc and x/oauth2.
//
// Its home page links to "Sign in" and "Sign out", and says "Signed in as EMAIL",
// "Signed out" or "Sign-in failed: REASON".
package oidcapp

import (
	"crypto/rand"
	"errors"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"

	"github.com/tollgate-id/tollgate/test/harness"
)

// App listens on a port of its own on 127.0.0.1. That is another site to a server whose Host is localhost.
type App struct {
	URL string

	issuer    string
	logoutURL string
	provider  *oidc.Provider
	client    oauth2.Config

	mu                     sync.Mutex
	state, nonce, verifier string
	session                Session
}

// Session is what the last sign-in gave the app.
type Session struct {
	Token      *oauth2.Token
	IDToken    *oidc.IDToken
	RawIDToken string
	Email      string
	// Method is that of the request to the callback.
	Method string
}

// Start serves the app as one of the harness's clients until the test ends.
func Start(t testing.TB, server *harness.Server, client *harness.Client) *App {
	t.Helper()
	provider, err := oidc.NewProvider(t.Context(), server.Issuer)
	require.NoError(t, err)
	var metadata struct {
		LogoutURL string `json:"end_session_endpoint"`
	}
	require.NoError(t, provider.Claims(&metadata))

	routes := http.NewServeMux()
	site := httptest.NewServer(routes)
	t.Cleanup(site.Close)
	app := &App{URL: site.URL, issuer: server.Issuer, logoutURL: metadata.LogoutURL, provider: provider, client: oauth2.Config{
		ClientID: client.ID, ClientSecret: client.Secret, Endpoint: provider.Endpoint(),
		RedirectURL: site.URL + "/callback", Scopes: []string{oidc.ScopeOpenID, "profile", "email"},
	}}
	for pattern, handle := range map[string]http.HandlerFunc{
		"/{$}": app.home, "/sign-in": app.signIn, "/callback": app.callback, "/sign-out": app.signOut, "/signed-out": app.signedOut,
	} {
		routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			app.mu.Lock()
			defer app.mu.Unlock()
			handle(w, r)
		})
	}
	return app
}

// SignInURL starts a sign-in. pairs add or replace parameters of the authorization request, by name and value.
func (a *App) SignInURL(pairs ...string) string {
	return a.URL + "/sign-in?" + harness.With(nil, pairs...).Encode()
}

// SignOutURL starts a sign-out. pairs set its parameters; an empty value removes one.
func (a *App) SignOutURL(pairs ...string) string {
	changes := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		changes.Set(pairs[i], pairs[i+1])
	}
	return a.URL + "/sign-out?" + changes.Encode()
}

// Session returns the current session, which is zero if there is none.
func (a *App) Session() Session {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.session
}

func (a *App) home(w http.ResponseWriter, _ *http.Request) {
	if a.session.Token == nil {
		show(w, "Signed out")
		return
	}
	show(w, "Signed in as "+a.session.Email)
}

func show(w http.ResponseWriter, message string) {
	_, _ = fmt.Fprintf(w, `<!doctype html><html lang="en"><title>App</title><p>%s</p>
		<a href="/sign-in">Sign in</a> <a href="/sign-out">Sign out</a>`, html.EscapeString(message))
}

func (a *App) signIn(w http.ResponseWriter, r *http.Request) {
	a.state, a.nonce, a.verifier = rand.Text(), rand.Text(), oauth2.GenerateVerifier()
	options := []oauth2.AuthCodeOption{oidc.Nonce(a.nonce), oauth2.S256ChallengeOption(a.verifier)}
	for name, values := range r.URL.Query() {
		options = append(options, oauth2.SetAuthURLParam(name, values[0]))
	}
	http.Redirect(w, r, a.client.AuthCodeURL(a.state, options...), http.StatusSeeOther)
}

func (a *App) callback(w http.ResponseWriter, r *http.Request) {
	session, err := a.redeem(r)
	if err != nil {
		show(w, "Sign-in failed: "+err.Error())
		return
	}
	a.session = session
	http.Redirect(w, r, "/", http.StatusSeeOther)
}

func (a *App) redeem(r *http.Request) (Session, error) {
	if r.FormValue("state") != a.state || r.FormValue("iss") != a.issuer {
		return Session{}, errors.New("wrong state or iss")
	}
	if refusal := r.FormValue("error"); refusal != "" {
		return Session{}, errors.New(refusal)
	}
	token, err := a.client.Exchange(r.Context(), r.FormValue("code"), oauth2.VerifierOption(a.verifier))
	if err != nil {
		return Session{}, fmt.Errorf("redeem the code: %w", err)
	}
	raw, _ := token.Extra("id_token").(string)
	idToken, err := a.provider.Verifier(&oidc.Config{ClientID: a.client.ClientID}).Verify(r.Context(), raw)
	if err != nil {
		return Session{}, fmt.Errorf("verify the ID token: %w", err)
	}
	if idToken.Nonce != a.nonce {
		return Session{}, errors.New("wrong nonce")
	}
	info, err := a.provider.UserInfo(r.Context(), oauth2.StaticTokenSource(token))
	if err != nil {
		return Session{}, fmt.Errorf("read userinfo: %w", err)
	}
	return Session{Token: token, IDToken: idToken, RawIDToken: raw, Email: info.Email, Method: r.Method}, nil
}

func (a *App) signOut(w http.ResponseWriter, r *http.Request) {
	a.state = rand.Text()
	query := harness.With(nil, "client_id", a.client.ClientID, "id_token_hint", a.session.RawIDToken,
		"post_logout_redirect_uri", a.URL+"/signed-out", "state", a.state)
	for name, values := range r.URL.Query() {
		query = harness.With(query, name, values[0])
	}
	http.Redirect(w, r, a.logoutURL+"?"+query.Encode(), http.StatusSeeOther)
}

func (a *App) signedOut(w http.ResponseWriter, r *http.Request) {
	if r.FormValue("state") != a.state {
		show(w, "Sign-out failed: wrong state")
		return
	}
	a.session = Session{}
	http.Redirect(w, r, "/", http.StatusSeeOther)
}
