package signin

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/ratelimit"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

const failureWindow = 15 * time.Minute

// Passwords checks passwords under the limits on guessing. Every door that takes one uses it.
type Passwords struct {
	Users    *accounts.Users
	Sessions *sessions.Sessions
	Limiter  *ratelimit.Limiter
	Audit    *audit.Log
}

// Verify returns the proof that a password gives. Only failures count against
// the limits, and they count alike whether or not the address has an account.
func (p *Passwords) Verify(ctx context.Context, email, password string) (Proof, error) {
	account, err := accounts.NormalizeEmail(email)
	if err != nil {
		account = strings.TrimSpace(email)
	}
	if err := p.limit(ctx, account, p.Limiter.Check); err != nil {
		return Proof{}, err
	}
	user, err := p.Users.VerifyPassword(ctx, email, password)
	if problem.Has(err, accounts.CodeInvalidCredentials) {
		p.recordFailure(ctx, account)
		if limited := p.limit(ctx, account, p.Limiter.Take); limited != nil {
			return Proof{}, limited
		}
	}
	if err != nil {
		return Proof{}, err
	}
	// Guesses sent all at once have all passed the first check. Those over the limit must learn nothing.
	if err := p.limit(ctx, account, p.Limiter.Check); err != nil {
		return Proof{}, err
	}
	return Proof{User: user, AMR: []string{MethodPassword}}, nil
}

// limit applies three limits. The one on the whole account spares the networks
// where its owner has a session, so that strangers cannot lock the owner out.
func (p *Passwords) limit(ctx context.Context, account string, apply func(context.Context, ratelimit.Rule, string) error) error {
	network := ratelimit.Network(ctx)
	byNetwork := apply(ctx, ratelimit.Rule{Name: "password-ip", Limit: 100, Window: failureWindow}, network)
	byPair := apply(ctx, ratelimit.Rule{Name: "password-pair", Limit: 10, Window: failureWindow}, network+" "+account)
	byAccount := apply(ctx, ratelimit.Rule{Name: "password-account", Limit: 30, Window: failureWindow}, account)
	if byNetwork != nil || byPair != nil || byAccount == nil {
		return errors.Join(byNetwork, byPair)
	}
	familiar, err := p.hasSessionOn(ctx, account, network)
	if err != nil || familiar {
		return err
	}
	return byAccount
}

func (p *Passwords) hasSessionOn(ctx context.Context, email, network string) (bool, error) {
	user, err := p.Users.Store.WithEmail(ctx, email)
	if errors.Is(err, docstore.ErrNotFound) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	all, err := p.Sessions.All(ctx, user.ID)
	return slices.ContainsFunc(all, func(session *storage.Session) bool { return ratelimit.NetworkOf(session.Device.IP) == network }), err
}

// recordFailure leaves out what was typed, which is sometimes a password in the wrong field.
func (p *Passwords) recordFailure(ctx context.Context, email string) {
	event := audit.Event{Type: audit.SignInFailed, Reason: accounts.CodeInvalidCredentials, Detail: MethodPassword}
	if user, err := p.Users.Store.WithEmail(ctx, email); err == nil {
		event.UserID = user.ID
	}
	p.Audit.Record(ctx, event)
}
