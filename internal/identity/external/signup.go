package external

import (
	"cmp"
	"context"
	"crypto/subtle"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Details is what a person adds to what the provider said.
type Details struct {
	// Email is ignored if the provider vouches for one.
	Email    string `json:"email"`
	Name     string `json:"name"`
	Password string `json:"password"`
	// AcceptTerms is the answer to the terms, if there is one.
	AcceptTerms *bool `json:"acceptTerms"`
}

// Missing lists the fields that a sign-up must still be given.
func (i *Identities) Missing(pending Pending) []string {
	missing := []string{}
	if !pending.Identity.EmailVouched && i.deps.Policy.NeedsEmail() {
		missing = append(missing, "email")
	}
	if i.deps.Policy.RequirePassword {
		missing = append(missing, "password")
	}
	if i.deps.Users.Terms.URL != "" && pending.Terms == nil {
		missing = append(missing, "acceptTerms")
	}
	return missing
}

// SignUp creates the account, or first mails a code to an address that nobody vouches for. Calling it again mails a new one.
func (i *Identities) SignUp(ctx context.Context, ticket string, details Details) (Outcome, error) {
	if err := i.limit(ctx, "signup"); err != nil {
		return Outcome{}, err
	}
	pending, err := i.pending.get(ctx, ticket)
	if err == nil {
		err = i.checkSigningUp(pending)
	}
	if err != nil {
		return Outcome{}, err
	}
	user, err := i.draft(ctx, pending, details)
	if err != nil {
		return Outcome{}, err
	}
	if user.Email != "" && !pending.Identity.EmailVouched {
		return i.mailCode(ctx, ticket, user)
	}
	return i.complete(ctx, ticket, pending, user)
}

func (i *Identities) checkSigningUp(pending Pending) error {
	if pending.Step == StepLink {
		return expired()
	}
	return i.checkOpen(pending.Identity)
}

func (i *Identities) draft(ctx context.Context, pending Pending, details Details) (_ *storage.User, err error) {
	identity, terms, email := pending.Identity, pending.Terms, strings.TrimSpace(details.Email)
	if identity.EmailVouched {
		email = identity.Email
	}
	if email == "" && i.deps.Policy.NeedsEmail() {
		return nil, problem.Invalid("email", "Enter an e-mail address.")
	}
	if details.Password == "" && i.deps.Policy.RequirePassword {
		return nil, problem.Invalid("password", "Choose a password.")
	}
	if terms == nil || details.AcceptTerms != nil {
		if terms, err = i.deps.Users.Acceptance(details.AcceptTerms); err != nil {
			return nil, err
		}
	}
	return i.deps.Users.Build(ctx, users.NewUser{
		Email: email, EmailVerified: true, Name: cmp.Or(details.Name, identity.Name), Password: details.Password, Terms: terms,
		Locale: i.deps.Users.Languages.Wanted(ctx, ""),
	})
}

// mailCode sends a code, not a link: a link that the address's real owner
// opened would put their address on a stranger's account. Every address gets the same mail.
func (i *Identities) mailCode(ctx context.Context, ticket string, draft *storage.User) (Outcome, error) {
	if err := i.deps.Limiter.Take(ctx, ratelimit.Rule{Name: "federation-mail-ip", Limit: 30, Window: time.Hour}, ratelimit.Network(ctx)); err != nil {
		return Outcome{}, err
	}
	if err := i.deps.Limiter.Take(ctx, ratelimit.Rule{Name: "federation-mail", Limit: 5, Window: time.Hour}, mailbox.Key(draft.Email)); err != nil {
		return Outcome{}, err
	}
	pending, err := i.pending.update(ctx, ticket, func(pending *Pending) error {
		pending.Step, pending.Email, pending.Draft = StepCode, draft.Email, draft
		pending.Code, pending.Guesses = mail.NewCode(), 0
		return nil
	})
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{Ticket: ticket, Pending: &pending, Next: pending.Next}, i.deps.Mailer.Send(ctx, mail.Write(
		i.deps.Mailer.Languages.Choose(draft.Locale), draft.Email, words.T("Your code to confirm this address"),
		words.T("Enter this code where you are signing up with {provider}:", "provider", pending.Identity.ProviderName),
		words.Verbatim(pending.Code),
		words.T("Give it to nobody else. If you are not signing up, ignore this mail: without the code, your address is not used."),
	))
}

// ConfirmEmail takes the mailed code.
func (i *Identities) ConfirmEmail(ctx context.Context, ticket, code string) (Outcome, error) {
	// The guess is counted before it is judged, so that guesses sent at once gain nothing.
	pending, err := i.pending.update(ctx, ticket, func(pending *Pending) error {
		if pending.Step != StepCode {
			return problem.Invalid("code", "No code has been sent for this sign-up.")
		}
		pending.Guesses++
		return cmp.Or(mail.CheckGuesses(pending.Guesses), i.checkOpen(pending.Identity))
	})
	if err != nil {
		return Outcome{}, err
	}
	if subtle.ConstantTimeCompare([]byte(mail.TypedCode(code)), []byte(pending.Code)) != 1 {
		return Outcome{}, mail.WrongCode()
	}
	return i.complete(ctx, ticket, pending, pending.Draft)
}

func (i *Identities) complete(ctx context.Context, ticket string, pending Pending, user *storage.User) (Outcome, error) {
	if _, err := i.pending.take(ctx, ticket, i.checkSigningUp); err != nil {
		return Outcome{}, err
	}
	return i.found(ctx, pending, user)
}
