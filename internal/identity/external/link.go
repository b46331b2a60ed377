package external

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/federation"
	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/notice"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

const maxPerUser = 20

// Linked is an identity as its user and admins see it.
type Linked struct {
	ID           string `json:"id"`
	Provider     string `json:"provider"`
	ProviderName string `json:"providerName"`
	Subject      string `json:"subject"`
	Email        string `json:"email,omitempty"`
	Name         string `json:"name,omitempty"`
	EmailPrivate bool   `json:"emailPrivate"`
	// ForwardingOff is set while Apple's relay drops mail to Email.
	ForwardingOff bool `json:"forwardingOff"`
	// Usable is false if its provider is no longer configured.
	Usable     bool      `json:"usable"`
	LinkedAt   time.Time `json:"linkedAt"`
	LastUsedAt time.Time `json:"lastUsedAt,omitzero"`
}

// ListOwn returns the caller's identities.
func (i *Identities) ListOwn(ctx context.Context, caller *guard.Caller) ([]Linked, error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return nil, err
	}
	return i.List(ctx, caller.User.ID)
}

// List returns a user's identities, oldest first.
func (i *Identities) List(ctx context.Context, userID string) ([]Linked, error) {
	user, err := i.user(ctx, userID)
	if err != nil {
		return nil, err
	}
	records, err := i.records.All(ctx, i.records.ByUser.Where(userID))
	if err != nil {
		return nil, fmt.Errorf("list identities: %w", err)
	}
	all := []Linked{}
	for _, record := range records {
		if !slices.Contains(user.Methods, method(record.ID)) {
			continue
		}
		linked := Linked{
			ID: record.ID, Provider: record.Provider, ProviderName: record.Provider, Subject: record.Subject, Email: record.Email, Name: record.Name,
			EmailPrivate: record.EmailPrivate, ForwardingOff: record.ForwardingOff, LinkedAt: record.LinkedAt, LastUsedAt: record.LastUsedAt,
		}
		if provider, err := i.Provider(record.Provider); err == nil {
			linked.ProviderName, linked.Usable = provider.Name, provider.identityID(record.Subject) == record.ID
		}
		all = append(all, linked)
	}
	slices.SortFunc(all, func(a, b Linked) int { return a.LinkedAt.Compare(b.LinkedAt) })
	return all, nil
}

// Lasting names a user's identities, which no new password stops.
func (i *Identities) Lasting(ctx context.Context, userID string) ([]words.Text, error) {
	all, err := i.List(ctx, userID)
	var names []words.Text
	for _, linked := range all {
		names = append(names, describe(linked.ProviderName, linked.Email))
	}
	return names, err
}

func (i *Identities) user(ctx context.Context, userID string) (*storage.User, error) {
	user, err := i.deps.Users.Store.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.NotFound("There is no such user.")
	}
	return user, err
}

// CheckOwner refuses unless the caller has proven, since it was asked to, that the account with the address is theirs.
// Having a session takes the account's second factor, whichever way in was used.
func (i *Identities) CheckOwner(ctx context.Context, pending Pending, caller *guard.Caller) error {
	if pending.Step != StepLink {
		return expired()
	}
	if caller == nil || caller.User == nil || caller.User.ID != pending.OwnerID || caller.SignedInAt.Before(pending.Since) {
		return problem.New(http.StatusForbidden, guard.CodeSignInAgain, "Sign in to the account of {email} to link it.", "email", pending.Email)
	}
	return caller.Require(ctx, ChangeNeed())
}

// LinkPending links the identity that waits at StepLink.
func (i *Identities) LinkPending(ctx context.Context, ticket string, caller *guard.Caller) error {
	pending, err := i.pending.take(ctx, ticket, func(pending Pending) error { return i.CheckOwner(ctx, pending, caller) })
	if err != nil {
		return err
	}
	return i.linkOwn(ctx, caller, pending.Identity)
}

// Abandon makes a ticket useless.
func (i *Identities) Abandon(ctx context.Context, ticket string) error {
	return i.pending.drop(ctx, ticket)
}

// ChangeNeed is what linking or unlinking asks of its caller.
func ChangeNeed() guard.Need { return guard.Owner().Recently() }

// LinkToken links the identity in an app's token. The token is not spent on a caller who is refused.
func (i *Identities) LinkToken(ctx context.Context, caller *guard.Caller, provider *Provider, sent AppToken) error {
	if err := caller.Require(ctx, ChangeNeed()); err != nil {
		return err
	}
	identity, err := i.Accept(ctx, provider, sent)
	if err != nil {
		return err
	}
	return i.linkOwn(ctx, caller, identity)
}

// LinkReturned links the identity from a trip that this very session began with Linking.
func (i *Identities) LinkReturned(ctx context.Context, caller *guard.Caller, purpose Purpose, identity Verified) error {
	if !purpose.IsLinkFor(caller) {
		return problem.Forbidden("You were signed out meanwhile, so nothing was linked.")
	}
	return i.linkOwn(ctx, caller, identity)
}

// UnlinkOwn is Unlink for one of the caller's identities.
func (i *Identities) UnlinkOwn(ctx context.Context, caller *guard.Caller, identityID string) error {
	if err := caller.Require(ctx, ChangeNeed()); err != nil {
		return err
	}
	return i.Unlink(ctx, caller.Actor(), caller.User.ID, identityID)
}

// linkOwn adds an identity to the caller's ways in, and tells them by mail.
func (i *Identities) linkOwn(ctx context.Context, caller *guard.Caller, identity Verified) error {
	message := i.deps.Mailer.Warning(ctx, caller.User, words.T("{provider} was linked to your account", "provider", identity.ProviderName),
		words.T("{account} can now sign in to your account. You can unlink it at {url} // account is “The Google account a@example.com”",
			"account", describe(identity.ProviderName, identity.Email), "url", i.deps.Mailer.URL("/account/identities")))
	if err := i.link(ctx, caller.Actor(), caller.User.ID, identity, message); err != nil {
		return err
	}
	return caller.Proved(ctx)
}

// Import links a subject on an operator's word, as when users are moved from another system.
func (i *Identities) Import(ctx context.Context, actor storage.Actor, userID, providerID, subject string) error {
	provider, err := i.Provider(providerID)
	if err != nil {
		return err
	}
	if subject == "" || cleanName(subject) != subject {
		return problem.Invalid("subject", "The subject must be the provider's sub claim.")
	}
	identity, err := i.observe(ctx, provider, federation.Identity{Subject: subject})
	if err == nil {
		err = i.link(ctx, actor, userID, identity, mail.Message{})
	}
	return err
}

// link does nothing if the identity was theirs already.
func (i *Identities) link(ctx context.Context, actor storage.Actor, userID string, identity Verified, message mail.Message) error {
	return i.withOwner(ctx, identity.IdentityID, func(ctx context.Context, owner *storage.User) error {
		if owner != nil && owner.ID == userID {
			return nil
		}
		if owner != nil {
			return taken(identity)
		}
		linked, err := i.List(ctx, userID)
		if err != nil {
			return err
		}
		if len(linked) >= maxPerUser {
			return problem.New(http.StatusConflict, CodeTooMany, "No more accounts can be linked. Unlink one first.")
		}
		if err := i.assign(ctx, identity, userID); err != nil {
			return err
		}
		told := &notice.Notice{Event: audit.Event{Type: "identity.linked", Actor: actor, UserID: userID, Detail: identity.ProviderID}, Mail: message}
		return i.deps.Notices.Around(ctx, told, func(ctx context.Context) error {
			_, err := i.deps.Users.AddMethod(ctx, userID, method(identity.IdentityID))
			return err
		})
	})
}

// Unlink takes an identity away, unless it is the user's last way in, and tells them by mail.
func (i *Identities) Unlink(ctx context.Context, actor storage.Actor, userID, identityID string) error {
	return i.withOwner(ctx, identityID, func(ctx context.Context, owner *storage.User) error {
		all, err := i.List(ctx, userID)
		if err != nil {
			return err
		}
		at := slices.IndexFunc(all, func(linked Linked) bool { return linked.ID == identityID })
		if at < 0 || owner == nil {
			return problem.NotFound("This account is not linked.")
		}
		if all[at].Usable && !hasOtherWayIn(owner, all, identityID) {
			if actor == storage.UserActor(userID) {
				return problem.New(http.StatusConflict, codeLastWayIn, "This is your only way to sign in. Add a password or another way first.")
			}
			return problem.New(http.StatusConflict, codeLastWayIn, "This is this user's only way to sign in. Add a password or another way first.")
		}
		return i.deps.Notices.Around(ctx, &notice.Notice{
			Event: audit.Event{Type: "identity.unlinked", Actor: actor, UserID: userID, Detail: all[at].Provider},
			Mail: i.deps.Mailer.Warning(ctx, owner, words.T("{provider} was unlinked from your account", "provider", all[at].ProviderName),
				words.T("{account} can no longer sign in to your account.", "account", describe(all[at].ProviderName, all[at].Email))),
		}, func(ctx context.Context) error {
			if _, err := i.deps.Users.RemoveMethod(ctx, userID, method(identityID)); err != nil {
				return err
			}
			return i.forget(ctx, userID, identityID)
		})
	})
}

const codeLastWayIn = "LAST_SIGN_IN_METHOD"

// hasOtherWayIn adds to RemoveMethod's guard, which cannot know that a provider has left the config.
func hasOtherWayIn(user *storage.User, all []Linked, identityID string) bool {
	return user.PasswordHash != "" ||
		slices.ContainsFunc(user.Methods, func(method string) bool { return !strings.HasPrefix(method, methodPrefix) }) ||
		slices.ContainsFunc(all, func(linked Linked) bool { return linked.Usable && linked.ID != identityID })
}

func describe(providerName, email string) words.Text {
	if email == "" {
		return words.T("An account at {provider}", "provider", providerName)
	}
	return words.T("The {provider} account {email}", "provider", providerName, "email", email)
}
