package tokens

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/access/grants"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/keys"
)

// maxIDTokenTTL keeps an ID token short-lived beside an access token that lives for years.
const maxIDTokenTTL = time.Hour

// Issuance is a set of tokens about to be issued. Sign them first and Commit
// last, so that a failure in between spends nothing.
type Issuance struct {
	Holder
	// Scopes and Audience are the access token's. The caller may narrow them.
	Scopes   []string
	Audience []string
	Expiry   grants.Expiry
	// KeyThumbprint, if set, binds the access token to a DPoP key.
	KeyThumbprint string

	tokens     *Tokens
	issuedAt   time.Time
	generation int
	// spend is the one write that makes the tokens real. A client's own token has none.
	spend func(context.Context, grants.Expiry) error
}

func (t *Tokens) newIssuance(holder Holder, scopes, audience []string) *Issuance {
	now := t.deps.Now()
	issuance := &Issuance{Holder: holder, Scopes: t.allowedScopes(holder, scopes), Audience: audience, tokens: t, issuedAt: now, generation: 1}
	issuance.Expiry.Access = now.Add(t.accessTTL(holder.Client))
	if holder.Grant != nil && slices.Contains(holder.Client.Grants, clients.GrantRefreshToken) {
		issuance.Expiry.Refresh = now.Add(t.refreshTTL(holder.Client))
	}
	return issuance
}

// ExpiresIn is the access token's lifetime in seconds.
func (i *Issuance) ExpiresIn() int64 { return i.Expiry.Access.Unix() - i.issuedAt.Unix() }

// AccessToken signs the access token, unless the holder's plan does not cover it.
func (i *Issuance) AccessToken(ctx context.Context) (string, error) {
	if err := i.tokens.admit(ctx, &i.Holder, i.Scopes); err != nil {
		return "", err
	}
	if err := i.tokens.loadShownStanding(ctx, &i.Holder, i.Scopes); err != nil {
		return "", err
	}
	if err := i.tokens.loadOwner(ctx, &i.Holder); err != nil {
		return "", err
	}
	payload := accessPayload{
		Claims: Claims{
			Registered: i.registered(i.Audience, i.Expiry.Access),
			ClientID:   i.Client.ID, Scope: strings.Join(i.Scopes, " "), Confirmation: Confirmation{KeyThumbprint: i.KeyThumbprint},
			SignIn: i.signIn(), Profile: i.tokens.profile(i.Holder, i.Scopes),
		},
		lineage: lineage{ClientEpoch: i.epoch()},
	}
	if i.Grant != nil {
		payload.GrantID, payload.Generation = i.Grant.ID, i.generation
	}
	return i.tokens.deps.Ring.Sign(ctx, accessTokenKey(i.Client), accessTokenType, payload.Seller.Beside(payload), i.Expiry.Access)
}

// IDToken signs the ID token that goes with accessToken. It returns "" without the openid scope.
func (i *Issuance) IDToken(ctx context.Context, accessToken string) (string, error) {
	if i.User == nil || !slices.Contains(i.Scopes, clients.ScopeOpenID) {
		return "", nil
	}
	digest := sha256.Sum256([]byte(accessToken))
	claims := IDClaims{
		Registered:      i.registered([]string{i.Client.ID}, i.issuedAt.Add(min(i.tokens.accessTTL(i.Client), maxIDTokenTTL))),
		AccessTokenHash: base64.RawURLEncoding.EncodeToString(digest[:len(digest)/2]),
		SignIn:          i.signIn(),
	}
	if i.Grant.Code != nil && i.Grant.Generation == 0 {
		claims.Nonce = i.Grant.Code.Nonce
	}
	if !i.Client.MinimalIDToken {
		claims.Profile, claims.Username = i.tokens.profile(i.Holder, i.Scopes), Username(i.User, i.Scopes)
		claims.Locale = Locale(i.User, i.Scopes, claims.Seller)
	}
	// An expired ID token still serves as a logout hint, so its key is needed for as long as the sign-in.
	neededUntil := clock.Later(i.Expiry.Last(), i.issuedAt.Add(i.tokens.deps.Sessions.BrowserTTL))
	return i.tokens.deps.Ring.Sign(ctx, IDTokenKey(i.Client), idTokenType, claims.Seller.Beside(claims), neededUntil)
}

// RefreshToken returns the refresh token, or "" if none is being issued.
func (i *Issuance) RefreshToken() string {
	if i.Expiry.Refresh.IsZero() {
		return ""
	}
	return i.tokens.deps.Grants.RefreshToken(grants.Ref{GrantID: i.Grant.ID, Generation: i.generation})
}

// Commit spends the code or refresh token, or stores the new grant.
func (i *Issuance) Commit(ctx context.Context) error {
	if i.spend == nil {
		return nil
	}
	use := i.tokens.deps.Sessions.Use
	if i.generation > 1 || i.Grant.Direct { // a code is redeemed by the app, on the heels of the browser
		use = i.tokens.deps.Sessions.UseByHolder
	}
	if err := use(ctx, i.Session, i.Expiry.Last()); err != nil {
		return err
	}
	return i.spend(ctx, i.Expiry)
}

// Pair is an access token and, if one was issued, a refresh token.
type Pair struct {
	AccessToken  string
	RefreshToken string
}

// Issue signs and commits in one step.
func (i *Issuance) Issue(ctx context.Context) (Pair, error) {
	accessToken, err := i.AccessToken(ctx)
	if err != nil {
		return Pair{}, err
	}
	if err := i.Commit(ctx); err != nil {
		return Pair{}, err
	}
	return Pair{AccessToken: accessToken, RefreshToken: i.RefreshToken()}, nil
}

func (i *Issuance) registered(audience []string, expiresAt time.Time) Registered {
	return Registered{
		Issuer: i.tokens.deps.Issuer, Subject: i.Subject(), Audience: audience,
		IssuedAt: i.issuedAt.Unix(), ExpiresAt: expiresAt.Unix(), ID: rand.Text(),
	}
}

// ReadIDTokenHint returns the claims of an ID token that we issued, even an expired one.
func (t *Tokens) ReadIDTokenHint(ctx context.Context, token string) (IDClaims, error) {
	var claims IDClaims
	_, err := t.deps.Ring.Verify(ctx, token, idTokenType, &claims)
	if err != nil && !errors.Is(err, keys.ErrBadSignature) {
		return IDClaims{}, fmt.Errorf("verify ID token: %w", err)
	}
	if err != nil || claims.Issuer != t.deps.Issuer || len(claims.Audience) != 1 {
		return IDClaims{}, grants.Invalid()
	}
	return claims, nil
}
