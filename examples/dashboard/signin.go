package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// attemptCookie holds the state, nonce and PKCE verifier of a sign-in under way.
const attemptCookie = "dashboard_attempt"

func (d *dashboard) login(w http.ResponseWriter, r *http.Request) {
	state, nonce, verifier := rand.Text(), rand.Text(), oauth2.GenerateVerifier()
	// A sign-up ends in a mailed link, which is good for a day.
	d.setCookie(w, attemptCookie, state+"."+nonce+"."+verifier, 24*time.Hour)
	options := []oauth2.AuthCodeOption{oidc.Nonce(nonce), oauth2.S256ChallengeOption(verifier)}
	if r.URL.Query().Has("signup") {
		options = append(options, oauth2.SetAuthURLParam("prompt", "create"))
	}
	http.Redirect(w, r, d.oauth.AuthCodeURL(state, options...), http.StatusSeeOther)
}

func (d *dashboard) callback(w http.ResponseWriter, r *http.Request) {
	user, err := d.finishSignIn(r)
	if err != nil {
		log.Printf("sign-in failed: %v", err)
		render(w, http.StatusBadRequest, page{Problem: "The sign-in did not finish. Please sign in again."})
		return
	}
	d.sessions.start(user)
	d.setCookie(w, attemptCookie, "", -time.Second)
	d.setCookie(w, sessionCookie, user.id, sessionTTL)
	http.Redirect(w, r, "/", http.StatusSeeOther)
}

func (d *dashboard) finishSignIn(r *http.Request) (*session, error) {
	cookie, err := r.Cookie(attemptCookie)
	if err != nil {
		return nil, errors.New("it began in another browser")
	}
	attempt, query := strings.Split(cookie.Value, "."), r.URL.Query()
	if len(attempt) != 3 || query.Get("state") != attempt[0] {
		return nil, errors.New("the state does not match")
	}
	nonce, verifier := attempt[1], attempt[2]
	if query.Has("error") {
		return nil, fmt.Errorf("refused with %q: %q", query.Get("error"), query.Get("error_description"))
	}
	token, err := d.oauth.Exchange(oidc.ClientContext(r.Context(), d.client), query.Get("code"), oauth2.VerifierOption(verifier))
	if err != nil {
		return nil, fmt.Errorf("exchange the code: %w", err)
	}
	rawIDToken, _ := token.Extra("id_token").(string)
	idToken, err := d.verifier.Verify(r.Context(), rawIDToken)
	if err != nil {
		return nil, fmt.Errorf("verify the ID token: %w", err)
	}
	if idToken.Nonce != nonce {
		return nil, errors.New("the nonce does not match")
	}
	// The address is for display. Key your own records by idToken.Subject, which never changes.
	var claims struct {
		Email string `json:"email"`
	}
	if err := idToken.Claims(&claims); err != nil {
		return nil, fmt.Errorf("read the ID token: %w", err)
	}
	return &session{email: claims.Email, idToken: rawIDToken, tokens: d.oauth.TokenSource(d.background, token)}, nil
}

// logout also ends the session at Tollgate, and with it the tokens.
func (d *dashboard) logout(w http.ResponseWriter, r *http.Request) {
	query := url.Values{"client_id": {d.oauth.ClientID}, "post_logout_redirect_uri": {d.url + "/"}}
	if user := d.sessions.find(r); user != nil {
		d.sessions.end(user)
		query.Set("id_token_hint", user.idToken)
	}
	d.setCookie(w, sessionCookie, "", -time.Second)
	http.Redirect(w, r, d.logoutURL+"?"+query.Encode(), http.StatusSeeOther)
}

func (d *dashboard) setCookie(w http.ResponseWriter, name, value string, life time.Duration) {
	http.SetCookie(w, &http.Cookie{ //nolint:gosec // Secure wherever there is https
		Name: name, Value: value, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: strings.HasPrefix(d.url, "https:"),
	})
}
