package federation

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
)

const (
	// clockSkew is how far a provider's clock may be ahead of ours.
	clockSkew        = 2 * time.Minute
	maxSubjectLength = 255
)

// looseBool is true for true and "true", both of which Google and Apple have sent.
type looseBool bool

func (b *looseBool) UnmarshalJSON(data []byte) error {
	*b = string(data) == `true` || string(data) == `"true"`
	return nil
}

// profile is what an ID token, or userinfo, says about the person.
type profile struct {
	Name          string    `json:"name"`
	Email         string    `json:"email"`
	EmailVerified looseBool `json:"email_verified"`
	EmailPrivate  looseBool `json:"is_private_email"`
	HostedDomain  string    `json:"hd"`
}

type claims struct {
	jwt.Claims
	profile
	AuthorizedParty string           `json:"azp"`
	Nonce           string           `json:"nonce"`
	AuthTime        *jwt.NumericDate `json:"auth_time"`
	Events          json.RawMessage  `json:"events"`

	clientID, digest string
}

// verifier checks what one provider has signed. It does not use go-oidc's, which
// takes one audience and one issuer, and hides an outage among its refusals.
type verifier struct {
	keys       *keySet
	issuers    []string
	algorithms []jose.SignatureAlgorithm
	// vouches reports whether a verified address is known to be the person's now.
	vouches func(profile) bool
	now     func() time.Time
}

// open checks the signature, the issuer, the audience, and such times as are there.
func (v *verifier) open(ctx context.Context, token string, clientIDs []string) (*claims, error) {
	payload, err := v.keys.verify(ctx, token, v.algorithms)
	if err != nil {
		return nil, err
	}
	digest := sha256.Sum256(payload)
	said := &claims{digest: base64.RawURLEncoding.EncodeToString(digest[:])}
	if json.Unmarshal(payload, said) != nil {
		return nil, rejected("its claims are malformed")
	}
	ours := func(id string) bool { return id != "" && slices.Contains(clientIDs, id) }
	audience := slices.IndexFunc(said.Audience, ours)
	latest := v.now().Add(clockSkew)
	switch {
	case !slices.Contains(v.issuers, said.Issuer):
		return nil, rejected("its issuer is %.100q", said.Issuer)
	case audience < 0:
		return nil, rejected("its audience %.100q is not a configured client ID", strings.Join(said.Audience, " "))
	case said.AuthorizedParty != "" && !ours(said.AuthorizedParty):
		return nil, rejected("its azp %.100q is not a configured client ID", said.AuthorizedParty)
	case said.AuthorizedParty == "" && slices.ContainsFunc(said.Audience, func(id string) bool { return !ours(id) }):
		return nil, rejected("it has another audience too, and no azp")
	case said.Expiry != nil && !v.now().Before(said.Expiry.Time()):
		return nil, rejected("it has expired")
	case said.IssuedAt == nil:
		return nil, rejected("it has no iat")
	case said.IssuedAt.Time().After(latest), said.NotBefore.Time().After(latest):
		return nil, rejected("it is not valid yet")
	}
	said.clientID = said.Audience[audience]
	return said, nil
}

func (v *verifier) idToken(ctx context.Context, idToken string, clientIDs []string) (Token, error) {
	said, err := v.open(ctx, idToken, clientIDs)
	switch {
	case err != nil:
		return Token{}, err
	// Apple's notifications, and logout tokens, have the keys, issuer and audience of an ID token.
	case said.Events != nil, said.Expiry == nil:
		return Token{}, rejected("it is not an ID token")
	case said.Subject == "", len(said.Subject) > maxSubjectLength, strings.ContainsFunc(said.Subject, unicode.IsControl):
		return Token{}, rejected("it has no usable sub")
	}
	return Token{
		Identity: v.identity(said.Subject, said.profile), ClientID: said.clientID, Nonce: said.Nonce, Digest: said.digest,
		IssuedAt: said.IssuedAt.Time(), ExpiresAt: said.Expiry.Time(), authTime: said.AuthTime.Time(),
	}, nil
}

// answer is idToken for the token that ends an attempt.
func (v *verifier) answer(ctx context.Context, idToken, clientID string, attempt Attempt) (Token, error) {
	token, err := v.idToken(ctx, idToken, []string{clientID})
	if err == nil && (token.Nonce == "" || token.Nonce != attempt.Nonce) {
		return Token{}, rejected("its nonce is not this sign-in's")
	}
	return token, err
}

func (v *verifier) identity(subject string, said profile) Identity {
	verified := bool(said.EmailVerified) && said.Email != ""
	return Identity{
		Subject: subject, Name: said.Name, Email: said.Email,
		EmailVerified: verified, EmailVouched: verified && v.vouches(said), EmailPrivate: bool(said.EmailPrivate),
	}
}
