package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/config"
)

func newKeyCommand(g *globalFlags) *cobra.Command {
	return newGroup("key", "Manage the signing keys and the root secret",
		g.query("list", "List the published keys", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
			if g.storeIsAbsent { // its stand-in has keys, which nothing will ever sign with
				return keyTable([]operator.Key{}), nil
			}
			return listKeys(ctx, op)
		}),
		g.action("rotate", "Let every next key take over; no token ends", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
			if err := op.RotateKeys(ctx); err != nil {
				return output{}, err
			}
			return listKeys(ctx, op)
		}),
		g.action("withdraw KID", "Remove a leaked key, which ends the access tokens that it signed", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			if err := op.WithdrawKey(ctx, args[0]); err != nil {
				return output{}, err
			}
			return listKeys(ctx, op)
		}),
		&cobra.Command{
			Use: "rekey", Short: "Replace the root secret after a leak, which signs everyone out", Args: cobra.NoArgs,
			Long: "Replace the root secret, from which every other key derives. Every session, token and mailed link ends.\n" +
				"Users, passwords, second factors, client secrets, plans and usage stay. Running servers stop, and must be started again.",
			RunE: func(command *cobra.Command, _ []string) error {
				settings, err := g.settings(command)
				if err == nil {
					err = g.withStore(command, settings, func(settings *config.Config) error {
						return app.Rekey(command.Context(), settings, commandLog(command), clock.System)
					})
				}
				if err != nil {
					return err
				}
				return done("Replaced. Every session, token and mailed link has ended. Start the servers again.\n"+
					"If the master key has leaked too and is still the same, run tollgate master-key change.").write(command.OutOrStdout(), g.asJSON)
			},
		},
	)
}

func listKeys(ctx context.Context, op *operator.Operator) (output, error) {
	keys, err := op.ListKeys(ctx)
	return keyTable(keys), err
}

func keyTable(keys []operator.Key) output {
	return table(operator.List[operator.Key]{Items: keys}, []string{"KID", "ALGORITHM", "SIGNS FOR", "STATE", "SINCE", "NEEDED UNTIL"}, func(key operator.Key) []string {
		return []string{key.ID, key.Algorithm, cmp.Or(key.ClientID, "all clients"), string(key.State), moment(key.Since), moment(key.NeededUntil)}
	})
}
