package credentials

import (
	"context"

	"github.com/tollgate-id/tollgate/internal/identity/password"
	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
	"github.com/tollgate-id/tollgate/storage"
)

// Anyone can sign up with any address, and a link proves only who reads the mail. So the password
// of an attempt goes into the account only if whoever confirms also seems to have made the attempt.

// Invitation is a sign-up link as one browser finds it.
type Invitation struct {
	*storage.SignUp
	// Own is set if this browser made the attempt. Any other has to give a password.
	Own bool
}

// Invitation reads a sign-up link, and changes nothing. A browser that signed up with
// the address gets its own attempt, even from the mail that a stranger's attempt caused.
func (f *Flows) Invitation(ctx context.Context, token, cookie string) (Invitation, error) {
	linked, err := f.linkedAttempt(ctx, token)
	if err != nil {
		return Invitation{}, err
	}
	own, err := f.SignUpIn(ctx, cookie)
	if err != nil && !problem.Has(err, CodeInvalidLink) {
		return Invitation{}, err
	}
	if err == nil && mailbox.Key(own.Email) == mailbox.Key(linked.Email) {
		return Invitation{SignUp: own, Own: true}, nil
	}
	return Invitation{SignUp: linked}, nil
}

func (f *Flows) linkedAttempt(ctx context.Context, token string) (*storage.SignUp, error) {
	if err := f.RequireSignUpOpen(); err != nil {
		return nil, err
	}
	attempt, err := f.Store.SignUps.Get(ctx, f.Secrets.Text(token))
	if err != nil {
		return nil, invalidLinkIfMissing(err)
	}
	taken, err := f.hasAccount(ctx, attempt.Email)
	if err != nil {
		return nil, err
	}
	if taken {
		return nil, invalidLink()
	}
	return attempt, nil
}

// Accept creates the account from a page that shows the terms. The typed name and password count unless the invitation is its Own.
func (f *Flows) Accept(ctx context.Context, invitation Invitation, typedName, typedPassword string) (_ signin.Proof, err error) {
	attempt := *invitation.SignUp
	if attempt.Terms, err = f.Users.Acceptance(new(true)); err != nil {
		return signin.Proof{}, err
	}
	if invitation.Own {
		return f.createAccount(ctx, &attempt, attempt.PasswordHash)
	}
	attempt.Name = typedName
	return f.createWithPassword(ctx, &attempt, typedPassword)
}

func (f *Flows) createWithPassword(ctx context.Context, attempt *storage.SignUp, typedPassword string) (signin.Proof, error) {
	hash, err := f.hashNew(ctx, typedPassword, attempt.Email)
	if err != nil {
		return signin.Proof{}, err
	}
	return f.createAccount(ctx, attempt, hash)
}

// ConfirmSignUp creates the account for the JSON API, where the password is optional. If there is
// none and the attempt's is in doubt, the account starts without one, and a mail offers to set it.
func (f *Flows) ConfirmSignUp(ctx context.Context, token, typedPassword string) (signin.Proof, error) {
	attempt, err := f.linkedAttempt(ctx, token)
	if err != nil {
		return signin.Proof{}, err
	}
	if typedPassword != "" {
		return f.createWithPassword(ctx, attempt, typedPassword)
	}
	if err := f.Strict.Check(strict.BareSignUpToken); err != nil {
		return signin.Proof{}, err
	}
	if !f.inDoubt(ctx, attempt) {
		return f.createAccount(ctx, attempt, attempt.PasswordHash)
	}
	proof, err := f.createAccount(ctx, attempt, "")
	if err == nil {
		f.afterwards(ctx, "offer a first password", f.resets.Enqueue(context.WithoutCancel(ctx), resetRequest{Email: attempt.Email, Origin: Origin{API: true}, First: true}))
	}
	return proof, err
}

// inDoubt reports whether a bare token may come from someone who did not choose the attempt's password.
// A front end posts the token for whoever opens the mail, so there the network has to match as well.
func (f *Flows) inDoubt(ctx context.Context, attempt *storage.SignUp) bool {
	return attempt.Contested || attempt.Browser != "" || (f.FrontEnd.ConfirmSignUp != "" && attempt.Network != f.network(ctx))
}

// createAccount rests on the unique address: of racing confirmations, one inserts the user.
func (f *Flows) createAccount(ctx context.Context, attempt *storage.SignUp, passwordHash string) (signin.Proof, error) {
	ctx = context.WithoutCancel(ctx)
	user, err := f.Users.Build(ctx, users.NewUser{Email: attempt.Email, EmailVerified: true, Name: attempt.Name, Terms: attempt.Terms})
	if err != nil {
		return signin.Proof{}, err
	}
	user.PasswordHash, user.Locale = passwordHash, attempt.Locale
	if err := f.Users.Insert(ctx, user); problem.Has(err, users.CodeEmailTaken) {
		return signin.Proof{}, invalidLink()
	} else if err != nil {
		return signin.Proof{}, err
	}
	f.Audit.Record(ctx, audit.Event{Type: "user.signed_up", Actor: storage.UserActor(user.ID), UserID: user.ID})
	f.forgetAttempts(ctx, attempt.Email)
	return mailboxProof(user), nil
}

func mailboxProof(user *storage.User) signin.Proof {
	return signin.Proof{User: user, AMR: []string{signin.MethodEmail}}
}

func (f *Flows) hashNew(ctx context.Context, typedPassword, email string) (string, error) {
	if err := password.Check(typedPassword, email); err != nil {
		return "", err
	}
	return f.Users.Hasher.Hash(ctx, typedPassword)
}
