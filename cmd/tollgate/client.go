package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/clients"
	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/storage"
)

func newClientCommand(global *globalFlags) *cobra.Command {
	return newGroup("client", "Manage OAuth clients", newClientAddCommand(global))
}

func newClientAddCommand(global *globalFlags) *cobra.Command {
	var input clients.NewClient
	var asJSON bool
	command := &cobra.Command{
		Use:   "add",
		Short: "Add a client, and show its secret once",
		Long: "Add a client, and show its secret once.\n\n" +
			"With a redirect URI and no --grant, the client signs users in and refreshes, with the standard scopes.\n" +
			"With neither, it gets tokens for itself by client credentials.",
		Example: "  tollgate client add --id dashboard --redirect-uri http://127.0.0.1:3000/callback --first-party\n" +
			"  tollgate client add --id partner --scope transcribe\n" +
			"  tollgate client add --id speech-api --introspect",
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return global.withApp(command, func(a *app.App) error {
				client, secret, err := a.Clients.Create(command.Context(), input)
				if err != nil {
					return err
				}
				return printNewClient(command.OutOrStdout(), client, secret, asJSON)
			})
		},
	}
	flags := command.Flags()
	flags.StringVar(&input.ID, "id", "", "the client's `ID` (default: a random one)")
	flags.BoolVar(&input.Public, "public", false, "no secret: for single-page and native apps, which must use PKCE")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	addClientSettingFlags(flags, &input.Settings)
	return command
}

func addClientSettingFlags(flags *pflag.FlagSet, settings *storage.ClientSettings) {
	flags.StringVar(&settings.Name, "name", "", "the `NAME` that users see")
	flags.StringSliceVar(&settings.Grants, "grant", nil, "a grant `TYPE`: "+strings.Join(clients.GrantTypes(), ", ")+" (repeatable)")
	flags.StringArrayVar(&settings.RedirectURIs, "redirect-uri", nil, "a `URI` to return to after sign-in (repeatable)")
	flags.StringArrayVar(&settings.PostLogoutRedirectURIs, "post-logout-redirect-uri", nil, "a `URI` to return to after sign-out (repeatable)")
	flags.StringSliceVar(&settings.Scopes, "scope", nil, "a `SCOPE` that the client may have (repeatable)")
	flags.StringSliceVar(&settings.DefaultScopes, "default-scope", nil, "a `SCOPE` granted when a request names none (repeatable)")
	flags.StringArrayVar(&settings.Audience, "audience", nil, "the default `AUD` of access tokens (repeatable)")
	flags.StringArrayVar(&settings.Resources, "resource", nil, "a `URI` that the resource parameter may name (repeatable)")
	flags.BoolVar(&settings.FirstParty, "first-party", false, "your own app: no consent page")
	flags.BoolVar(&settings.Introspect, "introspect", false, "may introspect every client's access tokens")
	flags.StringVar(&settings.AuthMethod, "auth-method", "", "accept only this `METHOD`: "+strings.Join(clients.AuthMethods(), ", "))
	flags.Var((*durationFlag)(&settings.AccessTTL), "access-ttl", "the lifetime of access tokens, such as 1h")
	flags.Var((*durationFlag)(&settings.RefreshTTL), "refresh-ttl", "the lifetime of refresh tokens, such as 90d")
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

// durationFlag reads durations as the config does.
type durationFlag time.Duration

func (d *durationFlag) Type() string { return "DURATION" }

func (d *durationFlag) String() string {
	if *d == 0 {
		return ""
	}
	return config.FormatDuration(time.Duration(*d))
}

func (d *durationFlag) Set(text string) error {
	parsed, err := config.ParseDuration(text)
	if err != nil {
		return fmt.Errorf("it %w", err)
	}
	*d = durationFlag(parsed)
	return nil
}

func printNewClient(out io.Writer, client *storage.Client, secret string, asJSON bool) error {
	if asJSON {
		return json.NewEncoder(out).Encode(struct {
			ID     string   `json:"id"`
			Secret string   `json:"secret,omitempty"`
			Grants []string `json:"grants"`
			Scopes []string `json:"scopes,omitempty"`
		}{client.ID, secret, client.Grants, client.Scopes})
	}
	note := "Keep the secret now: it is not shown again."
	if client.Public {
		secret, note = "(none)", "This is a public client: it must use PKCE."
	} else if secret == "" {
		secret, note = "(none)", "This client authenticates by private_key_jwt."
	}
	_, err := fmt.Fprintf(out, "client_id:     %s\nclient_secret: %s\ngrants:        %s\nscopes:        %s\n\n%s\n",
		client.ID, secret, strings.Join(client.Grants, " "), strings.Join(client.Scopes, " "), note)
	return err
}
