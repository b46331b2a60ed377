package keys

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
)

// Hasher is HMAC-SHA-256 under a key for one purpose. It is fast, so it suits
// random secrets and never passwords.
type Hasher struct{ key []byte }

// Sum returns the hash of text.
func (h Hasher) Sum(text string) []byte {
	mac := hmac.New(sha256.New, h.key)
	mac.Write([]byte(text))
	return mac.Sum(nil)
}

// Text is Sum in base64url, for use as a record's ID or within a token.
func (h Hasher) Text(text string) string {
	return base64.RawURLEncoding.EncodeToString(h.Sum(text))
}

// Matches compares in constant time. Nothing matches an empty hash.
func (h Hasher) Matches(text string, hash []byte) bool { return hmac.Equal(h.Sum(text), hash) }

// NewSecret returns 256 random bits in base64url.
func NewSecret() string {
	secret := make([]byte, 32)
	_, _ = rand.Read(secret) // documented never to fail
	return base64.RawURLEncoding.EncodeToString(secret)
}
