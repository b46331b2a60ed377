package federation

import (
	"context"
	"crypto/ecdsa"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
	"golang.org/x/oauth2"
)

const appleSecretTTL = 5 * time.Minute

// AppleKey signs the client secrets. Without one, only Verify and Notification work.
type AppleKey struct {
	TeamID, KeyID string
	Private       *ecdsa.PrivateKey
}

// Apple is Sign in with Apple. Its callback is a POST from Apple's site. Its
// endpoints are fixed, because its discovery document has named the wrong issuer before.
type Apple struct {
	client   Client
	key      AppleKey
	http     *http.Client
	verifier verifier
}

// NewApple returns Apple.
func NewApple(client Client, key AppleKey) *Apple {
	a := &Apple{client: client, key: key, http: newHTTPClient()}
	a.verifier = verifier{
		keys:       newKeySet(a.http, client.Now, func(context.Context) (string, error) { return a.url("keys"), nil }),
		issuers:    appleIssuers(client.Issuer),
		algorithms: []jose.SignatureAlgorithm{jose.RS256},
		vouches:    func(profile) bool { return true },
		now:        client.Now,
	}
	return a
}

func appleIssuers(issuer string) []string {
	if issuer == "https://appleid.apple.com" {
		return []string{issuer, "https://account.apple.com"}
	}
	return []string{issuer}
}

func (a *Apple) url(endpoint string) string {
	return strings.TrimSuffix(a.client.Issuer, "/") + "/auth/" + endpoint
}

// secret is minted for each request, so that there is none to expire.
func (a *Apple) secret(clientID string) (string, error) {
	if a.key.Private == nil {
		return "", unavailable("no private key is configured for Apple")
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: jose.JSONWebKey{Key: a.key.Private, KeyID: a.key.KeyID}}, nil)
	if err != nil {
		return "", unavailable("use Apple's private key: %v", err)
	}
	now := a.client.Now()
	secret, err := jwt.Signed(signer).Claims(jwt.Claims{
		Issuer: a.key.TeamID, Subject: clientID, Audience: jwt.Audience{a.client.Issuer},
		IssuedAt: jwt.NewNumericDate(now), Expiry: jwt.NewNumericDate(now.Add(appleSecretTTL)),
	}).Serialize()
	if err != nil {
		return "", unavailable("sign Apple's client secret: %v", err)
	}
	return secret, nil
}

func (a *Apple) config(clientID, redirectURI string) oauth2.Config {
	return oauth2.Config{
		ClientID: clientID, RedirectURL: redirectURI, Scopes: []string{"name", "email"},
		Endpoint: oauth2.Endpoint{AuthURL: a.url("authorize"), TokenURL: a.url("token"), AuthStyle: oauth2.AuthStyleInParams},
	}
}

// AuthURL implements Provider. Apple offers no PKCE.
func (a *Apple) AuthURL(_ context.Context, attempt Attempt) (string, error) {
	config := a.config(a.client.ID, attempt.RedirectURI)
	address := config.AuthCodeURL(attempt.State, oidc.Nonce(attempt.Nonce), oauth2.SetAuthURLParam("response_mode", "form_post"))
	// Apple's native sheet does not read + as a space, and then leaves out the name and the address.
	return strings.ReplaceAll(address, "+", "%20"), nil
}

// Redeem implements Provider.
func (a *Apple) Redeem(ctx context.Context, attempt Attempt, callback url.Values) (Identity, error) {
	code, err := codeOf(callback)
	if err != nil {
		return Identity{}, err
	}
	grant, idToken, err := a.exchange(ctx, a.config(a.client.ID, attempt.RedirectURI), code)
	if err != nil {
		return Identity{}, err
	}
	token, err := a.verifier.answer(ctx, idToken, a.client.ID, attempt)
	if err != nil {
		return Identity{}, err
	}
	token.Name, token.Grant = appleName(callback.Get("user")), grant
	return token.Identity, nil
}

// appleName reads the field that comes with the first consent only. It is not signed, so its address is never used.
func appleName(user string) string {
	var sent struct {
		Name struct {
			First string `json:"firstName"`
			Last  string `json:"lastName"`
		} `json:"name"`
	}
	if json.Unmarshal([]byte(user), &sent) != nil {
		return ""
	}
	return strings.TrimSpace(sent.Name.First + " " + sent.Name.Last)
}

func (a *Apple) exchange(ctx context.Context, config oauth2.Config, code string) (grant Grant, idToken string, err error) {
	if config.ClientSecret, err = a.secret(config.ClientID); err != nil {
		return Grant{}, "", err
	}
	reply, idToken, err := exchange(ctx, a.http, config, code)
	if err != nil {
		return Grant{}, "", err
	}
	return Grant{ClientID: config.ClientID, RefreshToken: reply.RefreshToken}, idToken, nil
}

// Verify implements Provider.
func (a *Apple) Verify(ctx context.Context, idToken string) (Token, error) {
	return a.verifier.idToken(ctx, idToken, a.client.AppIDs)
}

// RedeemAppCode returns the grant behind the code that an app got together with token.
func (a *Apple) RedeemAppCode(ctx context.Context, token Token, code string) (Grant, error) {
	grant, idToken, err := a.exchange(ctx, a.config(token.ClientID, ""), code)
	if err != nil {
		return Grant{}, err
	}
	holder, err := a.verifier.idToken(ctx, idToken, []string{token.ClientID})
	if err != nil {
		return Grant{}, err
	}
	if holder.Subject != token.Subject {
		return Grant{}, rejected("the code is someone else's")
	}
	return grant, nil
}

// Revoke withdraws a grant. One that is already gone is no error.
func (a *Apple) Revoke(ctx context.Context, grant Grant) error {
	secret, err := a.secret(grant.ClientID)
	if err != nil {
		return err
	}
	form := url.Values{"client_id": {grant.ClientID}, "client_secret": {secret}, "token": {grant.RefreshToken}, "token_type_hint": {"refresh_token"}}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, a.url("revoke"), strings.NewReader(form.Encode()))
	if err != nil {
		return unavailable("revoke a grant: %v", err)
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := a.http.Do(request)
	if err != nil {
		return unavailable("revoke a grant: %v", err)
	}
	defer response.Body.Close() //nolint:errcheck // only read
	var refusal struct {
		Error string `json:"error"`
	}
	_ = json.NewDecoder(response.Body).Decode(&refusal) // a success has no body
	if response.StatusCode != http.StatusOK && refusal.Error != "invalid_grant" {
		return unavailable("revoking a grant was answered with %d %.60q", response.StatusCode, refusal.Error)
	}
	return nil
}

// Probe implements Provider.
func (a *Apple) Probe(ctx context.Context) error { return a.verifier.keys.probe(ctx) }
