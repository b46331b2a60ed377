package main

import (
	"strings"

	"github.com/spf13/pflag"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func addClientFlags(flags *pflag.FlagSet, settings *operator.ClientFields) {
	flags.StringVar(&settings.Name, "name", "", "the `NAME` that users see")
	flags.StringSliceVar(&settings.Grants, "grant", nil, "a grant `TYPE`: "+strings.Join(clients.GrantTypes(), ", ")+" (repeatable)")
	flags.StringArrayVar(&settings.RedirectURIs, "redirect-uri", nil, "a `URI` to return to after sign-in (repeatable)")
	flags.StringArrayVar(&settings.PostLogoutRedirectURIs, "post-logout-redirect-uri", nil, "a `URI` to return to after sign-out (repeatable)")
	flags.StringSliceVar(&settings.Scopes, "scope", nil, "a `SCOPE` that the client may have (repeatable); these replace the standard ones")
	flags.StringSliceVar(&settings.DefaultScopes, "default-scope", nil, "a `SCOPE` granted when a request names none (repeatable)")
	flags.StringArrayVar(&settings.Audience, "audience", nil, "the default `AUD` of access tokens (repeatable)")
	flags.StringArrayVar(&settings.Resources, "resource", nil, "a `URI` that the resource parameter may name (repeatable)")
	flags.BoolVar(&settings.FirstParty, "first-party", false, "your own app: no consent page")
	flags.BoolVar(&settings.PasswordLogin, "password-login", false, "a trusted partner's app: may send its users' passwords to the JSON login")
	flags.BoolVar(&settings.Introspect, "introspect", false, "may introspect every client's access tokens")
	flags.BoolVar(&settings.Teams, "teams", false, "its users may choose to act for one of their teams")
	flags.StringVar(&settings.AuthMethod, "auth-method", "", "accept only this `METHOD`: "+strings.Join(clients.AuthMethods(), ", "))
	flags.StringVar(&settings.AccessTTL, "access-ttl", "", "the `LIFETIME` of access tokens, such as 1h")
	flags.StringVar(&settings.RefreshTTL, "refresh-ttl", "", "the `LIFETIME` of refresh tokens, such as 90d")
	flags.StringVar(&settings.AccessTokenAlg, "access-token-alg", "", "sign access tokens with `ALG`: ES256 (default) or RS256")
	flags.StringVar(&settings.IDTokenAlg, "id-token-alg", "", "sign ID tokens with `ALG`: RS256 (default) or ES256")
	flags.BoolVar(&settings.OwnKey, "own-key", false, "sign with keys that no other client shares")
	flags.BoolVar(&settings.RequireSubscription, "require-subscription", false, "issue tokens only to users with an active subscription")
	flags.StringSliceVar(&settings.RequireFeatures, "require-feature", nil, "issue tokens only to users whose plan has `FEATURE` (repeatable)")
	flags.BoolVar(&settings.MinimalIDToken, "minimal-id-token", false, "leave e-mail and profile claims out of ID tokens")
	flags.StringVar(&settings.JWKS, "jwks", "", "public keys for private_key_jwt, as a JWK set in `JSON`, instead of a secret")
	flags.StringVar(&settings.JWKSURI, "jwks-uri", "", "the `URL` of those keys")
	flags.StringVar(&settings.BackchannelLogoutURI, "backchannel-logout-uri", "", "a `URL` to tell when a user's session ends")
	flags.BoolVar(&settings.RequirePAR, "require-par", false, "accept only pushed authorization requests")
	flags.BoolVar(&settings.RequireDPoP, "require-dpop", false, "issue only tokens that are bound to a DPoP key")
}
