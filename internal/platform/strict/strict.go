// Package strict is all that api.strict decides: the refusals that close a hole, but would
// also stop an honest program that was written before them. Each says what to send instead.
package strict

import (
	"net/http"

	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

// Mode is the setting.
type Mode bool

// Warning is what the start and the doctor say while it is off.
const Warning = "api.strict is off, so the JSON API keeps allowances for older programs that a stranger can abuse"

// Allowance is something that is let pass only while the mode is off.
type Allowance int

// The allowances.
const (
	// UnaskedAdminScope gives an admin's JSON sign-in the scope admin, though its app did not ask.
	UnaskedAdminScope Allowance = iota
	// StaleAdminToken makes dangerous changes with the token of a sign-in that is not recent.
	StaleAdminToken
	// ForeignAudience takes a token here that is for its client's own API.
	ForeignAudience
	// UnpinnedAppSecret takes appSecret in the body from a client that is pinned to HTTP Basic.
	UnpinnedAppSecret
	// AnonymousEmailChange confirms a new address for whoever holds the link.
	AnonymousEmailChange
	// BareSignUpToken keeps the password of whoever signed up, for whoever holds the link.
	BareSignUpToken
	// UnlistedAudience ignores an audience parameter that a client without resources does not have.
	UnlistedAudience
	// UnansweredTerms signs someone up without a word on the terms.
	UnansweredTerms
)

// Check returns nil while the mode is off, and otherwise the refusal.
func (m Mode) Check(allowance Allowance) error {
	if !m {
		return nil
	}
	switch allowance {
	case UnaskedAdminScope:
		return problem.New(http.StatusForbidden, "INSUFFICIENT_SCOPE",
			"This route needs a token with the scope admin. Sign in with the appId of a client that has admin in default_scopes, or ask for it in the code flow.")
	case StaleAdminToken:
		return problem.New(http.StatusForbidden, "REAUTH_REQUIRED",
			"This change needs a recent sign-in. Sign in again and send the new token, or use a client's own token with the scope admin.")
	case ForeignAudience:
		return problem.Forbidden("This token is for another resource. Send one whose aud has this server's issuer: add the issuer to the client's audience.")
	case UnpinnedAppSecret:
		return problem.New(http.StatusUnauthorized, "INVALID_APP", "This client is pinned to client_secret_basic. Send its ID and secret by HTTP Basic, and leave out appSecret.")
	case AnonymousEmailChange:
		return problem.New(http.StatusUnauthorized, "TOKEN_MISSING", "Send the access token of the account that asked for the change, in the Authorization header.")
	case BareSignUpToken:
		return problem.Invalid("password", "Ask for the password on the page that confirms, and send it as password along with the token.")
	case UnlistedAudience:
		return problem.Invalid("audience", "Add the audience to the client's resources, or leave it out.")
	case UnansweredTerms:
		return problem.Invalid("acceptTerms", "Show the terms, and send acceptTerms: true once they are accepted.")
	}
	return problem.Forbidden("This is refused under api.strict.")
}
