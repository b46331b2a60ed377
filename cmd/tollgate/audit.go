package main

import (
	"context"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
)

func newAuditCommand(g *globalFlags) *cobra.Command {
	var filter operator.AuditFilter
	var paging operator.Paging
	list := g.query("list", "List events, newest first", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		events, err := op.ListEvents(ctx, filter, paging)
		return table(events, []string{"WHEN (UTC)", "EVENT", "ACTOR", "USER", "CLIENT", "IP", "WHY"}, func(e audit.Entry) []string {
			return []string{e.At.Format(time.DateTime), e.Type, string(e.Actor), e.UserID, e.ClientID, e.IP, strings.TrimSpace(e.Reason + " " + e.Detail)}
		}), err
	})
	export := &cobra.Command{
		Use: "export", Short: "Write events as CSV for a spreadsheet", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return g.asOperator(command, func(op *operator.Operator) error {
				return op.WriteEventsCSV(command.Context(), command.OutOrStdout(), filter)
			})
		},
	}
	group := newGroup("audit", "Read the audit log", addPagingFlags(list, &paging), readingOnly(export))
	flags := group.PersistentFlags()
	flags.StringVar(&filter.Type, "type", "", "only events of this `TYPE`, such as session.ended")
	flags.StringVar(&filter.User, "user", "", "only those about `ACCOUNT`: a user's address or ID, or a team's ID")
	flags.StringVar(&filter.ClientID, "client", "", "only those about the client with this `ID`")
	flags.StringVar(&filter.Actor, "actor", "", "only those by `ACTOR`: user:ID, admin:ID, client:ID, cli or system")
	flags.StringVar(&filter.From, "from", "", "from this `DATE` in UTC, or RFC 3339 time")
	flags.StringVar(&filter.To, "to", "", "up to and including this `DATE`")
	return group
}
