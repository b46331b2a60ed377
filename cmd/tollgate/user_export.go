package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func newUserExportCommand(g *globalFlags) *cobra.Command {
	var withSecrets bool
	command := &cobra.Command{
		Use: "export", Short: "Write all users as CSV for a spreadsheet or, with --json, for another Tollgate", Args: cobra.NoArgs,
		Example: "  (umask 077; tollgate user export --json --with-secrets > users.json)",
		RunE: func(command *cobra.Command, _ []string) error {
			if withSecrets && !g.asJSON {
				return errors.New("--with-secrets needs --json, as secrets do not belong in a spreadsheet")
			}
			return g.asOperator(command, func(op *operator.Operator) error {
				if g.asJSON {
					return op.WriteUsersJSON(command.Context(), command.OutOrStdout(), withSecrets)
				}
				return op.WriteUsersCSV(command.Context(), command.OutOrStdout())
			})
		},
	}
	command.Flags().BoolVar(&withSecrets, "with-secrets", false, "add password hashes, authenticator secrets, passkeys and links to providers")
	return readingOnly(command)
}
