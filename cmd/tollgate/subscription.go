package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func newSubscriptionCommand(g *globalFlags) *cobra.Command {
	kind := anyKind()
	return newGroup("subscription", "Manage one account's plan; ACCOUNT is a user's ID or e-mail address, or a team's ID",
		g.query("show ACCOUNT", "Show an account's plan, usage and subscriptions", kind.onSubscriber(func(context.Context, *operator.Operator, string, []string) error { return nil })),
		newGrantCommand(g, kind), newEndGrantCommand(g, kind), newCreditCommand(g, kind),
		g.action("link ACCOUNT CUSTOMER", "Link an account to a Stripe customer", kind.onSubscriber(func(ctx context.Context, op *operator.Operator, accountID string, args []string) error {
			return op.Billing.Stripe.Link(ctx, op.Actor, accountID, args[1])
		})),
		g.action("sync ACCOUNT", "Fetch an account's subscriptions from Stripe", kind.onSubscriber(func(ctx context.Context, op *operator.Operator, accountID string, _ []string) error {
			return op.Billing.Stripe.Sync(ctx, accountID)
		})),
	)
}

func newGrantCommand(g *globalFlags, kind accountKind) *cobra.Command {
	var until string
	command := g.action("grant "+kind.argument+" PLAN", "Give "+kind.noun+" a plan by hand", kind.onSubscriber(func(ctx context.Context, op *operator.Operator, accountID string, args []string) error {
		grant, err := parseGrant(args[1], until)
		if err != nil {
			return err
		}
		return op.Billing.Stripe.Assign(ctx, op.Actor, accountID, billing.Terms{Grant: grant})
	}))
	command.Flags().StringVar(&until, "until", "", "the grant's last `DATE`, like 2030-01-31 (default: no end)")
	return command
}

func newEndGrantCommand(g *globalFlags, kind accountKind) *cobra.Command {
	return g.action("end-grant "+kind.argument, "Take a granted plan away", kind.onSubscriber(func(ctx context.Context, op *operator.Operator, accountID string, _ []string) error {
		return op.Billing.Stripe.EndGrant(ctx, op.Actor, accountID)
	}))
}

// onSubscriber runs change on the account that the first argument names, and shows where it then stands.
func (k accountKind) onSubscriber(change func(ctx context.Context, op *operator.Operator, accountID string, args []string) error) operation {
	return func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		account, err := k.find(op, ctx, args[0])
		if err != nil {
			return output{}, err
		}
		if err := change(ctx, op, account.ID, args); err != nil {
			return output{}, err
		}
		return showSubscriber(ctx, op, account.ID)
	}
}

func showSubscriber(ctx context.Context, op *operator.Operator, accountID string) (output, error) {
	standing, summary, err := op.Subscription(ctx, accountID)
	if err != nil {
		return output{}, err
	}
	shown := jsonapi.StandingOf(standing)
	out := output{
		data: struct {
			jsonapi.Standing
			billing.Summary
		}{shown, summary},
		rows: [][]string{{"Plan", standing.Plan}, {"Type", shown.Type}, {"Status", standing.Status}, {"Quota", amounts(standing.Quota)}, {"Used", amounts(shown.Usage)}},
	}
	if len(standing.Credits) > 0 {
		out.rows = append(out.rows, []string{"Credits", amounts(standing.Credits)})
	}
	if grant := summary.Grant; grant != nil {
		out.rows = append(out.rows, []string{"Granted", grant.Plan + " until " + cmp.Or(moment(grant.Until), "further notice")})
	}
	if summary.CustomerID != "" {
		out.rows = append(out.rows, []string{"Stripe customer", summary.CustomerID})
	}
	for _, subscription := range summary.Subscriptions {
		out.rows = append(out.rows, []string{"Subscription", subscription.ID + " " + subscription.Status})
	}
	return out, nil
}
