package provider

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/tollgate-id/tollgate/internal/clientkeys"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/storage"
)

const assertionType = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"

// readAssertion reads the credentials of private_key_jwt (RFC 7523, section 2.2).
func readAssertion(form url.Values, hasBasic bool) (credentials, error) {
	if hasBasic || form.Get("client_secret") != "" {
		return credentials{}, invalidRequest("Send a client secret or a client_assertion, not both.")
	}
	if form.Get("client_assertion_type") != assertionType {
		return credentials{}, invalidClient("The client_assertion_type must be " + assertionType + ".")
	}
	assertion, err := clients.ParseAssertion(form.Get("client_assertion"))
	if err != nil {
		return credentials{}, err
	}
	if postedID := form.Get("client_id"); postedID != "" && postedID != assertion.ClientID() {
		return credentials{}, invalidClient("The client_id is not the sub of the client_assertion.")
	}
	return credentials{clientID: assertion.ClientID(), method: clients.AuthPrivateKey, assertion: assertion}, nil
}

func (p *Provider) verifyAssertion(r *http.Request, client *storage.Client, assertion *clients.Assertion) error {
	err := p.deps.Assertions.Verify(r.Context(), client, assertion, p.site.Issuer, p.site.URL(tokenPath), p.site.Origin+r.URL.Path)
	if errors.Is(err, clientkeys.ErrNotSigned) {
		return fmt.Errorf("%w: %w", invalidClient(authenticationFailed), err) // only the log gets the cause
	}
	return err
}
