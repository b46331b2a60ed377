package provider

import (
	"errors"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/tokens"
)

// revoke is RFC 7009. It answers 200 only once no node will call the token active.
func (p *Provider) revoke(w http.ResponseWriter, r *http.Request) error {
	caller, err := p.authenticate(r)
	if err != nil {
		return err
	}
	token, err := requireParameter(caller.form, "token")
	if err != nil {
		return err
	}
	err = p.deps.Tokens.Revoke(r.Context(), caller.client.ID, token)
	if errors.Is(err, tokens.ErrOtherClient) {
		return refuse("unauthorized_client", "A client can revoke only its own tokens.")
	}
	if err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(http.StatusOK)
	return nil
}
