package provider

import (
	"errors"
	"net/http"
	"net/url"
	"slices"

	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/storage"
)

// clientRequest is a form from a client that has been authenticated, or is public.
type clientRequest struct {
	client *storage.Client
	form   url.Values
}

type credentials struct {
	clientID string
	method   string
	// secrets are the readings of the one secret that was sent.
	secrets []string
}

func invalidClient(description string) *oauthError {
	refusal := refuse("invalid_client", "%s", description).withStatus(http.StatusUnauthorized)
	refusal.challenge = `Basic realm="tollgate"`
	return refusal
}

// authenticate is the one client authentication of all back-channel endpoints.
func (p *Provider) authenticate(r *http.Request) (clientRequest, error) {
	const failed = "The client is unknown, or its credentials are wrong."
	form, err := postedForm(r)
	if err != nil {
		return clientRequest{}, err
	}
	sent, err := readCredentials(r, form)
	if err != nil {
		return clientRequest{}, err
	}
	client, err := p.deps.Clients.Get(r.Context(), sent.clientID)
	if errors.Is(err, clients.ErrUnknown) {
		return clientRequest{}, invalidClient(failed)
	}
	if err != nil {
		return clientRequest{}, err
	}
	if !p.accepts(client, sent) {
		return clientRequest{}, invalidClient(failed)
	}
	if client.AuthMethod != "" && client.AuthMethod != sent.method {
		return clientRequest{}, invalidClient("This client must authenticate by " + client.AuthMethod + ".")
	}
	request.From(r.Context()).ClientID = client.ID
	return clientRequest{client: client, form: form}, nil
}

func (p *Provider) accepts(client *storage.Client, sent credentials) bool {
	if client.Public {
		return sent.method == clients.AuthNone
	}
	return slices.ContainsFunc(sent.secrets, func(secret string) bool { return p.deps.Clients.HasSecret(client, secret) })
}

func readCredentials(r *http.Request, form url.Values) (credentials, error) {
	postedID, postedSecret := form.Get("client_id"), form.Get("client_secret")
	if len(r.Header.Values("Authorization")) > 1 {
		return credentials{}, invalidRequest("The Authorization header is given more than once.")
	}
	basicID, basicSecret, hasBasic := r.BasicAuth()
	if !hasBasic {
		switch {
		case postedID == "":
			return credentials{}, invalidClient("Authenticate with HTTP Basic, or with client_id and client_secret in the body.")
		case postedSecret == "":
			return credentials{clientID: postedID, method: clients.AuthNone}, nil
		}
		return credentials{clientID: postedID, method: clients.AuthPost, secrets: []string{postedSecret}}, nil
	}

	sent := credentials{clientID: formDecoded(basicID), method: clients.AuthBasic, secrets: []string{basicSecret}}
	// RFC 6749 form-encodes Basic credentials, but many clients do not.
	if decoded := formDecoded(basicSecret); decoded != basicSecret {
		sent.secrets = append(sent.secrets, decoded)
	}
	switch {
	case postedSecret != "":
		return credentials{}, invalidRequest("Send the client secret in the header or in the body, not in both.")
	case postedID != "" && postedID != sent.clientID:
		return credentials{}, invalidClient("The client_id in the body is not the one in the Authorization header.")
	case basicSecret == "":
		sent.method = clients.AuthNone // some libraries send a public client's ID this way
	}
	return sent, nil
}

func formDecoded(text string) string {
	if decoded, err := url.QueryUnescape(text); err == nil {
		return decoded
	}
	return text
}
