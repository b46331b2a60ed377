package main

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/tollgate-id/tollgate/test/standin/apple"
	"github.com/tollgate-id/tollgate/test/standin/google"
	"github.com/tollgate-id/tollgate/test/standin/stripe"
)

// site is a loopback port, held until its server takes it.
type site struct {
	URL, Address string
	listener     net.Listener
}

// reserve gives the sites consecutive ports, and any free ones once it meets one that is busy.
func reserve(ctx context.Context, port int, sites ...**site) error {
	listen := func() (net.Listener, error) {
		return new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:"+strconv.Itoa(port))
	}
	for _, reserved := range sites {
		listener, err := listen()
		if err != nil {
			port = 0
			listener, err = listen()
		}
		if err != nil {
			return fmt.Errorf("find a free port: %w", err)
		}
		address := listener.Addr().String()
		*reserved = &site{URL: "http://" + address, Address: address, listener: listener}
		if port != 0 {
			port++
		}
	}
	return nil
}

func (s *site) port() string {
	_, port, _ := net.SplitHostPort(s.Address) // a listener's address has one
	return port
}

func (s *site) serve(handler http.Handler) {
	server := &http.Server{Handler: handler, ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = server.Serve(s.listener) }() // it ends with the process
}

// serveStandIns registers Tollgate at each as tollgate.yaml in texts.tmpl describes it.
func (d *demo) serveStandIns() error {
	d.Google.serve(google.New(
		google.Config{Issuer: d.Google.URL, ClientID: "demo", ClientSecret: d.GoogleSecret, RedirectURI: d.Tollgate.URL + "/federation/google/callback"},
		google.Person{Subject: "1001", Name: "Test User", Email: "google-user@example.com", HostedDomain: "example.com"},
	))

	atApple := apple.New(
		apple.Config{Issuer: d.Apple.URL, ClientID: "com.example.demo", TeamID: "DEMOTEAM00", KeyID: "DEMOKEY000", RedirectURI: d.Tollgate.URL + "/federation/apple/callback"},
		apple.Person{Subject: "001234.demo.0001", FirstName: "Test", LastName: "User", Email: "apple-user@example.com"},
	)
	d.Apple.serve(atApple)

	atStripe := stripe.New(time.Now,
		stripe.Price{ID: "price_pro", Name: "Pro", Amount: 900, Interval: "month"},
		stripe.Price{ID: "price_scale", Name: "Scale", Amount: 4900, Interval: "month"},
	)
	atStripe.SendWebhooksTo(d.Tollgate.URL + "/webhooks/stripe")
	d.Stripe.serve(atStripe)
	d.StripeKey, d.WebhookSecret = stripe.SecretKey, stripe.WebhookSecret

	return os.WriteFile(filepath.Join(d.Folder, "apple.p8"), atApple.P8(), 0o600)
}
