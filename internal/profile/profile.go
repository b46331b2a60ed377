// Package profile is what users do to their account as a whole: rename, export and delete it.
package profile

import (
	"context"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/lifecycle"
	"github.com/tollgate-id/tollgate/internal/mail"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

// Profile is a user without their secrets.
type Profile struct {
	ID            string       `json:"id"`
	Email         string       `json:"email"`
	EmailVerified bool         `json:"emailVerified"`
	Name          string       `json:"name"`
	Role          storage.Role `json:"role"`
	HasPassword   bool         `json:"hasPassword"`
	Disabled      bool         `json:"disabled"`
	CreatedAt     time.Time    `json:"createdAt"`
}

// Of describes a user.
func Of(user *storage.User) Profile {
	return Profile{
		ID: user.ID, Email: user.Email, EmailVerified: user.EmailVerified, Name: user.Name, Role: user.Role,
		HasPassword: user.PasswordHash != "", Disabled: user.Disabled, CreatedAt: user.CreatedAt,
	}
}

// Profiles is the service.
type Profiles struct {
	Users    storage.Users
	Accounts *lifecycle.Accounts
	Sessions *sessions.Sessions
	Mailer   *mail.Mailer
	Audit    *audit.Log
}

// Rename sets a user's name, which may be empty.
func (p *Profiles) Rename(ctx context.Context, actor storage.Actor, userID, typed string) (*storage.User, error) {
	name, err := accounts.NormalizeName(typed)
	if err != nil {
		return nil, err
	}
	user, err := p.Users.Update(ctx, userID, func(user *storage.User) error {
		user.Name = name
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("rename user: %w", err)
	}
	p.Audit.Record(ctx, audit.Event{Type: "user.renamed", Actor: actor, UserID: userID})
	return user, nil
}

// Export returns everything kept about the user. It needs a recent sign-in.
func (p *Profiles) Export(ctx context.Context, current sessions.Current) (map[string]any, error) {
	if err := p.Sessions.RequireRecent(current.Session); err != nil {
		return nil, err
	}
	export, err := p.Accounts.Export(ctx, current.User.ID)
	if err != nil {
		return nil, err
	}
	export["profile"] = Of(current.User)
	p.Audit.Record(ctx, audit.Event{Type: "user.exported", Actor: storage.UserActor(current.User.ID), UserID: current.User.ID})
	return export, nil
}

// Delete deletes the user's own account. It needs a recent sign-in.
func (p *Profiles) Delete(ctx context.Context, current sessions.Current) error {
	if err := p.Sessions.RequireRecent(current.Session); err != nil {
		return err
	}
	// Hanging up must not keep the notice from the owner.
	ctx = context.WithoutCancel(ctx)
	if err := p.Accounts.Delete(ctx, storage.UserActor(current.User.ID), current.User.ID); err != nil {
		return err
	}
	if current.User.Email == "" {
		return nil
	}
	return p.Mailer.Send(ctx, mail.Message{
		To: current.User.Email, Subject: "Your account has been deleted",
		Paragraphs: []string{"As you asked, your account has been deleted. Its devices are signed out, its apps have stopped working, and any subscription is being cancelled."},
	})
}
