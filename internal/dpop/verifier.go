package dpop

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/tokens"
	"github.com/tollgate-id/tollgate/storage"
)

// headerKey is Scheme as net/http spells it, which spares requests without a proof an allocation.
const headerKey = "Dpop"

// Verifier accepts each proof once, on whichever node.
type Verifier struct {
	// Origin is the issuer's. A proof names the public URL, whatever a proxy has made of Host.
	Origin string
	Tokens *tokens.Tokens
	Spent  storage.SpentValues
	Now    func() time.Time
}

// Key returns the thumbprint of the key that a request for tokens proves, or "" if it has no proof.
func (v *Verifier) Key(r *http.Request) (string, error) {
	if len(r.Header[headerKey]) == 0 {
		return "", nil
	}
	read, err := v.read(r, "")
	if err != nil {
		return "", err
	}
	return read.thumbprint, v.spend(r.Context(), read)
}

// Token returns the token of an "Authorization: DPoP" header, or "".
func Token(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, Scheme) {
		return ""
	}
	return strings.TrimSpace(token)
}

// Check is Tokens.Check for a request that has a Token.
func (v *Verifier) Check(r *http.Request) (*tokens.Access, error) {
	token := Token(r)
	read, err := v.read(r, token)
	if err != nil {
		return nil, err
	}
	access, err := v.Tokens.CheckBound(r.Context(), token, read.thumbprint)
	if err != nil {
		return nil, err
	}
	if err := v.spend(r.Context(), read); err != nil {
		return nil, err
	}
	return access, nil
}

func (v *Verifier) read(r *http.Request, accessToken string) (proof, error) {
	proofs := r.Header[headerKey]
	if len(proofs) != 1 {
		return proof{}, invalid("must be sent in exactly one DPoP header")
	}
	return parse(proofs[0], target{method: r.Method, url: v.Origin + r.URL.EscapedPath(), accessToken: accessToken}, v.Now())
}

// spend keeps the record past the proof's life, for nodes whose clocks are behind.
func (v *Verifier) spend(ctx context.Context, read proof) error {
	first, err := v.Spent.Spend(ctx, "dpop:"+hash(read.thumbprint+read.ID), read.IssuedAt.Time().UTC().Add(maxAge+maxClockSkew))
	if err == nil && !first {
		return invalid("has been used before")
	}
	return err
}
