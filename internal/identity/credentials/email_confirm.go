package credentials

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
	"github.com/tollgate-id/tollgate/storage"
)

// Anyone can ask for any address, and a link proves only who reads the mail. So it counts only from the account that asked.

const eventEmailChanged = "email.changed"

// EmailLink reads the link of an address change that the caller's account has asked for, and changes nothing.
func (f *Flows) EmailLink(ctx context.Context, caller *guard.Caller, token string) (Link, error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return Link{}, err
	}
	link, err := f.Link(ctx, storage.LinkChangeEmail, token)
	if err == nil && link.UserID != caller.User.ID {
		return Link{}, problem.Forbidden("Another account asked for this address. If that account is yours, sign in to it. If not, do nothing: it does not get the address.")
	}
	return link, err
}

// ConfirmEmail gives the caller the link's address.
func (f *Flows) ConfirmEmail(ctx context.Context, caller *guard.Caller, token string) (*storage.User, error) {
	link, err := f.EmailLink(ctx, caller, token)
	if err != nil {
		return nil, err
	}
	return f.confirmAs(ctx, caller, link)
}

// ConfirmEmailCode is ConfirmEmail with the code in the mail.
func (f *Flows) ConfirmEmailCode(ctx context.Context, caller *guard.Caller, code string) (*storage.User, error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return nil, err
	}
	waiting, err := f.Store.Links.First(ctx, f.Store.Links.ByUser.Where(caller.User.ID, string(storage.LinkChangeEmail)))
	if err == nil {
		// The guess is counted before it is judged, so that guesses sent at once gain nothing.
		waiting, err = f.Store.Links.Update(ctx, waiting.ID, func(link *storage.AccountLink) error {
			link.Guesses++
			return mail.CheckGuesses(link.Guesses)
		})
	}
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.New(http.StatusBadRequest, CodeInvalidLink, "No change of address is waiting. It has expired, is done, or was cancelled.")
	}
	if err != nil {
		return nil, err
	}
	if !f.Secrets.Matches(caller.User.ID+" "+mail.TypedCode(code), waiting.CodeHash) {
		return nil, mail.WrongCode()
	}
	link, err := f.live(ctx, waiting)
	if err != nil {
		return nil, err
	}
	return f.confirmAs(ctx, caller, link)
}

// ConfirmEmailUnseen is ConfirmEmail for an older program, which does not say whose account it is confirming.
func (f *Flows) ConfirmEmailUnseen(ctx context.Context, token string) (*storage.User, error) {
	if err := f.Strict.Check(strict.AnonymousEmailChange); err != nil {
		return nil, err
	}
	link, err := f.Link(ctx, storage.LinkChangeEmail, token)
	if err != nil {
		return nil, err
	}
	return f.confirm(ctx, link)
}

func (f *Flows) confirmAs(ctx context.Context, caller *guard.Caller, link Link) (*storage.User, error) {
	user, err := f.confirm(ctx, link)
	if err != nil {
		return nil, err
	}
	return user, caller.Proved(ctx)
}

func (f *Flows) confirm(ctx context.Context, link Link) (*storage.User, error) {
	user, err := f.replaceEmail(ctx, storage.UserActor(link.UserID), link.User, link.NewEmail, true, func(user *storage.User) error {
		if !fits(link.AccountLink, user) {
			return invalidLink()
		}
		return nil
	})
	return user, invalidLinkIfMissing(err)
}

// replaceEmail gives a user an address, or says anew whether theirs is verified. prepare runs within the write, and may refuse it.
func (f *Flows) replaceEmail(ctx context.Context, actor storage.Actor, before *storage.User, email string, verified bool, prepare func(*storage.User) error) (user *storage.User, err error) {
	told := &notice.Notice{Event: audit.Event{Type: eventEmailChanged, Actor: actor, UserID: before.ID}}
	if email != before.Email {
		if err := f.Users.CheckFree(ctx, email, before.ID); err != nil {
			return nil, err
		}
		if err := f.Users.Trials.Leave(ctx, before, true); err != nil {
			return nil, err
		}
		told.Mail = f.emailChangedMail(ctx, before, email)
	} else if verified {
		told.Event.Type = "email.verified"
	}
	ctx = context.WithoutCancel(ctx)
	err = f.Notices.Around(ctx, told, func(ctx context.Context) error {
		user, err = f.Users.Store.Update(ctx, before.ID, func(user *storage.User) error {
			if err := prepare(user); err != nil {
				return err
			}
			if user.Email != email { // a twin from format 1 keeps its key
				user.SetEmail(email)
			}
			user.EmailVerified = verified
			user.CredentialVersion++
			return nil
		})
		if errors.Is(err, docstore.ErrDuplicate) {
			return users.EmailTaken()
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("store address: %w", err)
	}
	f.afterwards(ctx, "drop links", f.dropLinks(ctx, user.ID))
	f.forgetAttempts(ctx, user.Email)
	return user, nil
}
