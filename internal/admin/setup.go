package admin

import (
	"context"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/password"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

const setupTTL = 24 * time.Hour

// Setup makes the first admin. Its tokens work only while there is none, and
// the last admin can never be removed, so between them all they work once.
type Setup struct {
	Users  *Users
	Locks  storage.Locks
	Sealer keys.Sealer
	Now    func() time.Time
}

// Token returns a set-up token, or "" if there is an admin already.
func (s *Setup) Token(ctx context.Context) (string, error) {
	done, err := s.Users.Accounts.HasAdmin(ctx, "")
	if err != nil || done {
		return "", err
	}
	return s.Sealer.SealJSON(s.Now().Add(setupTTL).Unix())
}

// Check refuses a token that Finish would.
func (s *Setup) Check(ctx context.Context, token string) error {
	var until int64
	if s.Sealer.OpenJSON(token, &until) != nil || s.Now().Unix() >= until {
		return problem.Forbidden("This set-up link is not valid, or is more than a day old. If there is no admin yet, restart the server for a new one.")
	}
	done, err := s.Users.Accounts.HasAdmin(ctx, "")
	if err == nil && done {
		return problem.New(http.StatusGone, "ALREADY_SET_UP", "The server has been set up. Sign in as its admin.")
	}
	return err
}

// Finish creates the admin.
func (s *Setup) Finish(ctx context.Context, token string, input NewUser) (*storage.User, error) {
	if err := s.Check(ctx, token); err != nil {
		return nil, err
	}
	if err := password.Check(input.Password); err != nil {
		return nil, err
	}
	release, err := s.Locks.Acquire(ctx, "set-up")
	if err != nil {
		return nil, err
	}
	defer release()
	if err := s.Check(ctx, token); err != nil {
		return nil, err
	}
	input.Role, input.EmailVerified = storage.RoleAdmin, true
	return s.Users.Create(ctx, storage.ActorSystem, input)
}
