package sessions

import (
	"context"

	"github.com/tollgate-id/tollgate/storage"
)

// Approve returns the user's leave for another device to sign in as them.
func (c Current) Approve() storage.Approval {
	return storage.Approval{SessionID: c.Session.ID, CredentialVersion: c.User.CredentialVersion}
}

// Approver returns who gave an approval, or ErrSignedOut if they have since been signed out or changed their credentials.
func (s *Sessions) Approver(ctx context.Context, approval storage.Approval) (Current, error) {
	session, err := s.Store.Get(ctx, approval.SessionID)
	if err != nil {
		return Current{}, signedOutIfMissing(err)
	}
	user, err := s.Users.Get(ctx, session.UserID)
	if err != nil {
		return Current{}, signedOutIfMissing(err)
	}
	if session.Revoked != nil || user.Disabled || user.CredentialVersion != approval.CredentialVersion {
		return Current{}, ErrSignedOut
	}
	return Current{Session: session, User: user}, nil
}

// StartApproved gives a device a session of its own, which outlasts the
// approver's. Approving proves nothing anew, so the sign-in is as old as the approver's.
func (s *Sessions) StartApproved(ctx context.Context, approver Current, device storage.Device) (Current, error) {
	started, err := s.Start(ctx, SignIn{User: approver.User, AMR: approver.Session.AMR, Device: device})
	if err != nil {
		return Current{}, err
	}
	// "Sign out everywhere" may have listed the sessions just before this one was stored.
	origin, err := s.Store.Get(ctx, approver.Session.ID)
	if err != nil {
		return Current{}, signedOutIfMissing(err)
	}
	if ended := origin.Revoked; ended != nil && ended.Reason != storage.ReasonNewLogin {
		if _, err := s.End(ctx, ended.Reason, ended.Actor, started.Session.ID); err != nil {
			return Current{}, err
		}
		return Current{}, ErrSignedOut
	}
	session, err := s.Store.Update(ctx, started.Session.ID, func(session *storage.Session) error {
		session.AuthTime = approver.Session.AuthTime
		return nil
	})
	if err != nil {
		return Current{}, signedOutIfMissing(err)
	}
	return Current{Session: session, User: approver.User}, nil
}
