package userimport

import (
	"cmp"
	"context"
	"errors"

	"github.com/tollgate-id/tollgate/internal/operate/userimport/formats"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

func (r *run) store(ctx context.Context, t *task) error {
	user, err := r.find(ctx, t)
	if err != nil {
		return err
	}
	r.chooseGrant(t)
	switch {
	case user != nil:
		t.existed, t.hadPassword = true, user.PasswordHash != ""
		return r.revisit(ctx, t, user)
	case t.LeftOut != "":
		return nil
	case t.Companion:
		return problem.Invalid("_id", "this row adds to the user %s, who is neither in the files nor here; name the file of users too", t.ID)
	}
	return r.create(ctx, t)
}

// find returns the user whom a task is about, or nil. It goes by the address only for a row without an ID.
func (r *run) find(ctx context.Context, t *task) (*storage.User, error) {
	if t.ID == "" {
		return r.holderOf(ctx, t.Email)
	}
	user, err := r.Users.Get(ctx, t.ID)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, nil
	}
	if err == nil && user.Deleted && t.LeftOut == "" {
		return nil, problem.Invalid("_id", "_id %s is that of a user who is being deleted", t.ID)
	}
	return user, err
}

func (r *run) holderOf(ctx context.Context, email string) (*storage.User, error) {
	if email == "" {
		return nil, nil
	}
	holder, err := r.Users.WithEmail(ctx, email)
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, nil
	}
	return holder, err
}

func (r *run) checkEmailFree(ctx context.Context, userID, email string) error {
	holder, err := r.holderOf(ctx, email)
	if holder != nil && holder.ID != userID {
		return problem.Invalid("email", "email %s belongs to another user, %s", email, holder.ID)
	}
	return err
}

func (r *run) checkIDFree(ctx context.Context, id string) error {
	if storage.IsTeamID(id) {
		return problem.Invalid("_id", "_id %s has the form of a team's", id)
	}
	switch deleted, err := r.Users.Deleted.Get(ctx, id); {
	case errors.Is(err, docstore.ErrNotFound):
	case err != nil:
		return err
	case !r.options.RestoreDeleted:
		return problem.Invalid("_id", "_id %s is that of a user who was deleted; --restore-deleted imports them again", id)
	case !deleted.Erased:
		return problem.Invalid("_id", "_id %s is that of a deleted user whose data a running server has yet to erase", id)
	}
	// A client's own tokens have its ID as their sub.
	if _, err := r.Clients.Find(ctx, id); err == nil {
		return problem.Invalid("_id", "_id %s is the ID of a client", id)
	} else if !problem.Has(err, problem.CodeNotFound) {
		return err
	}
	return nil
}

// create stores the user after their factors, so that they are never there without them.
func (r *run) create(ctx context.Context, t *task) error {
	if t.ID == "" {
		t.ID = storage.NewID()
	} else if err := cmp.Or(r.checkEmailFree(ctx, t.ID, t.Email), r.checkIDFree(ctx, t.ID)); err != nil {
		return err
	}
	user, terms := r.newUser(t), termsOf(t.Record)
	usage := r.meteredUsage(t)
	if err := cmp.Or(r.Billing.Subscribers.Check(ctx, t.ID, terms), r.checkCredentials(ctx, t.ID, t.Credentials)); err != nil || r.options.DryRun {
		return err
	}
	if r.options.RestoreDeleted {
		if err := r.Users.Deleted.Delete(ctx, t.ID); err != nil {
			return err
		}
	}
	if err := r.storeCredentials(ctx, t.ID, t.Credentials); err != nil {
		return err
	}
	if err := r.Users.Insert(ctx, user); errors.Is(err, docstore.ErrDuplicate) {
		return problem.Invalid("email", "another user has just taken the _id or the email")
	} else if err != nil {
		return err
	}
	if user.Role == storage.RoleAdmin {
		r.Audit.Record(ctx, audit.Event{Type: "user.created", Actor: r.options.Actor, UserID: user.ID, Detail: "admin, imported"})
	}
	if err := r.Billing.Subscribers.Import(ctx, user.ID, terms); err != nil {
		return err
	}
	noted := *user.Imported
	counted, err := r.countUsage(ctx, user.ID, &noted, usage)
	if counted {
		_, err = r.Users.UpdateLazily(ctx, user.ID, func(stored *storage.User) error {
			stored.Imported = &noted
			return nil
		})
	}
	return err
}

func (r *run) newUser(t *task) *storage.User {
	user := &storage.User{
		Meta: docstore.Meta{ID: t.ID}, EmailVerified: t.Verified != nil && *t.Verified, Name: t.Name, Role: cmp.Or(t.Role, storage.RoleUser),
		PasswordHash: t.PasswordHash, Methods: t.Methods(), Disabled: t.Barred, CreatedAt: t.CreatedAt, Locale: t.Locale,
	}
	if user.CreatedAt.IsZero() {
		user.CreatedAt = r.Now()
	}
	user.SetEmail(t.Email)
	user.SetSellerData(t.Metadata)
	user.SetTerms(t.Terms)
	user.Imported = r.snapshot(user)
	user.Imported.TOTP, user.Imported.Customer, user.Imported.Grant = r.digest(string(t.TOTP)), r.digest(t.Customer), r.digest(grantText(t.Grant))
	return user
}

func (r *run) checkCredentials(ctx context.Context, userID string, c formats.Credentials) error {
	return cmp.Or(r.Identities.CheckUnpack(ctx, userID, c.Links), r.Factors.CheckUnpack(ctx, userID, c.Passkeys))
}

// storeCredentials stores those that have records of their own.
func (r *run) storeCredentials(ctx context.Context, userID string, c formats.Credentials) error {
	if err := r.Identities.Unpack(ctx, userID, c.Links); err != nil {
		return err
	}
	if err := r.Factors.UnpackPasskeys(ctx, userID, c.Passkeys); err != nil || c.TOTP == nil {
		return err
	}
	return r.Factors.UnpackTOTP(ctx, userID, c.TOTP)
}
