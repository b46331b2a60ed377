package keys

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"fmt"

	"github.com/go-jose/go-jose/v4"

	"github.com/tollgate-id/tollgate/storage"
)

const rsaBits = 2048

// generate makes a key in the state KeyNext.
func (r *Ring) generate(use Use) (storage.SigningKey, error) {
	private, err := newPrivateKey(use.Algorithm)
	if err != nil {
		return storage.SigningKey{}, fmt.Errorf("generate an %s key: %w", use.Algorithm, err)
	}
	privateDER, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		return storage.SigningKey{}, fmt.Errorf("encode a private key: %w", err)
	}
	publicDER, err := x509.MarshalPKIXPublicKey(private.Public())
	if err != nil {
		return storage.SigningKey{}, fmt.Errorf("encode a public key: %w", err)
	}
	kid := rand.Text()[:16]
	return storage.SigningKey{
		ID: kid, Algorithm: use.Algorithm, ClientID: use.ClientID, State: storage.KeyNext, Since: r.now(),
		Public: publicDER, SealedPrivate: r.sealer.Seal(privateDER, kid),
	}, nil
}

func newPrivateKey(algorithm string) (crypto.Signer, error) {
	switch algorithm {
	case ES256:
		return ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	case RS256:
		return rsa.GenerateKey(rand.Reader, rsaBits)
	default:
		return nil, fmt.Errorf("unknown algorithm %q", algorithm)
	}
}

func (r *Ring) signer(key *storage.SigningKey, tokenType string) (jose.Signer, error) {
	id := signerID{kid: key.ID, tokenType: tokenType}
	if known, ok := r.signers.Load(id); ok {
		return known.(jose.Signer), nil
	}
	der, err := r.sealer.Open(key.SealedPrivate, key.ID)
	if err != nil {
		return nil, fmt.Errorf("unseal key %s: %w", key.ID, err)
	}
	private, err := x509.ParsePKCS8PrivateKey(der)
	if err != nil {
		return nil, fmt.Errorf("parse private key %s: %w", key.ID, err)
	}
	signer, err := jose.NewSigner(
		jose.SigningKey{Algorithm: jose.SignatureAlgorithm(key.Algorithm), Key: jose.JSONWebKey{Key: private, KeyID: key.ID}},
		new(jose.SignerOptions).WithType(jose.ContentType(tokenType)),
	)
	if err != nil {
		return nil, fmt.Errorf("prepare key %s: %w", key.ID, err)
	}
	r.signers.Store(id, signer)
	return signer, nil
}

func (r *Ring) publicKey(key *storage.SigningKey) (crypto.PublicKey, error) {
	if known, ok := r.publicKeys.Load(key.ID); ok {
		return known, nil
	}
	public, err := x509.ParsePKIXPublicKey(key.Public)
	if err != nil {
		return nil, fmt.Errorf("parse public key %s: %w", key.ID, err)
	}
	r.publicKeys.Store(key.ID, public)
	return public, nil
}
