package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func newUsageCommand(g *globalFlags) *cobra.Command {
	var (
		span     billing.Span
		user, by string
		asCSV    bool
	)
	command := g.query("usage", "Show the usage by day, of all accounts or of one", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		history, err := op.Usage(ctx, user, span, by)
		if err != nil {
			return output{}, err
		}
		if asCSV {
			var text strings.Builder
			err := history.WriteCSV(&text)
			return output{data: history, note: text.String()}, err
		}
		out := output{data: history, rows: [][]string{{"DATE", "METER", "AMOUNT", strings.ToUpper(by)}}}
		for _, day := range history.Days {
			out.rows = append(out.rows, []string{day.Date, day.Meter, strconv.FormatInt(day.Amount, 10), day.Credential + day.AccountID})
		}
		return out, nil
	})
	command.Flags().StringVar(&user, "user", "", "only this `ACCOUNT`: a user's address or ID, or a team's ID")
	command.Flags().StringVar(&span.From, "from", "", "the first `DATE`, like 2030-01-31 (default: 30 days in all)")
	command.Flags().StringVar(&span.To, "to", "", "the last `DATE` (default: today, in UTC)")
	command.Flags().StringVar(&span.Meter, "meter", "", "only this `METER`")
	command.Flags().StringVar(&by, "by", "", "split the days by `account`, or with --user by credential")
	command.Flags().BoolVar(&asCSV, "csv", false, "print CSV")
	return command
}

func newCreditCommand(g *globalFlags, kind accountKind) *cobra.Command {
	var gift operator.Gift
	command := g.action("add-credits "+kind.argument+" METER AMOUNT", "Give "+kind.noun+" credits, which are spent after the quota", kind.onSubscriber(func(ctx context.Context, op *operator.Operator, accountID string, args []string) (err error) {
		if gift.Amount, err = strconv.ParseInt(args[2], 10, 64); err != nil {
			return fmt.Errorf("the amount %q is not a whole number", args[2])
		}
		if gift.Meter = args[1]; gift.IdempotencyKey == "" {
			gift.IdempotencyKey = rand.Text()
		}
		_, err = op.AddCredits(ctx, accountID, gift)
		return err
	}))
	command.Flags().StringVar(&gift.ExpiresAt, "expires-at", "", "their last `DAY`, such as 2030-01-31, or an RFC 3339 time (default: never)")
	command.Flags().StringVar(&gift.IdempotencyKey, "idempotency-key", "", "a `KEY` with which running this again adds nothing")
	return command
}
