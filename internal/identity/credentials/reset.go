package credentials

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/storage"
)

type resetRequest struct {
	Origin
	Email string `json:"email"`
	// IP is that of whoever asked, for the audit log.
	IP        string            `json:"ip,omitempty"`
	Languages request.Languages `json:"languages,omitzero"`
	// First marks the offer to an account that was confirmed without a password.
	First bool `json:"first,omitempty"`
}

// RequestReset mails a reset link if the address has an account. The request only
// queues the address and a worker looks it up, so its duration cannot depend on the answer.
func (f *Flows) RequestReset(ctx context.Context, typedEmail string, origin Origin) error {
	email, err := mailbox.Parse(typedEmail)
	if err != nil {
		return err
	}
	if err := f.limitMail(ctx, "reset", email); err != nil {
		return err
	}
	info, offered := request.From(ctx), f.Mailer.Languages
	wishes := request.Languages{Asked: offered.Match(info.Languages.Asked), Accepted: offered.Match(info.Languages.Accepted)}
	return f.resets.Enqueue(ctx, resetRequest{Origin: origin, Email: email, IP: info.IP, Languages: wishes})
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
	link := &storage.AccountLink{Purpose: storage.LinkResetPassword, Next: asked.Next, Browser: asked.Browser}
	token, err := f.issue(ctx, link, user, resetTTL)
	if err != nil {
		return err
	}
	if err := f.Mailer.Send(ctx, f.resetMail(ctx, user, link, token, asked)); err != nil {
		return err
	}
	f.Audit.Record(ctx, audit.Event{Type: "password.reset_requested", Actor: actor, UserID: user.ID})
	return nil
}

// Reset sets the password through a reset link, and ends every session. The proof has yet to meet the second factor.
func (f *Flows) Reset(ctx context.Context, link Link, typedPassword string) (signin.Proof, error) {
	hash, err := f.hashNew(ctx, typedPassword, link.Email)
	if err != nil {
		return signin.Proof{}, err
	}
	evict, err := f.mayBeSquatted(ctx, link.User)
	if err != nil {
		return signin.Proof{}, err
	}
	// Taking the link decides a race with its second use, or its rejection, before any session is ended.
	if _, err := f.Store.Links.Take(ctx, link.ID); err != nil {
		return signin.Proof{}, invalidLinkIfMissing(err)
	}
	actor := storage.UserActor(link.UserID)
	change := passwordChange{
		event: audit.Event{Type: "password.reset", Actor: actor}, user: link.User, hash: hash, endAccess: f.endingSessions(actor, link.UserID),
		prepare: func(user *storage.User) error {
			if !fits(link.AccountLink, user) {
				return invalidLink()
			}
			if user.EmailVerified = true; evict {
				user.Methods = nil
			}
			return nil
		},
	}
	if endSessions := change.endAccess; evict {
		change.evicts, change.event.Detail = true, "the address was unproven, so the account's earlier credentials were removed"
		change.endAccess = func(ctx context.Context) error { return cmp.Or(endSessions(ctx), f.Holdings.Evict(ctx, link.UserID)) }
	}
	user, err := f.replacePassword(ctx, change)
	if err != nil {
		return signin.Proof{}, invalidLinkIfMissing(err)
	}
	return mailboxProof(user), nil
}

// mayBeSquatted reports whether the account's holder brought its address along, and never proved it. Whoever does prove it then gets
// an account without that holder's credentials. But the mailbox alone must not beat an honest user's second factor: not where an
// admin has set the address or the role, and not a factor that was imported. Format 1 recorded neither, so for its users the audit log has to tell.
func (f *Flows) mayBeSquatted(ctx context.Context, user *storage.User) (bool, error) {
	if user.EmailVerified || user.EmailSetByAdmin || user.Role == storage.RoleAdmin {
		return false, nil
	}
	enrolledHere := false
	for event, err := range f.Audit.Store.Each(ctx, f.Audit.Store.ByUser.Where(user.ID)) {
		if err != nil {
			return false, fmt.Errorf("read a user's history: %w", err)
		}
		if event.Type == eventEmailChanged {
			return false, nil
		}
		enrolledHere = enrolledHere || event.Type == audit.TOTPEnabled
	}
	app, err := f.Authenticators.Get(ctx, user.ID)
	if errors.Is(err, docstore.ErrNotFound) {
		return true, nil
	}
	if err != nil {
		return false, fmt.Errorf("read authenticator: %w", err)
	}
	return enrolledHere || app.EnrollingSession != "", nil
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
