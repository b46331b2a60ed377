package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func newSessionCommand(g *globalFlags) *cobra.Command {
	return newGroup("session", "Manage users' sessions",
		newSessionListCommand(g),
		newRevokeCommand(g, "revoke SESSION", "End one session", (*operator.Operator).RevokeSession),
		newRevokeCommand(g, "revoke-all USER", "End all of a user's sessions", (*operator.Operator).RevokeSessions),
		g.action("restore SESSION", "Undo a revocation made from the command line in the last day", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return done("The session is live again."), op.RestoreSession(ctx, args[0])
		}),
	)
}

func newSessionListCommand(g *globalFlags) *cobra.Command {
	var user string
	var paging operator.Paging
	command := g.query("list", "List sessions, newest first", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		list, err := op.ListSessions(ctx, user, paging)
		return table(list, []string{"ID", "USER", "DEVICE", "IP", "LAST USED", "LAST IP", "STATE"}, func(session operator.Session) []string {
			state := "live"
			if session.Revoked != nil {
				state = "ended: " + string(session.Revoked.Reason)
			}
			return []string{session.ID, session.UserID, session.Name, session.IP, moment(session.LastUsedAt), session.LastIP, state}
		}), err
	})
	command.Flags().StringVar(&user, "user", "", "only those of `USER`, an ID or an address")
	return addPagingFlags(command, &paging)
}

func newRevokeCommand(g *globalFlags, use, short string, revoke func(*operator.Operator, context.Context, string, string) (int, error)) *cobra.Command {
	var reason string
	command := g.action(use, short+", and mail the user the reason", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		count, err := revoke(op, ctx, args[0], reason)
		out := done("Sessions ended: %d.", count)
		out.data = struct {
			Count int `json:"count"`
		}{count}
		return out, err
	})
	command.Flags().StringVar(&reason, "reason", "", "required: a standard `REASON` such as security_breach, or your own words")
	return command
}
