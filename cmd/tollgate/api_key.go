package main

import (
	"cmp"
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func newAPIKeyCommand(g *globalFlags) *cobra.Command {
	return newGroup("api-key", "Manage customers' API keys",
		newAPIKeyAddCommand(g), newAPIKeyListCommand(g), newAPIKeyRollCommand(g), newAPIKeyRevokeCommand(g),
	)
}

func addOwnerFlag(command *cobra.Command, user *string, required bool) *cobra.Command {
	command.Flags().StringVar(user, "user", "", "the `ACCOUNT` whose key it is: a user's address or ID, or a team's ID")
	if required {
		_ = command.MarkFlagRequired("user") // it has just been added
	}
	return command
}

func newAPIKeyAddCommand(g *globalFlags) *cobra.Command {
	var user string
	var input apikeys.NewKey
	var quota map[string]int64
	command := g.action("add", "Make a key for a user or a team, and show it once", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		for meter, limit := range quota {
			input.Quota = input.Quota.With(meter, limit)
		}
		return showAPIKey(op.CreateAPIKey(ctx, user, input))
	})
	command.Example = "  tollgate api-key add --user ada@example.com --name production --quota calls=1000"
	command.Flags().StringVar(&input.Name, "name", "API key", "what its owner knows it by")
	command.Flags().StringSliceVar(&input.Scopes, "scope", nil, "a `SCOPE` from user_apps.scopes; repeat for more (default: all of them)")
	command.Flags().StringVar(&input.ExpiresAt, "expires-at", "", "its last `DAY`, such as 2030-01-31, or an RFC 3339 time")
	command.Flags().StringToInt64Var(&quota, "quota", nil, "the most that it may use in a period, as `METER=AMOUNT`; repeat for more")
	return addOwnerFlag(command, &user, true)
}

func newAPIKeyListCommand(g *globalFlags) *cobra.Command {
	var user string
	return addOwnerFlag(g.query("list", "List a user's or a team's keys, oldest first", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		keys, err := op.APIKeys(ctx, user)
		return table(operator.List[apikeys.Key]{Items: keys}, []string{"ID", "NAME", "KEY", "SCOPES", "CREATED", "LAST USED", "EXPIRES"}, func(key apikeys.Key) []string {
			return []string{key.ID, key.Name, key.Hint, strings.Join(key.Scopes, " "), moment(key.CreatedAt), moment(key.LastUsedAt), moment(key.ExpiresAt)}
		}), err
	}), &user, true)
}

func newAPIKeyRollCommand(g *globalFlags) *cobra.Command {
	var user, overlap string
	command := g.action("roll ID", "Give a key a new secret, and show it once", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		return showAPIKey(op.RollAPIKey(ctx, user, args[0], overlap))
	})
	command.Flags().StringVar(&overlap, "overlap", "24h", "keep the old secret working for this `DURATION`")
	return addOwnerFlag(command, &user, false)
}

func newAPIKeyRevokeCommand(g *globalFlags) *cobra.Command {
	var user string
	return addOwnerFlag(g.action("revoke ID", "End a key at once. ID may be a leaked key itself", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		leaked, _ := apikeys.IDOf(args[0])
		return done("Revoked."), op.RevokeAPIKey(ctx, user, cmp.Or(leaked, args[0]))
	}), &user, false)
}

func showAPIKey(key apikeys.Key, err error) (output, error) {
	return output{data: key, note: "Keep the secret now: it is not shown again.", rows: filledRows([][]string{
		{"id:", key.ID}, {"secret:", key.Secret}, {"name:", key.Name}, {"scopes:", strings.Join(key.Scopes, " ")},
		{"expires:", moment(key.ExpiresAt)}, {"old secret until:", moment(key.OldSecretUntil)},
	})}, err
}
