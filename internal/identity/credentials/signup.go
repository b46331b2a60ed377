package credentials

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/tollgate-id/tollgate/internal/identity/password"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// Applicant is a sign-up, as typed.
type Applicant struct {
	Email, Password, Name string
	// Cookie is a new secret that the browser keeps, and empty for the JSON API.
	Cookie string
	// Next is a browser's next path.
	Next string
	// AcceptTerms is the answer to the terms, if there is one.
	AcceptTerms *bool
}

// RequireSignUpOpen refuses if the operator has closed sign-up.
func (f *Flows) RequireSignUpOpen() error {
	if !f.SignUpOpen {
		return problem.New(http.StatusForbidden, "SIGNUP_CLOSED", "New accounts cannot be created here.")
	}
	return nil
}

// SignUp stores an attempt and mails its link. An address that has an account
// costs the same work, and differs only in the words of the mail.
func (f *Flows) SignUp(ctx context.Context, applicant Applicant) error {
	if err := f.RequireSignUpOpen(); err != nil {
		return err
	}
	attempt := &storage.SignUp{Next: applicant.Next, Locale: f.Mailer.Languages.Wanted(ctx, ""), Network: f.network(ctx), CreatedAt: f.Now()}
	attempt.ExpiresAt = f.Now().Add(signUpTTL)
	if applicant.Cookie != "" {
		attempt.Browser = f.Secrets.Text(applicant.Cookie)
	}
	var err error
	if attempt.Email, err = mailbox.Parse(applicant.Email); err != nil {
		return err
	}
	if attempt.Name, err = users.NormalizeName(applicant.Name); err != nil {
		return err
	}
	if err := password.Check(applicant.Password, attempt.Email); err != nil {
		return err
	}
	if attempt.Terms, err = f.Users.Acceptance(applicant.AcceptTerms); err != nil {
		return err
	}
	if err := f.limitMail(ctx, "sign-up", attempt.Email); err != nil {
		return err
	}
	if attempt.PasswordHash, err = f.Users.Hasher.HashWithSalt(ctx, applicant.Password, f.Salts.Sum(mailbox.Key(attempt.Email))); err != nil {
		return err
	}
	return f.offer(ctx, attempt)
}

func (f *Flows) network(ctx context.Context) string { return f.Secrets.Text(ratelimit.Network(ctx)) }

// offer stores an attempt under a new token, and mails it.
func (f *Flows) offer(ctx context.Context, attempt *storage.SignUp) error {
	ctx = context.WithoutCancel(ctx)
	token := keys.NewSecret()
	attempt.ID = f.Secrets.Text(token)
	if err := f.Store.SignUps.Insert(ctx, attempt); err != nil {
		return fmt.Errorf("store sign-up: %w", err)
	}
	if err := f.markRivals(ctx, attempt); err != nil {
		return err
	}
	taken, err := f.hasAccount(ctx, attempt.Email)
	if err != nil {
		return err
	}
	if taken {
		return f.Mailer.Send(ctx, f.alreadyRegisteredMail(attempt))
	}
	return f.Mailer.Send(ctx, f.signUpMail(ctx, attempt, token))
}

// markRivals runs after the attempt is stored, so that of two that race at least one sees the other.
func (f *Flows) markRivals(ctx context.Context, attempt *storage.SignUp) error {
	all, err := f.attemptsFor(ctx, attempt.Email)
	if err != nil || !slices.ContainsFunc(all, func(other *storage.SignUp) bool { return other.PasswordHash != attempt.PasswordHash }) {
		return err
	}
	var unmarked []string
	for _, other := range all {
		if !other.Contested {
			unmarked = append(unmarked, other.ID)
		}
	}
	_, err = f.Store.SignUps.UpdateEach(ctx, unmarked, func(other *storage.SignUp) error {
		other.Contested = true
		return nil
	})
	if err != nil {
		return fmt.Errorf("mark rival sign-ups: %w", err)
	}
	return nil
}

// attemptsFor returns a mailbox's attempts, oldest first. The mail limit keeps them few.
func (f *Flows) attemptsFor(ctx context.Context, email string) (all []*storage.SignUp, err error) {
	for _, spelling := range mailbox.Spellings(email) {
		found, err := f.Store.SignUps.All(ctx, f.Store.SignUps.ByEmail.Where(spelling))
		if err != nil {
			return nil, fmt.Errorf("list sign-ups: %w", err)
		}
		all = append(all, found...)
	}
	slices.SortStableFunc(all, func(a, b *storage.SignUp) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return all, nil
}

// SignUpIn returns the attempt that the browser with this cookie made, or refuses with CodeInvalidLink.
func (f *Flows) SignUpIn(ctx context.Context, cookie string) (*storage.SignUp, error) {
	attempt, err := f.Store.SignUps.First(ctx, f.Store.SignUps.ByBrowser.Where(f.Secrets.Text(cookie)))
	return attempt, invalidLinkIfMissing(err)
}

// ResendTo mails another link for the attempt that the browser with this cookie made.
func (f *Flows) ResendTo(ctx context.Context, cookie string) error {
	attempt, err := f.SignUpIn(ctx, cookie)
	if err != nil {
		return err
	}
	if err := f.admitResend(ctx, attempt.Email); err != nil {
		return err
	}
	return f.offer(ctx, attempt)
}

// Resend mails another link for an address's newest attempt, if there is one.
func (f *Flows) Resend(ctx context.Context, typedEmail string) error {
	email, err := mailbox.Parse(typedEmail)
	if err != nil {
		return err
	}
	if err := f.admitResend(ctx, email); err != nil {
		return err
	}
	all, err := f.attemptsFor(ctx, email)
	if err != nil || len(all) == 0 {
		return err
	}
	return f.offer(ctx, all[len(all)-1])
}

func (f *Flows) admitResend(ctx context.Context, email string) error {
	if err := f.RequireSignUpOpen(); err != nil {
		return err
	}
	return f.limitMail(ctx, "sign-up", email)
}

// RejectSignUp drops the attempt that a token stands for, and its repeats. Those with another password may be the owner's, and stay.
func (f *Flows) RejectSignUp(ctx context.Context, token string) error {
	rejected, err := f.Store.SignUps.Get(ctx, f.Secrets.Text(token))
	if err != nil {
		return invalidLinkIfMissing(err)
	}
	err = f.dropAttempts(ctx, rejected.Email, func(attempt *storage.SignUp) bool { return attempt.PasswordHash == rejected.PasswordHash })
	if err == nil {
		f.Audit.Record(ctx, audit.Event{Type: "sign_up.rejected"})
	}
	return err
}

func (f *Flows) dropAttempts(ctx context.Context, email string, chosen func(*storage.SignUp) bool) error {
	all, err := f.attemptsFor(ctx, email)
	for _, attempt := range all {
		if chosen(attempt) {
			err = errors.Join(err, f.Store.SignUps.Delete(ctx, attempt.ID))
		}
	}
	return err
}

// forgetAttempts is for an address that has got an account. Its links must not come back to life if the account leaves it.
func (f *Flows) forgetAttempts(ctx context.Context, email string) {
	f.afterwards(ctx, "drop sign-ups", f.dropAttempts(ctx, email, func(*storage.SignUp) bool { return true }))
}
