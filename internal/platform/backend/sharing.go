package backend

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"log/slog"
	"os"

	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage/redis"
)

// FollowWrites lets this process cache records beside Redis, and in it, until ctx ends.
func (b *Backend) FollowWrites(ctx context.Context, log *slog.Logger) {
	if b.redis == nil {
		return
	}
	var cipher redis.Cipher
	if build, err := hashOfProgram(); err != nil {
		log.WarnContext(ctx, "this node cannot read its own binary, so it shares no cached records through Redis", "error", err)
	} else {
		// Another build may lack a field or a rule, so its copies must not open here.
		purpose := "copies in Redis " + build
		cipher = struct {
			keys.Sealer
			keys.Hasher
		}{b.Vault.Sealer(purpose), b.Vault.Hasher(purpose)}
	}
	b.redis.Follow(ctx, b.Store.DB, cipher)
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
