package external

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/tollgate-id/tollgate/internal/identity/signin"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// PendingTTL leaves time for a password reset on the way.
const PendingTTL = time.Hour

// Step is what a Pending waits for.
type Step string

// The steps. They are also the JSON API's codes.
const (
	// StepDetails waits for SignUp.
	StepDetails Step = "SIGNUP_INCOMPLETE"
	// StepCode waits for ConfirmEmail.
	StepCode Step = "EMAIL_CODE_REQUIRED"
	// StepLink waits for the owner of the address to sign in, and for LinkPending.
	StepLink Step = "ACCOUNT_EXISTS"
)

// Pending is a verified identity that has no account yet. Whoever has its ticket may go on with it.
type Pending struct {
	Step     Step     `json:"step"`
	Identity Verified `json:"identity"`
	Next     string   `json:"next,omitempty"`
	// Email is the address that the step is about.
	Email string `json:"email,omitempty"`

	// Terms are those that were accepted on arrival, if any.
	Terms *storage.TermsAcceptance `json:"terms,omitempty"`

	// OwnerID has the address, and must sign in after Since.
	OwnerID string    `json:"ownerId,omitempty"`
	Since   time.Time `json:"since,omitzero"`

	// Draft becomes the account once Code is entered.
	Draft   *storage.User `json:"draft,omitempty"`
	Code    string        `json:"code,omitempty"`
	Guesses int           `json:"guesses,omitempty"`
}

// Outcome is a Proof, or else a Pending with its Ticket.
type Outcome struct {
	Proof   signin.Proof
	Ticket  string
	Pending *Pending
	// Next is the browser's next path.
	Next string
}

// Arrival is how a person came.
type Arrival struct {
	Next string
	// OfferEmail asks a person who has no address for one, even if none is required.
	OfferEmail bool
	// AskFirst creates no account unasked, for someone who may just have picked the wrong identity.
	AskFirst bool
	// AcceptTerms is the answer to the terms, if there is one. A new person who needs to accept them is asked at StepDetails.
	AcceptTerms *bool
}

// Arrive signs an identity in, creating its account if nothing is in the way.
func (i *Identities) Arrive(ctx context.Context, identity Verified, arrival Arrival) (Outcome, error) {
	if owner, err := i.owner(ctx, identity.IdentityID); err != nil || owner != nil {
		return proven(owner, arrival.Next), err
	}
	pending := Pending{Step: StepDetails, Identity: identity, Next: arrival.Next, Email: identity.Email}
	// Whether an address has an account is told only to someone whose mailbox it is now.
	if identity.EmailVouched {
		if taken, err := i.awaitOwner(ctx, &pending); err != nil {
			return Outcome{}, err
		} else if taken {
			return i.hold(ctx, pending)
		}
	}
	if err := i.checkOpen(identity); err != nil {
		return Outcome{}, err
	}
	var unaccepted error
	pending.Terms, unaccepted = i.deps.Users.Acceptance(arrival.AcceptTerms)
	settled := identity.EmailVouched || (identity.Email == "" && !arrival.OfferEmail && !i.deps.Policy.NeedsEmail())
	if !settled || unaccepted != nil || arrival.AskFirst || i.deps.Policy.RequirePassword {
		return i.hold(ctx, pending)
	}
	user, err := i.deps.Users.Build(ctx, users.NewUser{
		Email: identity.Email, EmailVerified: true, Name: identity.Name, Terms: pending.Terms, Locale: i.deps.Users.Languages.Wanted(ctx, ""),
	})
	if err != nil {
		return Outcome{}, err
	}
	outcome, err := i.found(ctx, pending, user)
	if problem.Has(err, CodeTaken) {
		return i.Arrive(ctx, identity, arrival) // a sign-in of the same person won the race
	}
	return outcome, err
}

func proven(user *storage.User, next string) Outcome {
	return Outcome{Proof: signin.Proof{User: user, AMR: []string{signin.MethodFederated}}, Next: next}
}

func (i *Identities) checkOpen(identity Verified) error {
	if i.deps.Policy.SignUpOpen {
		return nil
	}
	return problem.New(http.StatusForbidden, "SIGNUP_CLOSED",
		"No account is linked to this {provider} account, and sign-up is closed. If you have an account, sign in another way and link it.", "provider", identity.ProviderName)
}

// awaitOwner moves pending to StepLink if its address belongs to an account.
func (i *Identities) awaitOwner(ctx context.Context, pending *Pending) (taken bool, err error) {
	owner, err := i.deps.Users.Store.WithEmail(ctx, pending.Email)
	if errors.Is(err, docstore.ErrNotFound) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("find an address's account: %w", err)
	}
	*pending = Pending{Step: StepLink, Identity: pending.Identity, Next: pending.Next, Email: pending.Email, OwnerID: owner.ID, Since: i.deps.Now()}
	return true, nil
}

func (i *Identities) hold(ctx context.Context, pending Pending) (Outcome, error) {
	// A racing sign-in of the same identity may be what has just taken the address.
	if pending.Step == StepLink {
		if owner, err := i.owner(ctx, pending.Identity.IdentityID); err != nil || owner != nil {
			return proven(owner, pending.Next), err
		}
	}
	ticket := keys.NewSecret()
	return Outcome{Ticket: ticket, Pending: &pending, Next: pending.Next}, i.pending.put(ctx, ticket, pending)
}

// Pending returns what a ticket waits for.
func (i *Identities) Pending(ctx context.Context, ticket string) (Pending, error) {
	return i.pending.get(ctx, ticket)
}

// found creates the account of an identity, or turns to StepLink if its proven address is taken.
func (i *Identities) found(ctx context.Context, pending Pending, user *storage.User) (Outcome, error) {
	identity := pending.Identity
	user.Methods, user.CreatedAt = []string{method(identity.IdentityID)}, i.deps.Now()
	err := i.withOwner(ctx, identity.IdentityID, func(ctx context.Context, owner *storage.User) error {
		if owner != nil {
			return taken(identity)
		}
		if err := i.assign(ctx, identity, user.ID); err != nil {
			return err
		}
		err := i.deps.Users.Insert(ctx, user)
		if problem.IsRefusal(err) {
			return errors.Join(i.assign(ctx, identity, ""), err)
		}
		return err
	})
	if problem.Has(err, users.CodeEmailTaken) {
		pending.Email = user.Email
		if taken, err := i.awaitOwner(ctx, &pending); err != nil {
			return Outcome{}, err
		} else if taken {
			return i.hold(ctx, pending)
		}
	}
	if err != nil {
		return Outcome{}, err
	}
	i.deps.Audit.Record(ctx, audit.Event{Type: "user.signed_up", Actor: storage.UserActor(user.ID), UserID: user.ID, Detail: identity.ProviderID})
	return proven(user, pending.Next), nil
}

func taken(identity Verified) error {
	return problem.New(http.StatusConflict, CodeTaken, "This {provider} account is already linked to an account here. Sign in with it.", "provider", identity.ProviderName)
}
