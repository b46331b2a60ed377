package mailed

import (
	"context"
	"errors"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/request"
	"github.com/tollgate-id/tollgate/internal/signin"
	"github.com/tollgate-id/tollgate/storage"
)

type resetRequest struct {
	Origin
	Email string `json:"email"`
	// IP is that of whoever asked, for the audit log.
	IP string `json:"ip,omitempty"`
	// First marks the offer to an account that was confirmed without a password.
	First bool `json:"first,omitempty"`
}

// RequestReset mails a reset link if the address has an account. The request only
// queues the address and a worker looks it up, so its duration cannot depend on the answer.
func (f *Flows) RequestReset(ctx context.Context, typedEmail string, origin Origin) error {
	email, err := accounts.NormalizeEmail(typedEmail)
	if err != nil {
		return err
	}
	if err := f.limitMail(ctx, "reset", email); err != nil {
		return err
	}
	return f.resets.Enqueue(ctx, resetRequest{Origin: origin, Email: email, IP: request.From(ctx).IP})
}

func (f *Flows) answerReset(ctx context.Context, asked resetRequest) error {
	user, err := f.Users.Store.WithEmail(ctx, asked.Email)
	if errors.Is(err, docstore.ErrNotFound) || (err == nil && user.Disabled) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("find user: %w", err)
	}
	return f.mailReset(request.With(ctx, &request.Info{IP: asked.IP}), storage.ActorSystem, user, asked)
}

func (f *Flows) mailReset(ctx context.Context, actor storage.Actor, user *storage.User, asked resetRequest) error {
	link := &storage.AccountLink{Purpose: storage.LinkResetPassword, Next: asked.Next}
	token, err := f.issue(ctx, link, user, resetTTL)
	if err != nil {
		return err
	}
	if err := f.Mailer.Send(ctx, f.resetMail(link, token, asked)); err != nil {
		return err
	}
	f.Audit.Record(ctx, audit.Event{Type: "password.reset_requested", Actor: actor, UserID: user.ID})
	return nil
}

// Reset sets the password through a reset link, and ends every session. The proof has yet to meet the second factor.
func (f *Flows) Reset(ctx context.Context, link Link, typedPassword string) (signin.Proof, error) {
	hash, err := f.hashNew(ctx, typedPassword)
	if err != nil {
		return signin.Proof{}, err
	}
	// Taking the link decides a race with its second use, or its rejection, before any session is ended.
	if _, err := f.Store.Links.Take(ctx, link.ID); err != nil {
		return signin.Proof{}, invalidLinkIfMissing(err)
	}
	user, err := f.replacePassword(ctx, passwordChange{
		event: "password.reset", actor: storage.UserActor(link.UserID), userID: link.UserID, hash: hash,
		prepare: func(user *storage.User) error {
			if !fits(link.AccountLink, user) {
				return invalidLink()
			}
			// Whoever added these never showed that the address was theirs, and must not keep a way in.
			if !user.EmailVerified {
				user.EmailVerified, user.Methods = true, nil
			}
			return nil
		},
	})
	if err != nil {
		return signin.Proof{}, invalidLinkIfMissing(err)
	}
	return mailboxProof(user), nil
}

// RejectReset cancels all the reset links of a token's user.
func (f *Flows) RejectReset(ctx context.Context, token string) error {
	link, err := f.Link(ctx, storage.LinkResetPassword, token)
	if err != nil {
		return err
	}
	if err := f.dropLinks(ctx, link.UserID, string(storage.LinkResetPassword)); err != nil {
		return err
	}
	f.Audit.Record(ctx, audit.Event{Type: "password.reset_rejected", Actor: storage.UserActor(link.UserID), UserID: link.UserID})
	return nil
}
