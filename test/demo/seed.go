package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"golang.org/x/oauth2/clientcredentials"
)

// The dashboard's own text has 11 characters, so Free covers two calls and Pro ten.
const plans = `{"defaultPlan": "free", "plans": [
	{"id": "free", "name": "Free", "description": "Enough for two calls.", "quota": {"characters": 22}},
	{"id": "pro", "name": "Pro", "description": "Enough for ten.", "stripePrices": ["price_pro"], "quota": {"characters": 110}},
	{"id": "scale", "name": "Scale", "description": "As many as you like.", "stripePrices": ["price_scale"], "quota": {"characters": -1}}]}`

type account struct {
	Email         string `json:"email"`
	EmailVerified bool   `json:"emailVerified"`
	Password      string `json:"password"`
	Name          string `json:"name"`
	Role          string `json:"role"`
}

func newAccount(email, name, role string) account {
	return account{Email: email, EmailVerified: true, Password: strings.ToLower(rand.Text()[:20]), Name: name, Role: role}
}

// seed uses the admin API, as an operator's script would.
func (d *demo) seed(ctx context.Context) error {
	credentials := clientcredentials.Config{ClientID: "seed", ClientSecret: d.SeedSecret, TokenURL: d.Tollgate.URL + "/oauth2/token"}
	client := credentials.Client(ctx)
	send := func(method, path string, input any) error {
		body, _ := json.Marshal(input) // plain fields always encode
		request, err := http.NewRequestWithContext(ctx, method, d.Tollgate.URL+path, bytes.NewReader(body))
		if err != nil {
			return fmt.Errorf("seed: %w", err)
		}
		request.Header.Set("Content-Type", "application/json")
		response, err := client.Do(request)
		if err != nil {
			return fmt.Errorf("seed: %w", err)
		}
		defer response.Body.Close() //nolint:errcheck // only read
		if response.StatusCode >= http.StatusMultipleChoices {
			reason, _ := io.ReadAll(response.Body) // the status is worth reporting without it
			return fmt.Errorf("seed: %s answered %s: %s", path, response.Status, reason)
		}
		return nil
	}
	return errors.Join(
		send(http.MethodPut, "/admin/api/plans", json.RawMessage(plans)),
		send(http.MethodPost, "/admin/api/users", d.Admin),
		send(http.MethodPost, "/admin/api/users", d.User),
	)
}
