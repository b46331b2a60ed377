// Package users holds the rules for a user as a whole: creating, renaming, exporting, disabling and deleting one.
package users

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/tollgate-id/tollgate/internal/identity/password"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// Problem codes.
const (
	CodeEmailTaken         = "EMAIL_TAKEN"
	CodeInvalidCredentials = "INVALID_CREDENTIALS"
)

// Users creates users and checks their passwords.
type Users struct {
	Store     storage.Users
	Hasher    *password.Hasher
	Trials    Trials
	Languages *words.Catalogue
	Terms     Terms
	Now       func() time.Time
}

// Trials keeps the default plan to one helping a mailbox.
type Trials interface {
	// Leave is called before a user loses their address.
	Leave(ctx context.Context, user *storage.User, livesOn bool) error
	// Inherit calls insert, having given a new user what is left to their mailbox.
	Inherit(ctx context.Context, user *storage.User, insert func() error) error
}

// NewUser is a user to create, as typed.
type NewUser struct {
	// Email may be empty only if Password is: such a user signs in through an identity provider.
	Email         string
	EmailVerified bool
	// Password is empty for a user who has none.
	Password string
	Name     string
	// Locale is a language's tag, or empty.
	Locale string
	// Role is storage.RoleUser if empty.
	Role storage.Role
	// Terms come from Acceptance, and are nil for a user whom an operator makes.
	Terms *storage.TermsAcceptance
}

// Create checks and stores a user.
func (u *Users) Create(ctx context.Context, input NewUser) (*storage.User, error) {
	user, err := u.Build(ctx, input)
	if err != nil {
		return nil, err
	}
	if err := u.Insert(ctx, user); err != nil {
		return nil, err
	}
	return user, nil
}

// Build checks input and returns the user that Insert would store.
func (u *Users) Build(ctx context.Context, input NewUser) (*storage.User, error) {
	user := &storage.User{Role: cmp.Or(input.Role, storage.RoleUser), CreatedAt: u.Now()}
	user.ID = storage.NewID()
	user.SetTerms(input.Terms)
	if err := CheckRole(user.Role); err != nil {
		return nil, err
	}
	var email string
	var err error
	if input.Email != "" || input.Password != "" {
		if email, err = mailbox.Parse(input.Email); err != nil {
			return nil, err
		}
	}
	user.SetEmail(email)
	user.EmailVerified = input.EmailVerified && email != ""
	if user.Name, err = NormalizeName(input.Name); err != nil {
		return nil, err
	}
	if user.Locale, err = u.NormalizeLocale(input.Locale); err != nil {
		return nil, err
	}
	if input.Password == "" {
		return user, nil
	}
	if err := password.Check(input.Password, email); err != nil {
		return nil, err
	}
	if user.PasswordHash, err = u.Hasher.Hash(ctx, input.Password); err != nil {
		return nil, err
	}
	return user, nil
}

// Insert stores a user from Build, or refuses with CodeEmailTaken.
func (u *Users) Insert(ctx context.Context, user *storage.User) error {
	if err := u.CheckFree(ctx, user.Email, user.ID); err != nil {
		return err
	}
	err := u.Trials.Inherit(ctx, user, func() error { return u.Store.Insert(ctx, user) })
	if errors.Is(err, docstore.ErrDuplicate) {
		return EmailTaken()
	}
	if err != nil {
		return fmt.Errorf("store user: %w", err)
	}
	return nil
}

// CheckFree refuses a mailbox that is another user's. The unique index decides races; this finds the other spellings of format 1.
func (u *Users) CheckFree(ctx context.Context, email, userID string) error {
	holder, err := u.Store.WithEmail(ctx, email)
	switch {
	case errors.Is(err, docstore.ErrNotFound):
		return nil
	case err != nil:
		return fmt.Errorf("find user: %w", err)
	case holder.ID != userID:
		return EmailTaken()
	}
	return nil
}

// Twins lists the addresses, from format 1, of accounts that have the same mailbox.
func (u *Users) Twins(ctx context.Context) ([][]string, error) {
	byKey := map[string][]string{}
	for user, err := range u.Store.Each(ctx, docstore.Query{Limit: 1000}) {
		if err != nil {
			return nil, fmt.Errorf("list users: %w", err)
		}
		if key := mailbox.Key(user.Email); len(mailbox.Spellings(user.Email)) > 1 {
			byKey[key] = append(byKey[key], user.Email)
		}
	}
	var twins [][]string
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		if _, err := u.Store.First(ctx, u.Store.ByEmail.Where(key)); err == nil && len(mailbox.Spellings(key)) == 1 {
			byKey[key] = append(byKey[key], key) // a plain address, which the loop passed over
		}
		if len(byKey[key]) > 1 {
			twins = append(twins, byKey[key])
		}
	}
	return twins, nil
}

// EmailTaken is the refusal of an address that has an account. Only an admin, or the address's owner, may see it.
func EmailTaken() error {
	return &problem.Problem{Status: http.StatusConflict, Code: CodeEmailTaken, Field: "email", Message: "An account with this e-mail address already exists."}
}

// CheckRole refuses an unknown role.
func CheckRole(role storage.Role) error {
	if role != storage.RoleUser && role != storage.RoleAdmin {
		return problem.Invalid("role", "The role must be user or admin.")
	}
	return nil
}

// VerifyPassword returns the user whose address and password these are. An
// unknown address and a wrong password get the same refusal after the same work.
func (u *Users) VerifyPassword(ctx context.Context, typedEmail, typedPassword string) (*storage.User, error) {
	user := &storage.User{}
	if email, err := mailbox.Parse(typedEmail); err == nil {
		found, err := u.Store.WithEmail(ctx, email)
		if err == nil {
			user = found
		} else if !errors.Is(err, docstore.ErrNotFound) {
			return nil, fmt.Errorf("find user: %w", err)
		}
	}
	matches, err := u.Hasher.Verify(ctx, typedPassword, user.PasswordHash)
	if err != nil {
		return nil, err
	}
	if !matches {
		return nil, problem.New(http.StatusUnauthorized, CodeInvalidCredentials, "The e-mail address or password is wrong.")
	}
	if u.Hasher.Outdated(user.PasswordHash) {
		if err := u.upgradeHash(ctx, user, typedPassword); err != nil {
			return nil, err
		}
	}
	return user, nil
}

func (u *Users) upgradeHash(ctx context.Context, user *storage.User, typedPassword string) error {
	hash, err := u.Hasher.Hash(ctx, typedPassword)
	if err != nil {
		return err
	}
	_, err = u.Store.UpdateLazily(ctx, user.ID, func(stored *storage.User) error {
		if stored.PasswordHash != user.PasswordHash {
			return docstore.ErrUnchanged
		}
		stored.PasswordHash = hash
		return nil
	})
	if err != nil {
		return fmt.Errorf("upgrade password hash: %w", err)
	}
	return nil
}
