package operator

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/internal/identity/password"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/spreadsheet"
	"github.com/tollgate-id/tollgate/storage"
)

// User is a user as an operator sees them.
type User struct {
	users.Profile
	Metadata storage.JSONText `json:"metadata,omitempty"`
}

// DescribeUser shows a user to an operator.
func DescribeUser(user *storage.User) User { return User{users.ProfileOf(user), user.SellerData} }

// NewUser is a user to create. The json tags are the admin API's fields.
type NewUser struct {
	Email string `json:"email"`
	// Password may be empty: the user then sets one through "forgot your password".
	Password         string       `json:"password"`
	Name             string       `json:"name"`
	Locale           string       `json:"locale"`
	Role             storage.Role `json:"role"`
	EmailVerified    bool         `json:"emailVerified"`
	StripeCustomerID string       `json:"stripeCustomerId"`
	Metadata         NewMetadata  `json:"metadata"`
}

// CreateUser stores a user, with their Stripe customer if one is named.
func (o *Operator) CreateUser(ctx context.Context, input NewUser) (*storage.User, error) {
	if _, err := mailbox.Parse(input.Email); err != nil {
		return nil, err
	}
	if input.Role == storage.RoleAdmin || input.EmailVerified && input.Password != "" {
		if err := o.permitDanger(ctx); err != nil {
			return nil, err
		}
	}
	if err := o.permitMetadata(ctx, input.Metadata, ""); err != nil {
		return nil, err
	}
	// A caller that hangs up must not leave a user without their customer.
	ctx, terms := context.WithoutCancel(ctx), billing.Terms{CustomerID: input.StripeCustomerID}
	if err := o.Billing.Stripe.Check(ctx, "", terms); err != nil {
		return nil, err
	}
	user, err := o.desk.Users.Build(ctx, users.NewUser{
		Email: input.Email, EmailVerified: input.EmailVerified, Password: input.Password, Name: input.Name, Locale: input.Locale, Role: input.Role,
	})
	if err != nil {
		return nil, err
	}
	user.SetSellerData(input.Metadata.text)
	if err := o.desk.Users.Insert(ctx, user); err != nil {
		return nil, err
	}
	if err := o.Billing.Stripe.Import(ctx, user.ID, terms); err != nil {
		// Not an erasure, which would cancel the customer's subscriptions.
		return nil, errors.Join(err, o.desk.Store.Billing.Subscribers.Delete(ctx, user.ID), o.desk.Store.Users.Delete(ctx, user.ID))
	}
	o.desk.Audit.Record(ctx, audit.Event{Type: "user.created", Actor: o.Actor, UserID: user.ID, Detail: strings.TrimSpace(string(user.Role) + " " + input.StripeCustomerID)})
	return user, o.Billing.Stripe.SyncCustomer(ctx, input.StripeCustomerID)
}

// FindUser returns the user who has this ID or e-mail address.
func (o *Operator) FindUser(ctx context.Context, idOrEmail string) (*storage.User, error) {
	user, err := o.desk.Store.Users.Get(ctx, idOrEmail)
	if email, invalid := mailbox.Parse(idOrEmail); errors.Is(err, docstore.ErrNotFound) && invalid == nil {
		user, err = o.desk.Store.Users.WithEmail(ctx, email)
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

// ListUsers returns users in the order of the field that is searched, and otherwise by address.
func (o *Operator) ListUsers(ctx context.Context, filter UserFilter, paging Paging) (List[User], error) {
	store := o.desk.Store.Users
	search, name := strings.TrimSpace(filter.Search), strings.TrimSpace(filter.Name)
	query := startingWith(store.ByEmail, strings.ToLower(search))
	switch {
	case (search != "" && name != "") || (filter.Role != "" && search+name != ""):
		return List[User]{}, problem.Invalid("search", "Search by address, by name or by role, one at a time.")
	case filter.Role != "":
		if err := users.CheckRole(filter.Role); err != nil {
			return List[User]{}, err
		}
		query = store.ByRole.Where(string(filter.Role))
	case name != "":
		if query = startingWith(store.ByName, capitalised(name)); o.findsNobody(ctx, query) {
			query = startingWith(store.ByName, name)
		}
	case search != "" && o.findsNobody(ctx, query):
		if query = startingWith(store.ByEmail, mailbox.Key(strings.ToLower(search))); o.findsNobody(ctx, query) {
			query = withID(search)
		}
	}
	query, err := paging.Apply(query)
	if err != nil {
		return List[User]{}, err
	}
	page, err := store.List(ctx, query)
	return listOf(page, DescribeUser), err
}

// findsNobody is false after an error, which the list itself then meets.
func (o *Operator) findsNobody(ctx context.Context, query docstore.Query) bool {
	_, err := o.desk.Store.Users.First(ctx, query)
	return errors.Is(err, docstore.ErrNotFound)
}

func startingWith(index docstore.Index, prefix string) docstore.Query {
	if prefix == "" {
		return index.Where()
	}
	return docstore.Query{Index: index, From: docstore.Value{Text: prefix}, To: docstore.Value{Text: prefix + string(unicode.MaxRune)}}
}

func withID(id string) docstore.Query {
	return docstore.Query{From: docstore.Value{Text: id}, To: docstore.Value{Text: id + " "}}
}

func capitalised(text string) string {
	letters := []rune(text)
	letters[0] = unicode.ToTitle(letters[0])
	return string(letters)
}

// UserChange names what to change. The json tags are the admin API's fields.
type UserChange struct {
	Name     *string       `json:"name"`
	Locale   *string       `json:"locale"`
	Role     *storage.Role `json:"role"`
	Disabled *bool         `json:"disabled"`
	// A new Email counts as not verified, unless EmailVerified says so.
	Email         *string `json:"email"`
	EmailVerified *bool   `json:"emailVerified"`
	// A new Password ends all the user's sessions.
	Password *string     `json:"password"`
	Metadata NewMetadata `json:"metadata"`
}

// ChangeUser applies a change. The last admin cannot be demoted or disabled.
func (o *Operator) ChangeUser(ctx context.Context, id string, change UserChange) (*storage.User, error) {
	user, err := o.FindUser(ctx, id)
	if err != nil {
		return nil, err
	}
	found := user
	email, verified, err := change.check(user)
	err = cmp.Or(err, o.permitMetadata(ctx, change.Metadata, user.SellerData))
	relocates := change.Locale != nil && *change.Locale != user.Locale
	if err == nil && relocates {
		_, err = o.desk.Users.NormalizeLocale(*change.Locale)
	}
	if err == nil && (change.opensAccount(user) || email != user.Email || verified != user.EmailVerified) {
		err = o.permitDanger(ctx)
	}
	if err == nil && change.Role != nil && *change.Role != user.Role {
		user, err = o.desk.Lifecycle.SetRole(ctx, o.Actor, user.ID, *change.Role)
	}
	// Disabling is repeated even if it seems done, in case an earlier try stopped before the sessions had ended.
	if err == nil && change.Disabled != nil && (*change.Disabled || user.Disabled) {
		user, err = o.desk.Lifecycle.SetDisabled(ctx, o.Actor, user.ID, *change.Disabled)
	}
	if err == nil && change.Name != nil && *change.Name != user.Name {
		user, err = o.desk.Lifecycle.Rename(ctx, o.Actor, user.ID, *change.Name)
	}
	if err == nil && relocates {
		user, err = o.desk.Lifecycle.SetLocale(ctx, o.Actor, user.ID, *change.Locale)
	}
	if err == nil && (email != user.Email || verified != user.EmailVerified) {
		user, err = o.desk.Credentials.SetEmail(ctx, o.Actor, user.ID, email, verified)
	}
	if err == nil && change.Metadata.differsFrom(found.SellerData) {
		user, err = o.desk.Lifecycle.SetMetadata(ctx, o.Actor, user.ID, change.Metadata.text)
	}
	if err == nil && user == found {
		err = o.desk.Store.Users.Settle(ctx, user.ID)
	}
	if err != nil || change.Password == nil {
		return user, err
	}
	if err := o.desk.Credentials.SetPassword(ctx, o.Actor, user.ID, *change.Password); err != nil {
		return nil, err
	}
	return o.FindUser(ctx, user.ID)
}

// opensAccount reports whether the change gives a password, or touches who is an admin.
func (c UserChange) opensAccount(user *storage.User) bool {
	enablesAdmin := c.Disabled != nil && !*c.Disabled && user.Disabled && user.Role == storage.RoleAdmin
	return c.Password != nil || c.Role != nil && *c.Role != user.Role || enablesAdmin
}

// check returns the address that the user will have, and whether it will count as verified.
func (c UserChange) check(user *storage.User) (email string, verified bool, err error) {
	email, verified = user.Email, user.EmailVerified
	if c.Email != nil && *c.Email != email {
		email, err = mailbox.Parse(*c.Email)
		verified = verified && email == user.Email
	}
	if c.EmailVerified != nil {
		verified = *c.EmailVerified && email != ""
	}
	if err == nil && c.Name != nil {
		_, err = users.NormalizeName(*c.Name)
	}
	if err == nil && c.Password != nil {
		err = password.Check(*c.Password, email)
	}
	return email, verified, err
}

// Factors describes a user's second factors and passkeys.
func (o *Operator) Factors(ctx context.Context, userID string) (factors.Summary, error) {
	return o.desk.Factors.Summarize(ctx, userID)
}

// Identities lists the accounts at identity providers that sign a user in.
func (o *Operator) Identities(ctx context.Context, id string) ([]external.Linked, error) {
	user, err := o.FindUser(ctx, id)
	if err != nil {
		return nil, err
	}
	return o.desk.Identities.List(ctx, user.ID)
}

// Unlink takes one of those away, unless it is the user's last way in, and tells them.
func (o *Operator) Unlink(ctx context.Context, id, identityID string) error {
	user, err := o.findForDanger(ctx, id)
	if err != nil {
		return err
	}
	return o.desk.Identities.Unlink(ctx, o.Actor, user.ID, identityID)
}

func (o *Operator) findForDanger(ctx context.Context, id string) (*storage.User, error) {
	if err := o.permitDanger(ctx); err != nil {
		return nil, err
	}
	return o.FindUser(ctx, id)
}

// SendReset mails a user a link with which to set a new password.
func (o *Operator) SendReset(ctx context.Context, id string) error {
	user, err := o.FindUser(ctx, id)
	if err != nil {
		return err
	}
	return o.desk.Credentials.SendReset(ctx, o.Actor, user.ID)
}

// ResetFactors removes a user's second factors and passkeys, and tells them.
func (o *Operator) ResetFactors(ctx context.Context, id string) error {
	user, err := o.findForDanger(ctx, id)
	if err != nil {
		return err
	}
	return o.desk.Factors.Reset(ctx, o.Actor, user.ID)
}

// DeleteUser deletes an account and cancels its subscriptions. The last admin cannot be deleted.
func (o *Operator) DeleteUser(ctx context.Context, id string) error {
	user, err := o.findForDanger(ctx, id)
	if err != nil {
		return err
	}
	return o.desk.Lifecycle.Delete(ctx, o.Actor, user.ID)
}

// WriteUsersCSV writes every user, without their secrets, for a spreadsheet.
func (o *Operator) WriteUsersCSV(ctx context.Context, out io.Writer) error {
	header := []string{"id", "email", "emailVerified", "name", "role", "disabled", "createdAt"}
	return spreadsheet.Write(out, header, func(yield func([]string, error) bool) {
		for user, err := range o.desk.Store.Users.Each(ctx, docstore.Query{Index: o.desk.Store.Users.ByEmail, Limit: maxLimit}) {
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
