package storage

import (
	"context"
	"errors"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
)

// Role says whether a user may administer the server.
type Role string

// The roles.
const (
	RoleUser  Role = "user"
	RoleAdmin Role = "admin"
)

// User is a person's account. Its ID is the sub claim.
type User struct {
	docstore.Meta `bson:",inline"`
	// Email is normalised, and may be empty. Change it with SetEmail.
	Email string `json:"email"`
	// EmailKey backs the unique index, which needs a value for every user. It is the same for all spellings of a mailbox.
	EmailKey      string `json:"emailKey"`
	EmailVerified bool   `json:"emailVerified"`
	// EmailSetByAdmin marks an address that an admin gave to an account whose holder had not claimed it.
	EmailSetByAdmin bool   `json:"emailSetByAdmin,omitempty"`
	Name            string `json:"name"`
	Role            Role   `json:"role"`
	// Locale is the tag of the user's language, or empty to follow their browser.
	Locale string `json:"locale,omitempty"`
	// PasswordHash is ours or one that password.Adopt has accepted, and empty for a user without a password.
	PasswordHash string `json:"passwordHash,omitempty"`
	// Methods names the user's other ways in: passkeys and linked identities. Their own
	// records count only while they are listed here, so that one write keeps the last from going.
	Methods []string `json:"methods,omitempty"`
	// CredentialVersion is raised by whoever changes how the user signs in. It
	// voids the sign-ins that were checked before the change but not yet finished.
	CredentialVersion int  `json:"credentialVersion"`
	Disabled          bool `json:"disabled,omitempty"`
	// Deleted marks a disabled user whose removal has begun.
	Deleted   bool      `json:"deleted,omitempty"`
	CreatedAt time.Time `json:"createdAt"`
	// FreeSince, if set, is when the default plan began for the mailbox, under an earlier account.
	FreeSince time.Time `json:"freeSince,omitzero"`
	// SellerData is what the API calls metadata. Change it with SetSellerData.
	SellerData JSONText `json:"metadata,omitempty"`
	// Terms is nil for a user who is not known to have accepted any. Set it with SetTerms.
	Terms *TermsAcceptance `json:"terms,omitempty"`
	// Format1Barrier is set with SellerData and Terms, which a node of format 1 would drop when it writes. It takes
	// this field for Methods, fails to read the record, and answers 503 instead.
	Format1Barrier bool `json:"Methods,omitempty"`
	// Imported is nil for a user whom no import is known to have made.
	Imported *Imported `json:"imported,omitempty"`

	Announced `bson:",inline"`
}

// SetEmail sets a normalised address, or none. The user must have its ID.
func (u *User) SetEmail(email string) {
	u.Email, u.EmailKey = email, mailbox.Key(email)
	if email == "" {
		u.EmailKey = " " + u.ID // no address starts with a space
	}
}

// SetSellerData takes what CheckMetadata has accepted.
func (u *User) SetSellerData(metadata JSONText) {
	u.SellerData, u.Format1Barrier = metadata, metadata != "" || u.Terms != nil
}

// TermsAcceptance is what a user agreed to by signing up. Its json tags are also its fields in the API.
type TermsAcceptance struct {
	URL        string    `json:"url"`
	PrivacyURL string    `json:"privacyUrl,omitempty"`
	AcceptedAt time.Time `json:"acceptedAt"`
}

// SetTerms takes nil for none.
func (u *User) SetTerms(terms *TermsAcceptance) {
	u.Terms = terms
	u.SetSellerData(u.SellerData)
}

// Users holds the people.
type Users struct {
	docstore.Collection[User]
	ByEmail docstore.Index
	ByName  docstore.Index
	ByRole  docstore.Index
	Deleted docstore.Collection[DeletedUser]
}

func declareUsers(db *docstore.DB) Users {
	users := Users{ByEmail: uniqueIndex("emailKey"), ByName: index("name"), ByRole: index("role")}
	users.Collection = docstore.Declare[User](db, docstore.Schema{
		Table: "users", Caching: docstore.CachePresent, Indexes: []docstore.Index{users.ByEmail, users.ByName, users.ByRole},
	})
	users.Deleted = docstore.Declare[DeletedUser](db, docstore.Schema{Table: "deleted_users"})
	return users
}

// WithEmail returns the user who has a normalised address in any spelling, or docstore.ErrNotFound.
func (u Users) WithEmail(ctx context.Context, email string) (user *User, err error) {
	for _, key := range mailbox.Spellings(email) {
		if user, err = u.First(ctx, u.ByEmail.Where(key)); !errors.Is(err, docstore.ErrNotFound) {
			break
		}
	}
	return user, err
}

// DeletedUser keeps nothing of a deleted user but their ID, so that an import cannot bring them back by accident.
type DeletedUser struct {
	docstore.Meta `bson:",inline"`
	// Erased is set once no record is left that a new user with the ID would inherit.
	Erased bool `json:"erased"`
}
