package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func newStatsCommand(g *globalFlags) *cobra.Command {
	return g.query("stats", "Show the figures of the console's overview", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		overview, err := op.Overview(ctx)
		out := output{data: overview}
		add := func(label string, count int64) { out.rows = append(out.rows, []string{label, fmt.Sprint(count)}) }
		var succeeded, failed int64
		for _, day := range overview.SignIns {
			succeeded, failed = succeeded+day.Succeeded, failed+day.Failed
		}
		add("Users", overview.Users)
		if op.TeamsEnabled() || overview.Teams > 0 {
			add("Teams", overview.Teams)
		}
		add("Active sessions", overview.ActiveSessions)
		add("Sign-ins in 14 days", succeeded)
		add("Failed sign-ins in 14 days", failed)
		for _, tally := range overview.Revocations {
			if tally.Count > 0 {
				add("Revocations in 14 days: "+string(tally.Reason), tally.Count)
			}
		}
		for _, tally := range overview.Billing.Plans {
			add("Subscribers: "+tally.ID, tally.Subscribers)
		}
		for _, tally := range overview.AccountsByPlan {
			add("Accounts on plan: "+tally.ID, tally.Accounts)
		}
		for _, depth := range overview.Queues {
			add("Failing jobs: "+depth.Kind, depth.Retrying+depth.Abandoned)
		}
		ready := overview.Checklist
		if steps := labels(map[string]bool{"mail": !ready.Mail, "Stripe": !ready.Stripe, "first plan": !ready.Plan, "first client": !ready.Client, "first call": !ready.Call}); steps != "" {
			out.note = "Still to set up: " + steps + "."
		}
		return out, err
	})
}
