package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tollgate-id/tollgate/internal/access/clients"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/storage"
)

func newClientCommand(g *globalFlags) *cobra.Command {
	disabling := func(disabled bool) operation {
		return func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return showClient(op.EditClient(ctx, args[0], func(fields *operator.ClientFields) error {
				fields.Disabled = disabled
				return nil
			}))
		}
	}
	return newGroup("client", "Manage OAuth clients",
		newClientAddCommand(g), newClientListCommand(g), newClientEditCommand(g), newClientRotateCommand(g),
		g.query("show ID", "Show a client", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return showClient(op.FindClient(ctx, args[0]))
		}),
		g.action("disable ID", "Stop a client, which ends its tokens for good", disabling(true)),
		g.action("enable ID", "Let a disabled client get tokens again", disabling(false)),
		g.action("delete ID", "Delete a client, which ends its tokens", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return done("Deleted."), op.DeleteClient(ctx, args[0])
		}),
	)
}

func newClientAddCommand(g *globalFlags) *cobra.Command {
	var input operator.NewClient
	command := g.action("add", "Add a client, and show its secret once", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		return showScopedClient(op.CreateClient(ctx, input))
	})
	command.Long = "Add a client, and show its secret once.\n\n" +
		"With a redirect URI and no --grant, the client signs users in and refreshes, with the standard scopes\n" +
		"unless --scope is given, which replaces them.\n" +
		"With neither, it gets tokens for itself by client credentials."
	command.Example = "  tollgate client add --id dashboard --redirect-uri http://127.0.0.1:3000/callback --first-party\n" +
		"  tollgate client add --id partner --scope transcribe --owner billing@partner.example\n" +
		"  tollgate client add --id speech-api --introspect"
	command.Flags().StringVar(&input.ID, "id", "", "the client's `ID` (default: a random one)")
	command.Flags().BoolVar(&input.Public, "public", false, "no secret: for single-page and native apps, which must use PKCE")
	command.Flags().StringVar(&input.Owner, "owner", "", "the `ACCOUNT`, a user's address or ID or a team's ID, whose plan pays for the client's own tokens")
	addClientFlags(command.Flags(), &input.ClientFields)
	return command
}

func newClientListCommand(g *globalFlags) *cobra.Command {
	var owner string
	var paging operator.Paging
	command := g.query("list", "List clients", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		list, err := op.ListClients(ctx, owner, paging)
		return table(list, []string{"ID", "NAME", "GRANTS", "KIND"}, func(client operator.Client) []string {
			return []string{client.ID, client.Name, strings.Join(client.Grants, " "), kindOf(client)}
		}), err
	})
	command.Flags().StringVar(&owner, "owner", "", "only the apps of `ACCOUNT`: a user's address or ID, or a team's ID")
	return addPagingFlags(command, &paging)
}

func newClientEditCommand(g *globalFlags) *cobra.Command {
	var fields operator.ClientFields
	settings := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	addClientFlags(settings, &fields)
	command := g.action("edit ID", "Change the settings that are given; a list is replaced whole", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		replay := givenFlags(settings)
		if len(replay) == 0 {
			return output{}, errors.New("give a setting to change; see tollgate client edit --help")
		}
		show := showClient
		if settings.Changed("scope") {
			show = showScopedClient
		}
		return show(op.EditClient(ctx, args[0], func(current *operator.ClientFields) error {
			// The flags point into fields, so setting them again lays them over the current values.
			fields = *current
			for _, set := range replay {
				if err := set(); err != nil {
					return err
				}
			}
			*current = fields
			return nil
		}))
	})
	command.Flags().AddFlagSet(settings)
	return command
}

// givenFlags returns, for each flag on the command line, a function that sets it to that value again.
func givenFlags(flags *pflag.FlagSet) (replay []func() error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		list, isList := flag.Value.(pflag.SliceValue)
		switch text := flag.Value.String(); {
		case flag.Changed && isList:
			values := slices.DeleteFunc(list.GetSlice(), func(value string) bool { return value == "" })
			replay = append(replay, func() error { return list.Replace(values) })
		case flag.Changed:
			replay = append(replay, func() error { return flag.Value.Set(text) })
		}
	})
	return replay
}

func newClientRotateCommand(g *globalFlags) *cobra.Command {
	var overlap string
	command := g.action("rotate-secret ID", "Give a client a new secret, and show it once", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		return showClient(op.RotateSecret(ctx, args[0], overlap))
	})
	command.Flags().StringVar(&overlap, "overlap", "24h", "keep the old secret working for this `DURATION`")
	return command
}

func kindOf(client operator.Client) string {
	return labels(map[string]bool{
		"disabled": client.Disabled, "from the config": client.ReadOnly, "first-party": client.FirstParty, "public": client.Public,
		"introspects": client.Introspect, "self-registered": client.SelfRegistered, "own key": client.OwnKey,
		"metadata document": client.MetadataDocument, "for teams": client.Teams,
		"a team's app": storage.IsTeamID(client.OwnerID), "a user's app": client.OwnerID != "" && !storage.IsTeamID(client.OwnerID),
	})
}

// showScopedClient also warns of the standard scopes that --scope has displaced.
func showScopedClient(client operator.Client, err error) (output, error) {
	out, err := showClient(client, err)
	if lacking := clients.LackingUserScopes(client.ClientSettings); len(lacking) > 0 {
		out.warning = fmt.Sprintf("--scope replaces the standard scopes, so this client cannot ask for %s; to give it those too, run: tollgate client edit %s --scope %s",
			strings.Join(lacking, ", "), shellWord(client.ID), shellWord(strings.Join(slices.Concat(client.Scopes, lacking), ",")))
	}
	return out, err
}

func showClient(client operator.Client, err error) (output, error) {
	out := output{data: client, rows: filledRows([][]string{
		{"client_id:", client.ID}, {"client_secret:", client.Secret}, {"name:", client.Name}, {"kind:", kindOf(client)}, {"owner:", client.OwnerID},
		{"grants:", strings.Join(client.Grants, " ")}, {"scopes:", strings.Join(client.Scopes, " ")},
		{"redirect_uris:", strings.Join(client.RedirectURIs, " ")}, {"audience:", strings.Join(client.Audience, " ")},
		{"access_ttl:", client.AccessTTL}, {"refresh_ttl:", client.RefreshTTL}, {"old secret until:", moment(client.OldSecretUntil)},
	})}
	if client.Secret != "" {
		out.note = "Keep the secret now: it is not shown again."
	}
	return out, err
}
