package backend

import (
	"context"
	"crypto/cipher"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"log/slog"
	"os"

	"golang.org/x/crypto/chacha20poly1305"

	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage/redis"
)

// FollowWrites lets this process cache records beside Redis, and in it, until ctx ends.
func (b *Backend) FollowWrites(ctx context.Context, log *slog.Logger) {
	if b.redis == nil {
		return
	}
	copies, err := b.cipherForCopies()
	if err != nil {
		log.WarnContext(ctx, "this node shares no cached records through Redis", "error", err)
	}
	b.redis.Follow(ctx, b.Store.DB, copies)
}

// cipherForCopies differs between builds, as another may lack a field or a rule, and between stores.
func (b *Backend) cipherForCopies() (redis.Cipher, error) {
	build, err := hashOfProgram()
	if err != nil {
		return nil, fmt.Errorf("read its own binary: %w", err)
	}
	purpose := build + " " + b.address
	aead, err := chacha20poly1305.NewX(b.Vault.Hasher("keys of copies in Redis").Sum(purpose))
	if err != nil {
		return nil, fmt.Errorf("make a cipher: %w", err)
	}
	return copyCipher{Hasher: b.Vault.Hasher("names of copies in Redis " + purpose), aead: aead}, nil
}

// copyCipher has long nonces. A keys.Sealer is good for 2^32 values, which busy nodes seal within days.
type copyCipher struct {
	keys.Hasher
	aead cipher.AEAD
}

func (c copyCipher) Seal(plain []byte, owner string) []byte {
	nonce := make([]byte, chacha20poly1305.NonceSizeX, chacha20poly1305.NonceSizeX+len(plain)+chacha20poly1305.Overhead)
	_, _ = rand.Read(nonce) // documented never to fail
	return c.aead.Seal(nonce, nonce, plain, []byte(owner))
}

func (c copyCipher) Open(sealed []byte, owner string) ([]byte, error) {
	if len(sealed) < chacha20poly1305.NonceSizeX {
		return nil, io.ErrUnexpectedEOF
	}
	return c.aead.Open(nil, sealed[:chacha20poly1305.NonceSizeX], sealed[chacha20poly1305.NonceSizeX:], []byte(owner))
}

func hashOfProgram() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.Open(path) //nolint:gosec // our own binary
	if err != nil {
		return "", err
	}
	defer program.Close() //nolint:errcheck // only read
	hash := sha256.New()
	_, err = io.Copy(hash, program)
	return hex.EncodeToString(hash.Sum(nil)), err
}
