package storage

import (
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/docstore"
)

// SignUp is one attempt to create an account. Its ID is a hash of its link's token.
type SignUp struct {
	docstore.Meta `bson:",inline"`
	Email         string `json:"email"`
	Name          string `json:"name,omitempty"`
	// Locale is the language that it was made in, if it asked for one.
	Locale string `json:"locale,omitempty"`
	// PasswordHash is the same for all attempts with the same address and password.
	PasswordHash string `json:"passwordHash"`
	// Browser is a hash of the cookie of the browser that signed up, and empty for the JSON API.
	Browser string `json:"browser"`
	// Network is a hash of the network that the attempt came from.
	Network string `json:"network"`
	// Next is the path to go on to.
	Next string `json:"next,omitempty"`
	// Terms are those that the applicant accepted, if any.
	Terms *TermsAcceptance `json:"terms,omitempty"`
	// Contested is set once the address has had attempts with different passwords.
	Contested bool      `json:"contested,omitempty"`
	CreatedAt time.Time `json:"createdAt"`
}

// SignUps holds the attempts of the last day.
type SignUps struct {
	docstore.Collection[SignUp]
	// ByEmail orders an address's attempts by CreatedAt.
	ByEmail   docstore.Index
	ByBrowser docstore.Index
}

// LinkPurpose is what an AccountLink does.
type LinkPurpose string

// The purposes.
const (
	LinkResetPassword LinkPurpose = "reset_password"
	LinkChangeEmail   LinkPurpose = "change_email"
)

// AccountLink is a mailed link that changes an account. Its ID is a hash of its token.
type AccountLink struct {
	docstore.Meta `bson:",inline"`
	Purpose       LinkPurpose `json:"purpose"`
	UserID        string      `json:"userId"`
	// Email and CredentialVersion are the user's when the link was made. It works only while they stay.
	Email             string `json:"email"`
	CredentialVersion int    `json:"credentialVersion"`
	NewEmail          string `json:"newEmail,omitempty"`
	// CodeHash is the keyed hash of the code that does for the token, and Guesses counts the tries at it.
	CodeHash []byte `json:"codeHash,omitempty"`
	Guesses  int    `json:"guesses,omitempty"`
	// Next is the path to go on to.
	Next string `json:"next,omitempty"`
	// Browser is a hash of the ID of the browser that asked for the link, if that is known.
	Browser string `json:"browser,omitempty"`
}

// AccountLinks holds the links that have not been used.
type AccountLinks struct {
	docstore.Collection[AccountLink]
	// ByUser takes a user's ID and a purpose.
	ByUser docstore.Index
}

// Mailed holds what waits for a mailed link to be opened.
type Mailed struct {
	SignUps SignUps
	Links   AccountLinks
}

func declareMailed(db *docstore.DB) Mailed {
	signUps := SignUps{ByEmail: timeIndex("email", "createdAt"), ByBrowser: index("browser")}
	signUps.Collection = docstore.Declare[SignUp](db, docstore.Schema{Table: "sign_ups", Indexes: []docstore.Index{signUps.ByEmail, signUps.ByBrowser}})
	links := AccountLinks{ByUser: index("userId", "purpose")}
	links.Collection = docstore.Declare[AccountLink](db, docstore.Schema{Table: "account_links", Indexes: []docstore.Index{links.ByUser}})
	return Mailed{SignUps: signUps, Links: links}
}
