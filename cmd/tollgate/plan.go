package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/storage"
)

func newPlanCommand(g *globalFlags) *cobra.Command {
	return newGroup("plan", "Manage the plan catalogue",
		g.query("list", "List the current plans; with --json, in the form that plan save reads", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
			current, err := op.Billing.Plans.Current(ctx)
			if err != nil {
				return output{}, err
			}
			return showPlans(current), nil
		}),
		g.changePlans("save FILE", "Store a JSON catalogue as the next version, and retire what it leaves out", savePlans),
		newPlanHistoryCommand(g),
		g.query("diff VERSION", "Show what a version changed", diffPlans),
		g.changePlans("restore VERSION", "Store an earlier version as the next one", func(ctx context.Context, op *operator.Operator, args []string, dryRun bool) (billing.Outcome, error) {
			version, _ := strconv.Atoi(args[0]) // anything else is a version that does not exist
			return op.Billing.Editor.Restore(ctx, op.Actor, version, dryRun)
		}),
		g.query("retired", "List the plans and prices that are honoured and no longer sold", listRetired),
		g.changePlans("move RETIRED PLAN", "Give a current plan to the holders of a retired plan or price", func(ctx context.Context, op *operator.Operator, args []string, dryRun bool) (billing.Outcome, error) {
			return op.Billing.Editor.Move(ctx, op.Actor, args[0], args[1], dryRun)
		}),
		g.changePlans("forget RETIRED", "Remove a retired plan or price that nobody holds", func(ctx context.Context, op *operator.Operator, args []string, dryRun bool) (billing.Outcome, error) {
			return op.Billing.Editor.Forget(ctx, op.Actor, args[0], dryRun)
		}),
		newPurchaseLinkCommand(g),
	)
}

// changePlans returns a command that prints the plans that result, and what the change does to the accounts.
func (g *globalFlags) changePlans(use, short string, change func(ctx context.Context, op *operator.Operator, args []string, dryRun bool) (billing.Outcome, error)) *cobra.Command {
	var dryRun bool
	command := g.action(use, short, func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		outcome, err := change(ctx, op, args, dryRun)
		if err != nil {
			return output{}, err
		}
		out := showPlans(outcome.Catalogue)
		out.data = struct {
			billing.Draft
			billing.Outcome
			Warnings []string `json:"warnings,omitempty"`
		}{billing.DraftOf(outcome.Catalogue), outcome, outcome.Warnings}
		if dryRun {
			out.note = "Nothing was saved."
		}
		lines := append([]string{out.note, outcome.Impact.Summary()}, outcome.Impact.Lines()...)
		for _, warning := range outcome.Warnings {
			lines = append(lines, "Warning: "+warning)
		}
		out.note = strings.Join(lines, "\n")
		return out, nil
	})
	command.Flags().BoolVar(&dryRun, "dry-run", false, "say what would change, and save nothing")
	return command
}

func showPlans(catalogue *storage.Catalogue) output {
	draft := billing.DraftOf(catalogue)
	out := output{
		data: draft, rows: [][]string{{"ID", "NAME", "QUOTA", "FEATURES", "STRIPE PRICES", "RATE LIMITS", "NOTES"}},
		note: fmt.Sprintf("Version %d. The default plan is %q.", catalogue.Version, catalogue.DefaultPlan),
	}
	for _, plan := range draft.Plans {
		var rates []string
		for _, limit := range plan.RateLimits {
			rates = append(rates, fmt.Sprintf("%d/%s", limit.Limit, limit.Per))
		}
		notes := labels(map[string]bool{
			"hidden": plan.Hidden, "monthly quota": plan.QuotaPeriod != "", "overage": len(plan.Overage) > 0,
			"per seat": plan.PerSeat, fmt.Sprintf("teams of up to %d", plan.MaxMembers): plan.MaxMembers > 0,
		})
		out.rows = append(out.rows, []string{plan.ID, plan.Name, amounts(plan.Quota), strings.Join(plan.Features, " "), strings.Join(plan.StripePrices, " "), strings.Join(rates, " "), notes})
	}
	for _, pack := range draft.CreditPacks {
		out.rows = append(out.rows, []string{pack.ID, pack.Name, amounts(storage.Amounts{{Meter: pack.Meter, Value: pack.Amount}}), "", pack.StripePrice, "", "credit pack"})
	}
	return out
}

func amounts(list storage.Amounts) string {
	var parts []string
	for _, item := range list {
		parts = append(parts, fmt.Sprintf("%s=%d", item.Meter, item.Value))
	}
	return strings.Join(parts, " ")
}

func savePlans(ctx context.Context, op *operator.Operator, args []string, dryRun bool) (billing.Outcome, error) {
	data, err := os.ReadFile(args[0])
	if err != nil {
		return billing.Outcome{}, err
	}
	// PowerShell redirects as UTF-16, and Notepad adds a byte-order mark.
	if data, _, err = transform.Bytes(unicode.BOMOverride(encoding.UTF8Validator), data); err != nil {
		return billing.Outcome{}, fmt.Errorf("%s is not UTF-8 text; save it as UTF-8", args[0])
	}
	var input jsonapi.DraftInput
	if err := jsonapi.UnmarshalStrictly(bytes.TrimSpace(data), &input); err != nil {
		return billing.Outcome{}, fmt.Errorf("%s: %w", args[0], err)
	}
	return op.Billing.Editor.Save(ctx, op.Actor, input.Draft, dryRun)
}

func newPlanHistoryCommand(g *globalFlags) *cobra.Command {
	var cursor string
	command := g.query("history", "List the versions, newest first", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		page, err := op.Billing.Plans.History(ctx, cursor)
		type version struct {
			Version int           `json:"version"`
			SavedAt time.Time     `json:"savedAt"`
			SavedBy storage.Actor `json:"savedBy"`
		}
		list := operator.List[version]{Items: []version{}, Next: page.Next}
		for _, stored := range page.Records {
			list.Items = append(list.Items, version{stored.Version, stored.SavedAt, stored.SavedBy})
		}
		return table(list, []string{"VERSION", "SAVED", "BY"}, func(v version) []string {
			return []string{strconv.Itoa(v.Version), moment(v.SavedAt), string(v.SavedBy)}
		}), err
	})
	command.Flags().StringVar(&cursor, "cursor", "", "go on from the page that printed this `CURSOR`")
	return command
}

func diffPlans(ctx context.Context, op *operator.Operator, args []string) (output, error) {
	version, _ := strconv.Atoi(args[0]) // anything else is a version that does not exist
	_, changes, err := op.Billing.Plans.Changes(ctx, version)
	lines := []string{}
	for _, line := range changes {
		lines = append(lines, printable(line.Mark+" "+line.Text))
	}
	return output{data: lines, note: cmp.Or(strings.Join(lines, "\n"), "Nothing differs.")}, err
}

func listRetired(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
	retired, err := op.Billing.Editor.Retired(ctx)
	return table(operator.List[billing.Retired]{Items: retired}, []string{"ID", "KIND", "PLAN", "RETIRED", "ACCOUNTS"}, func(r billing.Retired) []string {
		return []string{r.ID, r.Kind, r.Plan, moment(r.RetiredAt), strconv.FormatInt(r.Accounts, 10)}
	}), err
}

func newPurchaseLinkCommand(g *globalFlags) *cobra.Command {
	var buyer, lastDay string
	command := g.action("link PLAN", "Make a link through which a plan can be bought, though it be hidden", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		link, err := op.MakePurchaseLink(ctx, args[0], buyer, lastDay)
		return output{data: link, note: fmt.Sprintf("%s\nIt works until %s UTC.", link.URL, moment(link.ExpiresAt))}, err
	})
	command.Flags().StringVar(&buyer, "user", "", "the one `ACCOUNT` that may buy: a user's address or ID, or a team's ID (default: anyone who has the link)")
	command.Flags().StringVar(&lastDay, "until", "", "the link's last `DATE`, like 2030-01-31 (default: in 14 days)")
	return command
}
