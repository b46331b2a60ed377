package tokens

import (
	"encoding/json"
	"slices"

	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/storage"
)

// Registered holds the claims of RFC 7519 that all our JWTs have.
type Registered struct {
	Issuer    string       `json:"iss"`
	Subject   string       `json:"sub"`
	Audience  jwt.Audience `json:"aud"`
	IssuedAt  int64        `json:"iat,omitempty"`
	ExpiresAt int64        `json:"exp,omitempty"`
	ID        string       `json:"jti,omitempty"`
}

// SignIn says which sign-in a user's token comes from.
type SignIn struct {
	SessionID string   `json:"sid,omitempty"`
	AuthTime  int64    `json:"auth_time,omitempty"`
	AMR       []string `json:"amr,omitempty"`
}

// Profile holds the claims that scopes ask for, and who pays.
type Profile struct {
	AccountID     string           `json:"account_id,omitempty"`
	TeamID        string           `json:"team_id,omitempty"`
	TeamRole      storage.TeamRole `json:"team_role,omitempty"`
	Email         string           `json:"email,omitempty"`
	EmailVerified *bool            `json:"email_verified,omitempty"`
	Name          string           `json:"name,omitempty"`
	Role          string           `json:"role,omitempty"`

	Type         string         `json:"type,omitempty"`
	Subscription *billing.Claim `json:"subscription,omitempty"`

	// Metadata and TeamMetadata are shown only to a service. Seller has the keys that every token carries.
	Metadata     storage.JSONText `json:"metadata,omitempty"`
	TeamMetadata storage.JSONText `json:"team_metadata,omitempty"`
	Seller       SellerClaims     `json:"-"`
}

// Claims describes an access token, in its JWT (RFC 9068) and in introspection.
type Claims struct {
	Registered
	ClientID     string       `json:"client_id"`
	Scope        string       `json:"scope,omitempty"`
	Confirmation Confirmation `json:"cnf,omitzero"`
	Actor        *Actor       `json:"act,omitempty"`
	SignIn
	Profile
}

// Confirmation names the DPoP key to which a token is bound (RFC 9449).
type Confirmation struct {
	KeyThumbprint string `json:"jkt"`
}

// ClaimNames lists the claims that ID tokens and userinfo may have.
func ClaimNames() []string {
	return []string{"iss", "sub", "aud", "iat", "exp", "sid", "auth_time", "amr", "email", "email_verified", "name", "preferred_username", "locale", "role", "account_id", "team_id", "team_role", "type", "subscription"}
}

// lineage ties an access token to the records that can end it. It is not part of the public contract.
type lineage struct {
	ClientEpoch string  `json:"tg_epoch,omitempty"`
	GrantID     string  `json:"tg_grant,omitempty"`
	Generation  int     `json:"tg_gen,omitempty"`
	Source      *source `json:"tg_source,omitempty"`
}

type accessPayload struct {
	Claims
	lineage
}

// IDClaims is the payload of an ID token.
type IDClaims struct {
	Registered
	Nonce           string `json:"nonce,omitempty"`
	AccessTokenHash string `json:"at_hash,omitempty"`
	Username        string `json:"preferred_username,omitempty"`
	Locale          string `json:"locale,omitempty"`
	SignIn
	Profile
}

// Username is the claim preferred_username. Apps name their accounts by it, so it is the user's ID:
// an address can change hands, and the scope profile must not give it away.
func Username(user *storage.User, scopes []string) string {
	if !slices.Contains(scopes, clients.ScopeProfile) {
		return ""
	}
	return user.ID
}

// Locale is the claim locale: the user's setting, if they have one. It gives way to a seller's own claim of that name.
func Locale(user *storage.User, scopes []string, seller SellerClaims) string {
	var own map[string]json.RawMessage
	if seller != "" {
		_ = json.Unmarshal([]byte("{"+seller+"}"), &own) // we have encoded them
	}
	if own["locale"] != nil || !slices.Contains(scopes, clients.ScopeProfile) {
		return ""
	}
	return user.Locale
}

func (h Holder) signIn() SignIn {
	if h.Grant == nil {
		return SignIn{}
	}
	return SignIn{SessionID: h.Grant.SessionID, AuthTime: h.Grant.AuthTime.Unix(), AMR: h.Grant.AMR}
}

func (t *Tokens) profile(h Holder, scopes []string) Profile {
	profile := Profile{AccountID: h.PayerID(), TeamID: h.TeamID(), Seller: h.sellerClaims(t.deps.Lifetimes.MetadataClaims)}
	if h.Member != nil {
		profile.TeamRole = h.Member.Role
	}
	if h.forService {
		profile.Metadata, profile.TeamMetadata = h.metadata(), h.teamMetadata()
	}
	if h.standing != nil && (h.forService || showsPlan(h.Client, h.User != nil, scopes)) {
		profile.Type, profile.Subscription = h.standing.Type(), &h.standing.Claim
		if h.forService {
			profile.Subscription = h.standing.ServiceClaim()
		}
	}
	if h.User == nil {
		return profile
	}
	if slices.Contains(scopes, clients.ScopeEmail) && h.User.Email != "" {
		profile.Email, profile.EmailVerified = h.User.Email, new(h.User.EmailVerified)
	}
	if slices.Contains(scopes, clients.ScopeProfile) {
		profile.Name, profile.Role = h.User.Name, string(h.User.Role)
	}
	return profile
}
