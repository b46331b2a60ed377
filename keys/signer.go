package keys

import (
	"crypto"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"

	"github.com/golang-jwt/jwt/v5"

	"github.com/tollgate-id/tollgate/storage"
)

// signer makes the JWTs of one key and type. It keeps their header encoded,
// which go-jose would do again for each token.
type signer struct {
	header  string
	method  jwt.SigningMethod
	private crypto.PrivateKey
}

type signerID struct{ kid, tokenType string }

func (r *Ring) signer(key *storage.SigningKey, tokenType string) (*signer, error) {
	id := signerID{kid: key.ID, tokenType: tokenType}
	if known, ok := r.signers.Load(id); ok {
		return known.(*signer), nil
	}
	der, err := r.sealer.Open(key.SealedPrivate, key.ID)
	if err != nil {
		return nil, fmt.Errorf("unseal key %s: %w", key.ID, err)
	}
	made := &signer{method: map[string]jwt.SigningMethod{ES256: jwt.SigningMethodES256, RS256: jwt.SigningMethodRS256}[key.Algorithm]}
	if made.method == nil {
		return nil, fmt.Errorf("key %s has the unknown algorithm %q", key.ID, key.Algorithm)
	}
	if made.private, err = x509.ParsePKCS8PrivateKey(der); err != nil {
		return nil, fmt.Errorf("parse private key %s: %w", key.ID, err)
	}
	header, err := json.Marshal(map[string]string{"alg": key.Algorithm, "kid": key.ID, "typ": tokenType})
	if err != nil {
		return nil, fmt.Errorf("encode the header of key %s: %w", key.ID, err)
	}
	made.header = base64.RawURLEncoding.EncodeToString(header) + "."
	r.signers.Store(id, made)
	return made, nil
}

func (s *signer) sign(claims any) (string, error) {
	payload, err := json.Marshal(claims)
	if err != nil {
		return "", fmt.Errorf("encode claims: %w", err)
	}
	signed := string(base64.RawURLEncoding.AppendEncode(append(make([]byte, 0, 1024), s.header...), payload))
	signature, err := s.method.Sign(signed, s.private)
	if err != nil {
		return "", fmt.Errorf("sign token: %w", err)
	}
	return signed + "." + base64.RawURLEncoding.EncodeToString(signature), nil
}
