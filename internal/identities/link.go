package identities

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/federation"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/sessions"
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

// Export is List for a lifecycle.Holding.
func (i *Identities) Export(ctx context.Context, userID string) (any, error) {
	return i.List(ctx, userID)
}

func (i *Identities) user(ctx context.Context, userID string) (*storage.User, error) {
	user, err := i.deps.Users.Store.Get(ctx, userID)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.NotFound("There is no such user.")
	}
	return user, err
}

// CheckOwner refuses unless current has proven, since it was asked to, that the account with the address is theirs.
// Having a session takes the account's second factor, whichever way in was used.
func (i *Identities) CheckOwner(pending Pending, current sessions.Current) error {
	if pending.Step != StepLink {
		return expired()
	}
	if current.User.ID != pending.OwnerID || current.Session.AuthTime.Before(pending.Since) {
		return problem.New(http.StatusForbidden, sessions.CodeSignInAgain, "Sign in to the account of "+pending.Email+" to link it.")
	}
	return i.deps.Sessions.RequireRecent(current.Session)
}

// LinkPending links the identity that waits at StepLink.
func (i *Identities) LinkPending(ctx context.Context, ticket string, current sessions.Current) error {
	pending, err := i.pending.take(ctx, ticket, func(pending Pending) error { return i.CheckOwner(pending, current) })
	if err != nil {
		return err
	}
	return i.Link(ctx, current.User.ID, pending.Identity)
}

// Abandon makes a ticket useless.
func (i *Identities) Abandon(ctx context.Context, ticket string) error {
	return i.pending.drop(ctx, ticket)
}

// Link adds an identity to the account of a user who signed in recently, and tells them by mail.
func (i *Identities) Link(ctx context.Context, userID string, identity Verified) error {
	user, err := i.link(ctx, storage.UserActor(userID), userID, identity)
	if err != nil || user == nil {
		return err
	}
	return i.deps.Mailer.Notify(ctx, user, identity.ProviderName+" was linked to your account",
		describe(identity.ProviderName, identity.Email)+" can now sign in to your account. You can unlink it at "+i.deps.Mailer.URL("/account/identities"))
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
		_, err = i.link(ctx, actor, userID, identity)
	}
	return err
}

// link returns no user if the identity was theirs already.
func (i *Identities) link(ctx context.Context, actor storage.Actor, userID string, identity Verified) (user *storage.User, err error) {
	err = i.withOwner(ctx, identity.IdentityID, func(ctx context.Context, owner *storage.User) error {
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
		if user, err = i.deps.Users.AddMethod(ctx, userID, method(identity.IdentityID)); err != nil {
			return err
		}
		i.deps.Audit.Record(ctx, audit.Event{Type: "identity.linked", Actor: actor, UserID: userID, Detail: identity.ProviderID})
		return nil
	})
	return user, err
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
			return problem.New(http.StatusConflict, codeLastWayIn, "This is your only way to sign in. Add a password or another way first.")
		}
		if _, err := i.deps.Users.RemoveMethod(ctx, userID, method(identityID)); err != nil {
			return err
		}
		i.deps.Audit.Record(ctx, audit.Event{Type: "identity.unlinked", Actor: actor, UserID: userID, Detail: all[at].Provider})
		if err := i.forget(ctx, userID, identityID); err != nil {
			return err
		}
		return i.deps.Mailer.Notify(ctx, owner, all[at].ProviderName+" was unlinked from your account",
			describe(all[at].ProviderName, all[at].Email)+" can no longer sign in to your account.")
	})
}

const codeLastWayIn = "LAST_SIGN_IN_METHOD"

// hasOtherWayIn adds to RemoveMethod's guard, which cannot know that a provider has left the config.
func hasOtherWayIn(user *storage.User, all []Linked, identityID string) bool {
	return user.PasswordHash != "" ||
		slices.ContainsFunc(user.Methods, func(method string) bool { return !strings.HasPrefix(method, methodPrefix) }) ||
		slices.ContainsFunc(all, func(linked Linked) bool { return linked.Usable && linked.ID != identityID })
}

func describe(providerName, email string) string {
	if email == "" {
		return "An account at " + providerName
	}
	return "The " + providerName + " account " + email
}
