package keys

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"fmt"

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
