package users

import (
	"context"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Profile is a user without their secrets.
type Profile struct {
	ID            string       `json:"id"`
	Email         string       `json:"email"`
	EmailVerified bool         `json:"emailVerified"`
	Name          string       `json:"name"`
	Locale        string       `json:"locale"`
	Role          storage.Role `json:"role"`
	HasPassword   bool         `json:"hasPassword"`
	Disabled      bool         `json:"disabled"`
	CreatedAt     time.Time    `json:"createdAt"`
	// Terms are those that the user accepted, if any.
	Terms *storage.TermsAcceptance `json:"terms,omitempty"`
}

// ProfileOf describes a user.
func ProfileOf(user *storage.User) Profile {
	return Profile{
		ID: user.ID, Email: user.Email, EmailVerified: user.EmailVerified, Name: user.Name, Locale: user.Locale, Role: user.Role,
		HasPassword: user.PasswordHash != "", Disabled: user.Disabled, CreatedAt: user.CreatedAt, Terms: user.Terms,
	}
}

// Rename sets a user's name, which may be empty.
func (l *Lifecycle) Rename(ctx context.Context, actor storage.Actor, userID, typed string) (*storage.User, error) {
	name, err := NormalizeName(typed)
	if err != nil {
		return nil, err
	}
	user, err := l.users.Update(ctx, userID, func(user *storage.User) error {
		user.Name = name
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("rename user: %w", err)
	}
	l.audit.Record(ctx, audit.Event{Type: "user.renamed", Actor: actor, UserID: userID})
	return user, nil
}

// SetLocale sets a user's language, which may be empty.
func (l *Lifecycle) SetLocale(ctx context.Context, actor storage.Actor, userID, typed string) (*storage.User, error) {
	tag, err := l.rules.NormalizeLocale(typed)
	if err != nil {
		return nil, err
	}
	user, err := l.change(ctx, userID, func(user *storage.User) { user.Locale = tag })
	if err == nil {
		l.audit.Record(ctx, audit.Event{Type: "user.locale_changed", Actor: actor, UserID: userID, Detail: tag})
	}
	return user, err
}

// SetMetadata replaces the seller's own data on a user. Only an operator may.
func (l *Lifecycle) SetMetadata(ctx context.Context, actor storage.Actor, userID string, metadata storage.JSONText) (*storage.User, error) {
	if err := storage.CheckMetadata("metadata", metadata); err != nil {
		return nil, err
	}
	user, err := l.change(ctx, userID, func(user *storage.User) { user.SetSellerData(metadata) })
	if err == nil {
		l.audit.Record(ctx, audit.Event{Type: "user.metadata_changed", Actor: actor, UserID: userID})
	}
	return user, err
}

// WholeNeed is what exporting or deleting oneself asks of the caller.
func WholeNeed() guard.Need { return guard.Owner().Recently() }

// Export returns everything kept about the user.
func (l *Lifecycle) Export(ctx context.Context, caller *guard.Caller) (map[string]any, error) {
	if err := caller.Require(ctx, WholeNeed()); err != nil {
		return nil, err
	}
	export, err := l.holdings.Export(ctx, caller.User.ID)
	if err != nil {
		return nil, err
	}
	export["profile"] = ProfileOf(caller.User)
	l.audit.Record(ctx, audit.Event{Type: "user.exported", Actor: caller.Actor(), UserID: caller.User.ID})
	return export, nil
}

// DeleteOwn deletes the caller.
func (l *Lifecycle) DeleteOwn(ctx context.Context, caller *guard.Caller) error {
	if err := caller.Require(ctx, WholeNeed()); err != nil {
		return err
	}
	return l.delete(ctx, caller.Actor(), caller.User.ID, mail.Write(
		l.notices.Mailer.LanguageOf(ctx, caller.User), caller.User.Email, words.T("Your account has been deleted"),
		words.T("As you asked, your account has been deleted. Its devices are signed out, its apps have stopped working, and any subscription is being cancelled."),
	))
}

// ProfileChange is what users may change about themselves. A nil field stays as it is.
type ProfileChange struct {
	Name   *string `json:"name"`
	Locale *string `json:"locale"`
}

// ChangeOwn applies all of a change to the caller, or refuses all of it.
func (l *Lifecycle) ChangeOwn(ctx context.Context, caller *guard.Caller, change ProfileChange) (user *storage.User, err error) {
	if err := caller.Require(ctx, guard.Owner()); err != nil {
		return nil, err
	}
	user, actor := caller.User, storage.UserActor(caller.User.ID)
	relocates := change.Locale != nil && *change.Locale != user.Locale
	if relocates {
		_, err = l.rules.NormalizeLocale(*change.Locale)
	}
	if err == nil && change.Name != nil && (!relocates || *change.Name != user.Name) {
		user, err = l.Rename(ctx, actor, user.ID, *change.Name)
	}
	if err == nil && relocates {
		user, err = l.SetLocale(ctx, actor, user.ID, *change.Locale)
	}
	return user, err
}
