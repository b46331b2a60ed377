package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/storage"
)

func newKeyCommand(g *globalFlags) *cobra.Command {
	return newGroup("key", "Manage the signing keys",
		g.action("list", "List the published keys", listKeys),
		g.action("rotate", "Let every next key take over; no token ends", func(ctx context.Context, a *app.App, _ []string) (output, error) {
			if err := a.Admin.Keys.Rotate(ctx, storage.ActorCLI); err != nil {
				return output{}, err
			}
			return listKeys(ctx, a, nil)
		}),
		g.action("withdraw KID", "Remove a leaked key, which ends the access tokens that it signed", func(ctx context.Context, a *app.App, args []string) (output, error) {
			if err := a.Admin.Keys.Withdraw(ctx, storage.ActorCLI, args[0]); err != nil {
				return output{}, err
			}
			return listKeys(ctx, a, nil)
		}),
	)
}

func listKeys(ctx context.Context, a *app.App, _ []string) (output, error) {
	keys, err := a.Admin.Keys.List(ctx)
	return table(admin.List[admin.Key]{Items: keys}, []string{"KID", "ALGORITHM", "SIGNS FOR", "STATE", "SINCE", "NEEDED UNTIL"}, func(key admin.Key) []string {
		return []string{key.ID, key.Algorithm, cmp.Or(key.ClientID, "all clients"), string(key.State), moment(key.Since), moment(key.NeededUntil)}
	}), err
}
