// Package devices lets users see and end their own sessions.
package devices

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/ratelimit"
	"github.com/tollgate-id/tollgate/internal/sessions"
	"github.com/tollgate-id/tollgate/storage"
)

// Device is a session as its user, or an admin, sees it.
type Device struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	storage.Device
	AMR        []string            `json:"amr"`
	CreatedAt  time.Time           `json:"createdAt"`
	LastUsedAt time.Time           `json:"lastUsedAt"`
	ExpiresAt  time.Time           `json:"expiresAt"`
	Current    bool                `json:"current"`
	Revoked    *storage.Revocation `json:"revoked,omitempty"`
}

// Of describes a session.
func Of(session *storage.Session) Device {
	return Device{
		ID: session.ID, Name: Name(session.Device), Device: session.Device, AMR: session.AMR,
		CreatedAt: session.CreatedAt, LastUsedAt: session.LastUsedAt, ExpiresAt: session.ExpiresAt, Revoked: session.Revoked,
	}
}

func describe(sessions []*storage.Session, currentID string) []Device {
	devices := make([]Device, len(sessions))
	for i, session := range sessions {
		devices[i] = Of(session)
		devices[i].Current = session.ID == currentID
	}
	return devices
}

// Devices is the service.
type Devices struct {
	Sessions *sessions.Sessions
	Limiter  *ratelimit.Limiter
}

// List returns the user's live sessions, newest first.
func (d *Devices) List(ctx context.Context, current sessions.Current) ([]Device, error) {
	live, err := d.Sessions.Live(ctx, current.User.ID)
	return describe(live, current.Session.ID), err
}

// End ends one of the user's sessions. Another user's is as unknown as one that does not exist.
func (d *Devices) End(ctx context.Context, userID, sessionID string, reason storage.Reason) error {
	reason, err := d.admit(ctx, userID, reason)
	if err != nil {
		return err
	}
	session, err := d.Sessions.Store.Get(ctx, sessionID)
	if errors.Is(err, docstore.ErrNotFound) || (err == nil && session.UserID != userID) {
		return problem.NotFound("You have no such session.")
	}
	if err != nil {
		return fmt.Errorf("read session: %w", err)
	}
	_, err = d.Sessions.End(ctx, reason, storage.UserActor(userID), sessionID)
	return err
}

// EndAll ends all the user's sessions but those to keep, and returns how many.
func (d *Devices) EndAll(ctx context.Context, userID string, reason storage.Reason, keep ...string) (int, error) {
	reason, err := d.admit(ctx, userID, reason)
	if err != nil {
		return 0, err
	}
	return d.Sessions.EndAll(ctx, reason, storage.UserActor(userID), userID, keep...)
}

// admit checks the reason, which is "manual" if empty, and counts the call.
func (d *Devices) admit(ctx context.Context, userID string, reason storage.Reason) (storage.Reason, error) {
	reason = cmp.Or(reason, storage.ReasonManual)
	usersOwn := []storage.Reason{
		storage.ReasonLogout, storage.ReasonManual, storage.ReasonStolenDevice,
		storage.ReasonSecurityBreach, storage.ReasonSuspiciousActivity, storage.ReasonPasswordChange,
	}
	if !slices.Contains(usersOwn, reason) {
		return "", problem.Invalid("reason", "The reason must be one of %v.", usersOwn)
	}
	return reason, d.Limiter.Take(ctx, ratelimit.Rule{Name: "revocations", Limit: 5, Window: time.Minute}, userID)
}

// History returns all of a user's sessions that are still on record, ended ones included.
func (d *Devices) History(ctx context.Context, userID string) ([]Device, error) {
	all, err := d.Sessions.All(ctx, userID)
	return describe(all, ""), err
}

// Erase blanks what a deleted user's sessions say about their devices. The
// revocations stay until they expire, for the apps that are still being told.
func (d *Devices) Erase(ctx context.Context, userID string) error {
	all, err := d.Sessions.All(ctx, userID)
	for _, session := range all {
		_, err := d.Sessions.Store.UpdateLazily(ctx, session.ID, func(session *storage.Session) error {
			session.Device, session.CookieHash = storage.Device{}, nil
			return nil
		})
		if err != nil && !errors.Is(err, docstore.ErrNotFound) {
			return fmt.Errorf("blank session: %w", err)
		}
	}
	return err
}
