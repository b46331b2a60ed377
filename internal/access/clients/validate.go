package clients

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/keys"
	"github.com/tollgate-id/tollgate/storage"
)

// The grant types.
const (
	GrantAuthorizationCode = "authorization_code"
	GrantRefreshToken      = "refresh_token"
	GrantClientCredentials = "client_credentials"
	GrantDeviceCode        = "urn:ietf:params:oauth:grant-type:device_code"
	GrantTokenExchange     = "urn:ietf:params:oauth:grant-type:token-exchange" //nolint:gosec // a name
)

// GrantTypes lists the grant types that a client may have.
func GrantTypes() []string {
	return []string{GrantAuthorizationCode, GrantRefreshToken, GrantClientCredentials, GrantDeviceCode, GrantTokenExchange}
}

// GrantType returns the grant type that an operator's short name stands for, and any other name as it is.
func GrantType(name string) string {
	switch name {
	case "device_code":
		return GrantDeviceCode
	case "token_exchange":
		return GrantTokenExchange
	}
	return name
}

// HasGrant reports whether a client has one of GrantTypes.
func HasGrant(client *storage.Client, grant string) bool {
	return slices.ContainsFunc(client.Grants, func(name string) bool { return GrantType(name) == grant })
}

func signsUsersIn(client *storage.Client) bool {
	return HasGrant(client, GrantAuthorizationCode) || HasGrant(client, GrantDeviceCode)
}

// The ways in which a client authenticates.
const (
	AuthBasic      = "client_secret_basic"
	AuthPost       = "client_secret_post"
	AuthPrivateKey = "private_key_jwt"
	AuthNone       = "none"
)

// AuthMethods lists the ways in which a confidential client authenticates.
func AuthMethods() []string { return []string{AuthBasic, AuthPost, AuthPrivateKey} }

const maxNameLength = 100

// maxScopeLength is not in scopePattern, where a count takes a kilobyte of memory for each letter.
const maxScopeLength = 200

var (
	idPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._~-]{0,127}$`)
	// scopePattern is scope-token of RFC 6749, section 3.3.
	scopePattern = regexp.MustCompile(`^[\x21\x23-\x5B\x5D-\x7E]+$`)
)

// Validate refuses a client that is malformed or could never work. The problem's field is a config key.
func Validate(client *storage.Client) error {
	for _, check := range []func(*storage.Client) error{
		checkNames, checkGrants, checkRedirects, checkScopes, checkAudiences, checkTokens, checkKeys, checkAuthMethod, checkEndpoints, checkSelfRegistered,
	} {
		if err := check(client); err != nil {
			return err
		}
	}
	return nil
}

func checkNames(client *storage.Client) error {
	if !idPattern.MatchString(client.ID) && (!client.SelfRegistered || !storage.IsDocumentURL(client.ID)) {
		return problem.Invalid("id", "A client ID has 1 to 128 letters, digits or . _ ~ -, and starts with a letter or digit.")
	}
	if !utf8.ValidString(client.Name) || utf8.RuneCountInString(client.Name) > maxNameLength || strings.ContainsFunc(client.Name, unicode.IsControl) {
		return problem.Unfit("name", words.Mark("The name must be one line of at most {most} characters."), "most", maxNameLength)
	}
	return nil
}

func checkGrants(client *storage.Client) error {
	for _, grant := range client.Grants {
		if !slices.Contains(GrantTypes(), GrantType(grant)) {
			return problem.Invalid("grants", "The grant %q is not supported. Choose from %s.", grant, strings.Join(GrantTypes(), ", "))
		}
	}
	if len(client.Grants) == 0 && !client.Introspect && !client.PasswordLogin {
		return problem.Invalid("grants", "The client has no grant. Choose from %s.", strings.Join(GrantTypes(), ", "))
	}
	if client.Public && slices.Contains(client.Grants, GrantClientCredentials) {
		return problem.Invalid("grants", "The grant client_credentials needs a client with a secret or keys.")
	}
	if client.Public && HasGrant(client, GrantTokenExchange) {
		return problem.Invalid("grants", "The grant token_exchange needs a client with a secret or keys.")
	}
	if client.PasswordLogin && (client.Public || !client.IsOperators()) {
		return problem.Invalid("password_login", "Only a client of the operator's that has a secret may take passwords.")
	}
	if client.Public && client.Introspect {
		return problem.Invalid("introspect", "Only a client with a secret or keys may introspect.")
	}
	return nil
}

func checkRedirects(client *storage.Client) error {
	if slices.Contains(client.Grants, GrantAuthorizationCode) && len(client.RedirectURIs) == 0 {
		return problem.Invalid("redirect_uris", "The grant authorization_code needs at least one redirect URI.")
	}
	if err := checkRedirectURIs("redirect_uris", client.RedirectURIs); err != nil {
		return err
	}
	return checkRedirectURIs("post_logout_redirect_uris", client.PostLogoutRedirectURIs)
}

func checkScopes(client *storage.Client) error {
	for _, scope := range client.Scopes {
		if len(scope) > maxScopeLength || !scopePattern.MatchString(scope) {
			return problem.Invalid("scopes", "The scope %q must be one word of printable ASCII, without quotes or backslashes.", scope)
		}
	}
	for _, scope := range client.DefaultScopes {
		if !slices.Contains(client.Scopes, scope) {
			return problem.Invalid("default_scopes", "The default scope %q is not among the client's scopes.", scope)
		}
	}
	return nil
}

func checkAudiences(client *storage.Client) error {
	for _, audience := range client.Audience {
		if len(audience) > maxScopeLength || !scopePattern.MatchString(audience) {
			return problem.Invalid("audience", "The audience %q must be a URI or one word of printable ASCII.", audience)
		}
	}
	for _, resource := range client.Resources {
		if parsed, err := url.Parse(resource); err != nil || !parsed.IsAbs() || strings.ContainsAny(resource, "# ") {
			return problem.Invalid("resources", "The resource %q must be an absolute URI without a fragment.", resource)
		}
	}
	return nil
}

func checkTokens(client *storage.Client) error {
	for field, ttl := range map[string]time.Duration{"access_ttl": client.AccessTTL, "refresh_ttl": client.RefreshTTL} {
		if ttl != 0 && (ttl < time.Second || ttl > config.MaxTokenTTL) {
			return problem.Invalid(field, "A lifetime must be between one second and ten years.")
		}
	}
	for field, algorithm := range map[string]string{"access_token_alg": client.AccessTokenAlg, "id_token_alg": client.IDTokenAlg} {
		if algorithm != "" && !slices.Contains(keys.Algorithms(), algorithm) {
			return problem.Invalid(field, "The algorithm %q is not supported. Choose from %s.", algorithm, strings.Join(keys.Algorithms(), ", "))
		}
	}
	return nil
}

func checkAuthMethod(client *storage.Client) error {
	allowed := AuthMethods()
	if client.Public {
		allowed = []string{AuthNone}
	}
	if client.AuthMethod != "" && !slices.Contains(allowed, client.AuthMethod) {
		return problem.Invalid("auth_method", "This client can authenticate only by %s.", strings.Join(allowed, " or "))
	}
	return nil
}

// SignsInDirectly reports whether a client may hold the tokens of a JSON sign-in, which has neither DPoP nor pushed requests.
func SignsInDirectly(client *storage.Client) bool {
	return (client.FirstParty || client.PasswordLogin) && !client.RequireDPoP && !client.RequirePAR
}
