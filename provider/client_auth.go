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
	// proofKey is the thumbprint of the DPoP key that a token request has proven, if any.
	proofKey string
}

type credentials struct {
	clientID string
	method   string
	// secrets are the readings of the one secret that was sent.
	secrets   []string
	assertion *clients.Assertion
}

const authenticationFailed = "The client is unknown, or its credentials are wrong."

func invalidClient(description string) *oauthError {
	refusal := refuse("invalid_client", "%s", description).withStatus(http.StatusUnauthorized)
	refusal.challenge = `Basic realm="tollgate"`
	return refusal
}

// authenticate is the one client authentication of all back-channel endpoints.
func (p *Provider) authenticate(r *http.Request) (clientRequest, error) {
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
		return clientRequest{}, invalidClient(authenticationFailed)
	}
	if err != nil {
		return clientRequest{}, err
	}
	if err := p.verifyCredentials(r, client, sent); err != nil {
		return clientRequest{}, err
	}
	if client.AuthMethod != "" && client.AuthMethod != sent.method {
		return clientRequest{}, invalidClient("This client must authenticate by " + client.AuthMethod + ".")
	}
	request.From(r.Context()).ClientID = client.ID
	return clientRequest{client: client, form: form}, nil
}

func (p *Provider) verifyCredentials(r *http.Request, client *storage.Client, sent credentials) error {
	switch {
	case client.Public && sent.method == clients.AuthNone:
		return nil
	case client.Public:
	case sent.assertion != nil:
		return p.verifyAssertion(r, client, sent.assertion)
	case slices.ContainsFunc(sent.secrets, func(secret string) bool { return p.deps.Clients.HasSecret(client, secret) }):
		return nil
	}
	return invalidClient(authenticationFailed)
}

func readCredentials(r *http.Request, form url.Values) (credentials, error) {
	postedID, postedSecret := form.Get("client_id"), form.Get("client_secret")
	if len(r.Header.Values("Authorization")) > 1 {
		return credentials{}, invalidRequest("The Authorization header is given more than once.")
	}
	basicID, basicSecret, hasBasic := r.BasicAuth()
	if form.Get("client_assertion") != "" {
		return readAssertion(form, hasBasic)
	}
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
