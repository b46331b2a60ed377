package keys

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"hash"
	"sync"
)

// Hasher is HMAC-SHA-256 under a key for one purpose. It is fast, so it suits
// random secrets and never passwords.
type Hasher struct {
	// macs are reused, which saves hashing the key again each time.
	macs *sync.Pool
}

func newHasher(key []byte) Hasher {
	return Hasher{macs: &sync.Pool{New: func() any { return hmac.New(sha256.New, key) }}}
}

// Sum returns the hash of text.
func (h Hasher) Sum(text string) []byte {
	mac := h.macs.Get().(hash.Hash)
	defer h.macs.Put(mac)
	mac.Reset()
	mac.Write([]byte(text))
	return mac.Sum(nil)
}

// Text is Sum in base64url, for use as a record's ID or within a token.
func (h Hasher) Text(text string) string {
	return base64.RawURLEncoding.EncodeToString(h.Sum(text))
}

// Matches compares in constant time. Nothing matches an empty hash.
func (h Hasher) Matches(text string, sum []byte) bool { return hmac.Equal(h.Sum(text), sum) }

// NewSecret returns 256 random bits in base64url.
func NewSecret() string {
	secret := make([]byte, 32)
	_, _ = rand.Read(secret) // documented never to fail
	return base64.RawURLEncoding.EncodeToString(secret)
}
