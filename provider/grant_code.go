package provider

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/tokens"
)

// codeGrant is RFC 6749, section 4.1.3, with PKCE (RFC 7636).
func (p *Provider) codeGrant(r *http.Request, caller clientRequest) (*tokens.Issuance, tokens.Pair, error) {
	if _, err := requireParameter(caller.form, "code"); err != nil {
		return nil, tokens.Pair{}, err
	}
	return p.runFosite(r, &exchange{client: fositeClient{Client: caller.client}}, func(issuance *tokens.Issuance) error {
		return narrowAudience(issuance, caller)
	})
}
