package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

// output is a command's result twice over: data for --json, and rows and a note for a person.
type output struct {
	data any
	rows [][]string
	note string
	// warning goes to standard error, with --json too.
	warning string
}

// done is the output of a command that has only to say that it worked.
func done(format string, args ...any) output {
	note := fmt.Sprintf(format, args...)
	return output{data: struct {
		Message string `json:"message"`
	}{note}, note: note}
}

// table is the output of a page of a list.
func table[T any](list operator.List[T], header []string, row func(T) []string) output {
	out := output{rows: [][]string{header}, data: struct {
		Items      []T    `json:"items"`
		NextCursor string `json:"nextCursor,omitempty"`
	}{list.Items, list.Next}}
	for _, item := range list.Items {
		out.rows = append(out.rows, row(item))
	}
	if list.Next != "" {
		out.note = "There is more: add --cursor " + list.Next
	}
	return out
}

func (o output) write(out io.Writer, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(o.data)
	}
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range o.rows {
		for i, cell := range row {
			row[i] = printable(cell)
		}
		_, _ = fmt.Fprintln(columns, strings.Join(row, "\t")) // a Builder cannot fail
	}
	_ = columns.Flush()
	if o.note != "" && len(o.rows) > 0 {
		text.WriteString("\n")
	}
	if o.note != "" {
		text.WriteString(strings.TrimSuffix(o.note, "\n") + "\n")
	}
	_, err := io.WriteString(out, text.String())
	return err
}

// printable keeps users' text from moving the cursor or reordering the line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, text)
}

func moment(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format("2006-01-02 15:04")
}

// filledRows leaves out the names that have no value.
func filledRows(rows [][]string) [][]string {
	return slices.DeleteFunc(rows, func(row []string) bool { return row[1] == "" })
}

// labels joins the names whose conditions hold.
func labels(conditions map[string]bool) string {
	var held []string
	for name, holds := range conditions {
		if holds {
			held = append(held, name)
		}
	}
	slices.Sort(held)
	return strings.Join(held, ", ")
}

// operation is what a command does with its arguments.
type operation = func(ctx context.Context, op *operator.Operator, args []string) (output, error)

// action returns a command that works on the store and prints an output. Each capital word of use is an argument.
func (g *globalFlags) action(use, short string, run operation) *cobra.Command {
	return &cobra.Command{
		Use: use, Short: short, Args: exactly(strings.Fields(use)[1:]...),
		RunE: func(command *cobra.Command, args []string) error {
			return g.asOperator(command, func(op *operator.Operator) error {
				out, err := run(command.Context(), op, args)
				if err != nil {
					return err
				}
				if out.warning != "" {
					remark(command, out.warning)
				}
				return out.write(command.OutOrStdout(), g.asJSON)
			})
		},
	}
}

// query is action for a command that only reads.
func (g *globalFlags) query(use, short string, run operation) *cobra.Command {
	return readingOnly(g.action(use, short, run))
}

// remark tells a person something on standard error, where it disturbs no script.
func remark(command *cobra.Command, text string) { command.PrintErrln("tollgate:", text) }

func addPagingFlags(command *cobra.Command, paging *operator.Paging) *cobra.Command {
	command.Flags().IntVar(&paging.Limit, "limit", 50, "show at most `N`, up to 1000")
	command.Flags().StringVar(&paging.Cursor, "cursor", "", "go on from the page that printed this `CURSOR`")
	return command
}
