// Dashboard is a plain OpenID Connect client. It shows a user's plan and usage, and calls the speech API for them.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

type dashboard struct {
	url, issuer, api string

	// background carries the HTTP client for all calls, and outlives a request, as a token source must.
	background context.Context
	client     *http.Client
	oauth      oauth2.Config
	verifier   *oidc.IDTokenVerifier
	logoutURL  string
	sessions   sessions
}

func main() {
	listen := flag.String("listen", "127.0.0.1:3000", "the address to listen on")
	self := flag.String("url", "http://127.0.0.1:3000", "the origin at which browsers reach this dashboard")
	issuer := flag.String("issuer", "http://127.0.0.1:8080", "Tollgate's issuer URL")
	clientID := flag.String("client-id", "dashboard", "the client ID; its secret is read from CLIENT_SECRET")
	api := flag.String("api", "http://127.0.0.1:3001", "the speech API's URL")
	flag.Parse()
	secret := os.Getenv("CLIENT_SECRET")
	if secret == "" {
		log.Fatal("set CLIENT_SECRET to the client's secret")
	}

	d := &dashboard{url: strings.TrimSuffix(*self, "/"), issuer: strings.TrimSuffix(*issuer, "/"), api: strings.TrimSuffix(*api, "/")}
	if err := d.discover(*issuer, *clientID, secret); err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", d.home)
	mux.HandleFunc("POST /{$}", d.spell)
	mux.HandleFunc("GET /login", d.login)
	mux.HandleFunc("GET /callback", d.callback)
	mux.HandleFunc("POST /logout", d.logout)
	mux.Handle("GET /style.css", http.FileServerFS(files))
	server := &http.Server{Addr: *listen, Handler: http.NewCrossOriginProtection().Handler(mux), ReadTimeout: 10 * time.Second}
	log.Printf("listening on %s", *listen)
	log.Fatal(server.ListenAndServe())
}

func (d *dashboard) discover(issuer, clientID, secret string) error {
	d.client = &http.Client{Timeout: 30 * time.Second}
	d.background = oidc.ClientContext(context.Background(), d.client)
	provider, err := oidc.NewProvider(d.background, issuer)
	if err != nil {
		return fmt.Errorf("discover %s: %w", issuer, err)
	}
	var metadata struct {
		LogoutURL string `json:"end_session_endpoint"`
	}
	if err := provider.Claims(&metadata); err != nil {
		return fmt.Errorf("read the metadata of %s: %w", issuer, err)
	}
	d.logoutURL, d.verifier = metadata.LogoutURL, provider.Verifier(&oidc.Config{ClientID: clientID})
	d.oauth = oauth2.Config{
		ClientID: clientID, ClientSecret: secret, Endpoint: provider.Endpoint(), RedirectURL: d.url + "/callback",
		Scopes: []string{oidc.ScopeOpenID, "email", "subscription", "speech"},
	}
	return nil
}
