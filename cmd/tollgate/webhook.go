package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/webhooks"
)

func newWebhookCommand(g *globalFlags) *cobra.Command {
	setDisabled := func(use, short string, disabled bool) *cobra.Command {
		return g.action(use, short, func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return showWebhook(op.ChangeWebhook(ctx, args[0], webhooks.EndpointChange{Disabled: &disabled}))
		})
	}
	return newGroup("webhook", "Tell your own systems of events",
		newWebhookAddCommand(g), newWebhookEditCommand(g), newWebhookRotateCommand(g), newDeliveriesCommand(g),
		setDisabled("disable ID", "Send an endpoint nothing; it misses the events meanwhile", true),
		setDisabled("enable ID", "Send an endpoint events again", false),
		g.query("list", "List the endpoints", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
			endpoints, err := op.Webhooks(ctx)
			return table(operator.List[webhooks.Endpoint]{Items: endpoints}, []string{"ID", "URL", "EVENTS", "STANDING"}, func(e webhooks.Endpoint) []string {
				return []string{e.ID, e.URL, eventsOf(e), endpointLabels(e)}
			}), err
		}),
		g.action("delete ID", "Delete an endpoint, and give up what waits for it", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return done("Deleted."), op.DeleteWebhook(ctx, args[0])
		}),
		g.action("resend DELIVERY", "Have the server send a delivery again", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			delivery, err := op.Resend(ctx, args[0])
			return output{data: delivery, note: "Queued."}, err
		}),
		g.action("resend-failed ID", "Have the server send an endpoint's failed deliveries again", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			resent, err := op.ResendFailed(ctx, args[0])
			if resent == webhooks.MaxResent {
				return done("Queued %d, the most at a time. Run this again for the rest.", resent), err
			}
			return done("Queued %d.", resent), err
		}),
	)
}

func newWebhookAddCommand(g *globalFlags) *cobra.Command {
	var events []string
	command := g.action("add URL", "Add a public https endpoint, and show its secret once", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		return showWebhook(op.AddWebhook(ctx, webhooks.NewEndpoint{URL: args[0], Events: events}))
	})
	command.Example = "  tollgate webhook add https://example.com/hooks --event user.created --event user.deleted"
	command.Flags().StringSliceVar(&events, "event", nil, "a `TYPE` of event to send; repeat for more (default: all)")
	return command
}

func newWebhookEditCommand(g *globalFlags) *cobra.Command {
	var address string
	var events []string
	var command *cobra.Command
	command = g.action("edit ID", "Change an endpoint's URL, or replace its events", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		var change webhooks.EndpointChange
		if command.Flags().Changed("url") {
			change.URL = &address
		}
		if command.Flags().Changed("event") {
			if change.Events = &events; slices.Equal(events, []string{"all"}) {
				events = nil
			}
		}
		if change == (webhooks.EndpointChange{}) {
			return output{}, errors.New("give --url or --event; see tollgate webhook edit --help")
		}
		return showWebhook(op.ChangeWebhook(ctx, args[0], change))
	})
	command.Flags().StringVar(&address, "url", "", "the new `URL`, which also gets what is still pending")
	command.Flags().StringSliceVar(&events, "event", nil, "a `TYPE` of event to send, or all; repeat for more")
	return command
}

func newWebhookRotateCommand(g *globalFlags) *cobra.Command {
	var overlap string
	command := g.action("rotate-secret ID", "Give an endpoint a new secret, and show it once", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		return showWebhook(op.RotateWebhookSecret(ctx, args[0], overlap))
	})
	command.Flags().StringVar(&overlap, "overlap", "24h", "sign with the old secret too for this `DURATION`")
	return command
}

func newDeliveriesCommand(g *globalFlags) *cobra.Command {
	var filter webhooks.Filter
	var paging operator.Paging
	command := g.query("deliveries", "List deliveries, newest first", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		list, err := op.ListDeliveries(ctx, filter, paging)
		return table(list, []string{"ID", "WHEN (UTC)", "EVENT", "ENDPOINT", "STATE", "ATTEMPTS", "NEXT", "LAST ERROR"}, func(d webhooks.Delivery) []string {
			return []string{d.ID, moment(d.CreatedAt), d.Type, d.EndpointID, string(d.State), strconv.Itoa(d.Attempts), moment(d.NextAttemptAt), d.LastError}
		}), err
	})
	command.Flags().StringVar(&filter.EndpointID, "endpoint", "", "only those to the endpoint with this `ID`")
	command.Flags().StringVar(&filter.State, "state", "", "only those in this `STATE`: pending, delivered or failed")
	return addPagingFlags(command, &paging)
}

func eventsOf(e webhooks.Endpoint) string { return cmp.Or(strings.Join(e.Events, " "), "all") }

func endpointLabels(e webhooks.Endpoint) string {
	return labels(map[string]bool{"from the config": e.FromConfig, "disabled": e.Disabled, "answered 410": !e.GoneAt.IsZero()})
}

func showWebhook(e webhooks.Endpoint, err error) (output, error) {
	out := output{data: e, rows: filledRows([][]string{
		{"id:", e.ID}, {"secret:", e.Secret}, {"url:", e.URL}, {"events:", eventsOf(e)}, {"standing:", endpointLabels(e)}, {"old secret until:", moment(e.OldSecretUntil)},
	})}
	if e.Secret != "" {
		out.note = "Keep the secret now: it is not shown again."
	}
	return out, err
}
