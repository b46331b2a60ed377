package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/storage"
)

func newSubscriptionCommand(g *globalFlags) *cobra.Command {
	var until string
	grant := g.action("grant USER PLAN", "Give a user a plan by hand", onSubscriber(func(ctx context.Context, a *app.App, userID string, args []string) error {
		grant, err := parseGrant(args[1], until)
		if err != nil {
			return err
		}
		return a.Stripe.Assign(ctx, storage.ActorCLI, userID, subscriptions.Terms{Grant: grant})
	}))
	grant.Flags().StringVar(&until, "until", "", "the grant's last `DATE`, like 2030-01-31 (default: no end)")

	return newGroup("subscription", "Manage one user's plan; USER is an ID or an e-mail address",
		g.action("show USER", "Show a user's plan, usage and subscriptions", onSubscriber(func(context.Context, *app.App, string, []string) error { return nil })),
		grant,
		g.action("end-grant USER", "Take a granted plan away", onSubscriber(func(ctx context.Context, a *app.App, userID string, _ []string) error {
			return a.Stripe.EndGrant(ctx, storage.ActorCLI, userID)
		})),
		g.action("link USER CUSTOMER", "Link a user to a Stripe customer", onSubscriber(func(ctx context.Context, a *app.App, userID string, args []string) error {
			return a.Stripe.Link(ctx, storage.ActorCLI, userID, args[1])
		})),
		g.action("sync USER", "Fetch a user's subscriptions from Stripe", onSubscriber(func(ctx context.Context, a *app.App, userID string, _ []string) error {
			return a.Stripe.Sync(ctx, userID)
		})),
	)
}

// onSubscriber runs change on the user whom the first argument names, and shows where they then stand.
func onSubscriber(change func(ctx context.Context, a *app.App, userID string, args []string) error) func(context.Context, *app.App, []string) (output, error) {
	return func(ctx context.Context, a *app.App, args []string) (output, error) {
		user, err := a.Admin.Users.Find(ctx, args[0])
		if err != nil {
			return output{}, err
		}
		if err := change(ctx, a, user.ID, args); err != nil {
			return output{}, err
		}
		return showSubscriber(ctx, a, user.ID)
	}
}

func showSubscriber(ctx context.Context, a *app.App, userID string) (output, error) {
	standing, err := a.Billing.Standing(ctx, userID, true)
	if err != nil {
		return output{}, err
	}
	record, err := a.Stripe.Get(ctx, userID)
	if err != nil {
		return output{}, err
	}
	shown, summary := api.StandingOf(standing), subscriptions.Summarize(record)
	out := output{
		data: struct {
			api.Standing
			subscriptions.Summary
		}{shown, summary},
		rows: [][]string{{"Plan", standing.Plan}, {"Type", shown.Type}, {"Status", standing.Status}, {"Quota", amounts(standing.Quota)}, {"Used", amounts(shown.Usage)}},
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
