package admin

import (
	"context"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/audit"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/factors"
	"github.com/tollgate-id/tollgate/internal/lifecycle"
	"github.com/tollgate-id/tollgate/internal/mailed"
	"github.com/tollgate-id/tollgate/internal/password"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/spreadsheet"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/storage"
)

// Users manages accounts.
type Users struct {
	Users    *accounts.Users
	Accounts *lifecycle.Accounts
	Profiles *profile.Profiles
	Factors  *factors.Factors
	Mailed   *mailed.Flows
	Stripe   *subscriptions.Stripe
	Audit    *audit.Log
}

// NewUser is a user to create. The json tags are the admin API's fields.
type NewUser struct {
	Email string `json:"email"`
	// Password may be empty: the user then sets one through "forgot your password".
	Password         string       `json:"password"`
	Name             string       `json:"name"`
	Role             storage.Role `json:"role"`
	EmailVerified    bool         `json:"emailVerified"`
	StripeCustomerID string       `json:"stripeCustomerId"`
}

// Create stores a user, with their Stripe customer if one is named.
func (u *Users) Create(ctx context.Context, actor storage.Actor, input NewUser) (*storage.User, error) {
	if _, err := accounts.NormalizeEmail(input.Email); err != nil {
		return nil, err
	}
	// A caller that hangs up must not leave a user without their customer.
	ctx, terms := context.WithoutCancel(ctx), subscriptions.Terms{CustomerID: input.StripeCustomerID}
	if err := u.Stripe.Check(ctx, "", terms); err != nil {
		return nil, err
	}
	user, err := u.Users.Create(ctx, accounts.NewUser{Email: input.Email, EmailVerified: input.EmailVerified, Password: input.Password, Name: input.Name, Role: input.Role})
	if err != nil {
		return nil, err
	}
	if err := u.Stripe.Import(ctx, user.ID, terms); err != nil {
		// Not an erasure, which would cancel the customer's subscriptions.
		return nil, errors.Join(err, u.Stripe.Store.Billing.Subscribers.Delete(ctx, user.ID), u.Users.Store.Delete(ctx, user.ID))
	}
	u.Audit.Record(ctx, audit.Event{Type: "user.created", Actor: actor, UserID: user.ID, Detail: strings.TrimSpace(string(user.Role) + " " + input.StripeCustomerID)})
	return user, u.Stripe.SyncCustomer(ctx, input.StripeCustomerID)
}

// Find returns the user who has this ID or e-mail address.
func (u *Users) Find(ctx context.Context, idOrEmail string) (*storage.User, error) {
	user, err := u.Users.Store.Get(ctx, idOrEmail)
	if email, invalid := accounts.NormalizeEmail(idOrEmail); errors.Is(err, docstore.ErrNotFound) && invalid == nil {
		user, err = u.Users.Store.WithEmail(ctx, email)
	}
	if errors.Is(err, docstore.ErrNotFound) {
		return nil, problem.NotFound("There is no such user.")
	}
	return user, err
}

// UserFilter narrows a list of users. At most one field may be set, as each has an index of its own.
type UserFilter struct {
	// Search is a user's ID, or the start of an e-mail address.
	Search string
	// Name is the start of a name. Letter case counts, but a small first letter is tried as a capital too.
	Name string
	Role storage.Role
}

// List returns users in the order of the field that is searched, and otherwise by address.
func (u *Users) List(ctx context.Context, filter UserFilter, paging Paging) (List[profile.Profile], error) {
	store := u.Users.Store
	search, name := strings.TrimSpace(filter.Search), strings.TrimSpace(filter.Name)
	query := startingWith(store.ByEmail, strings.ToLower(search))
	switch {
	case (search != "" && name != "") || (filter.Role != "" && search+name != ""):
		return List[profile.Profile]{}, problem.Invalid("search", "Search by address, by name or by role, one at a time.")
	case filter.Role != "":
		if err := accounts.CheckRole(filter.Role); err != nil {
			return List[profile.Profile]{}, err
		}
		query = store.ByRole.Where(string(filter.Role))
	case name != "":
		if query = startingWith(store.ByName, capitalised(name)); u.findsNobody(ctx, query) {
			query = startingWith(store.ByName, name)
		}
	case search != "" && u.findsNobody(ctx, query):
		query = docstore.Query{From: docstore.Value{Text: search}, To: docstore.Value{Text: search + " "}}
	}
	query, err := paging.apply(query)
	if err != nil {
		return List[profile.Profile]{}, err
	}
	page, err := store.List(ctx, query)
	return listOf(page, profile.Of), err
}

// findsNobody is false after an error, which the list itself then meets.
func (u *Users) findsNobody(ctx context.Context, query docstore.Query) bool {
	_, err := u.Users.Store.First(ctx, query)
	return errors.Is(err, docstore.ErrNotFound)
}

func startingWith(index docstore.Index, prefix string) docstore.Query {
	if prefix == "" {
		return index.Where()
	}
	return docstore.Query{Index: index, From: docstore.Value{Text: prefix}, To: docstore.Value{Text: prefix + string(unicode.MaxRune)}}
}

func capitalised(text string) string {
	letters := []rune(text)
	letters[0] = unicode.ToTitle(letters[0])
	return string(letters)
}

// UserChange names what to change. The json tags are the admin API's fields.
type UserChange struct {
	Name     *string       `json:"name"`
	Role     *storage.Role `json:"role"`
	Disabled *bool         `json:"disabled"`
	// A new Email counts as not verified, unless EmailVerified says so.
	Email         *string `json:"email"`
	EmailVerified *bool   `json:"emailVerified"`
	// A new Password ends all the user's sessions.
	Password *string `json:"password"`
}

// Change applies a change. The last admin cannot be demoted or disabled.
func (u *Users) Change(ctx context.Context, actor storage.Actor, id string, change UserChange) (*storage.User, error) {
	user, err := u.Find(ctx, id)
	if err != nil {
		return nil, err
	}
	found := user
	email, verified, err := change.check(user)
	if err == nil && change.Role != nil && *change.Role != user.Role {
		user, err = u.Accounts.SetRole(ctx, actor, user.ID, *change.Role)
	}
	// Disabling is repeated even if it seems done, in case an earlier try stopped before the sessions had ended.
	if err == nil && change.Disabled != nil && (*change.Disabled || user.Disabled) {
		user, err = u.Accounts.SetDisabled(ctx, actor, user.ID, *change.Disabled)
	}
	if err == nil && change.Name != nil && *change.Name != user.Name {
		user, err = u.Profiles.Rename(ctx, actor, user.ID, *change.Name)
	}
	if err == nil && (email != user.Email || verified != user.EmailVerified) {
		user, err = u.Mailed.SetEmail(ctx, actor, user.ID, email, verified)
	}
	if err == nil && user == found {
		err = u.Users.Store.Settle(ctx, user.ID)
	}
	if err != nil || change.Password == nil {
		return user, err
	}
	if err := u.Mailed.SetPassword(ctx, actor, user.ID, *change.Password); err != nil {
		return nil, err
	}
	return u.Find(ctx, user.ID)
}

// check returns the address that the user will have, and whether it will count as verified.
func (c UserChange) check(user *storage.User) (email string, verified bool, err error) {
	email, verified = user.Email, user.EmailVerified
	if c.Email != nil && *c.Email != email {
		email, err = accounts.NormalizeEmail(*c.Email)
		verified = verified && email == user.Email
	}
	if c.EmailVerified != nil {
		verified = *c.EmailVerified && email != ""
	}
	if err == nil && c.Name != nil {
		_, err = accounts.NormalizeName(*c.Name)
	}
	if err == nil && c.Password != nil {
		err = password.Check(*c.Password)
	}
	return email, verified, err
}

// SendReset mails a user a link with which to set a new password.
func (u *Users) SendReset(ctx context.Context, actor storage.Actor, id string) error {
	user, err := u.Find(ctx, id)
	if err != nil {
		return err
	}
	return u.Mailed.SendReset(ctx, actor, user.ID)
}

// ResetFactors removes a user's second factors and passkeys, and tells them.
func (u *Users) ResetFactors(ctx context.Context, actor storage.Actor, id string) error {
	user, err := u.Find(ctx, id)
	if err != nil {
		return err
	}
	return u.Factors.Reset(ctx, actor, user.ID)
}

// Delete deletes an account and cancels its subscriptions. The last admin cannot be deleted.
func (u *Users) Delete(ctx context.Context, actor storage.Actor, id string) error {
	user, err := u.Find(ctx, id)
	if err != nil {
		return err
	}
	return u.Accounts.Delete(ctx, actor, user.ID)
}

// WriteCSV writes every user, without their secrets, for a spreadsheet.
func (u *Users) WriteCSV(ctx context.Context, out io.Writer) error {
	header := []string{"id", "email", "emailVerified", "name", "role", "disabled", "createdAt"}
	return spreadsheet.Write(out, header, func(yield func([]string, error) bool) {
		for user, err := range u.Users.Store.Each(ctx, docstore.Query{Index: u.Users.Store.ByEmail, Limit: maxLimit}) {
			var row []string
			if err == nil {
				row = []string{user.ID, user.Email, strconv.FormatBool(user.EmailVerified), user.Name, string(user.Role), strconv.FormatBool(user.Disabled), user.CreatedAt.Format(time.RFC3339)}
			}
			if !yield(row, err) {
				return
			}
		}
	})
}
