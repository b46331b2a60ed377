package main

import (
	"context"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
)

func newTeamCommand(g *globalFlags) *cobra.Command {
	changing := func(change func(args []string) operator.TeamChange) operation {
		return func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			team, err := op.ChangeTeam(ctx, args[0], change(args))
			if err != nil {
				return output{}, err
			}
			return showTeam(ctx, op, team, args)
		}
	}
	group := newGroup("team", "Manage teams; TEAM is an ID, and USER an ID or an e-mail address",
		newTeamAddCommand(g), newTeamListCommand(g), readingOnly(newTeamExportCommand(g)),
		g.query("show TEAM", "Show a team", onTeam(showTeam)),
		g.action("rename TEAM NAME", "Set a team's name",
			changing(func(args []string) operator.TeamChange {
				return operator.TeamChange{Change: teams.Change{Name: &args[1]}}
			})),
		g.action("set-billing-email TEAM ADDRESS", "Set where a team's bills go",
			changing(func(args []string) operator.TeamChange {
				return operator.TeamChange{Change: teams.Change{BillingEmail: &args[1]}}
			})),
		g.action("disable TEAM", "End all tokens for a team, and stop its keys and apps",
			changing(func([]string) operator.TeamChange { return operator.TeamChange{Disabled: new(true)} })),
		g.action("enable TEAM", "Let a disabled team back in",
			changing(func([]string) operator.TeamChange { return operator.TeamChange{Disabled: new(false)} })),
		g.action("delete TEAM", "Delete a team for good, and cancel its subscriptions", onTeam(func(ctx context.Context, _ *operator.Operator, team *teams.Handle, _ []string) (output, error) {
			return done("Deleted. A running server erases the rest of its data."), team.Delete(ctx)
		})),
		newMetadataCommand(g, teamKind(), onTeam(showTeam)), newGrantCommand(g, teamKind()), newEndGrantCommand(g, teamKind()), newCreditCommand(g, teamKind()),
	)
	group.AddCommand(newMemberCommands(g)...)
	return group
}

// onTeam runs work on the team that the first argument names.
func onTeam(work func(context.Context, *operator.Operator, *teams.Handle, []string) (output, error)) operation {
	return func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		team, err := op.OpenTeam(ctx, args[0])
		if err != nil {
			return output{}, err
		}
		return work(ctx, op, team, args)
	}
}

func newTeamAddCommand(g *globalFlags) *cobra.Command {
	var input operator.NewTeam
	command := g.action("add", "Add a team, with a user as its owner", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		team, err := op.CreateTeam(ctx, input)
		if err != nil {
			return output{}, err
		}
		return showTeam(ctx, op, team, args)
	})
	command.Example = "  tollgate team add --name Acme --owner billing@acme.example"
	command.Flags().StringVar(&input.Name, "name", "", "the team's `NAME`")
	command.Flags().StringVar(&input.Owner, "owner", "", "the `USER` who owns it")
	addMetadataFlag(command, &input.Metadata)
	_, _ = command.MarkFlagRequired("name"), command.MarkFlagRequired("owner") // they have just been added
	return command
}

func newTeamListCommand(g *globalFlags) *cobra.Command {
	var filter operator.TeamFilter
	var paging operator.Paging
	command := g.query("list", "List or search teams", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		list, err := op.ListTeams(ctx, filter, paging)
		header := []string{"ID", "NAME", "BILLING E-MAIL", "CREATED", "STANDING"}
		if filter.User != "" {
			header = append(header, "ROLE")
		}
		return table(list, header, func(team teams.Team) []string {
			return []string{team.ID, team.Name, team.BillingEmail, moment(team.CreatedAt), standingOfTeam(team), string(team.Role)}[:len(header)]
		}), err
	})
	command.Flags().StringVar(&filter.Search, "search", "", "the start of a name, or an ID, as `TEXT`")
	command.Flags().StringVar(&filter.User, "user", "", "only the teams that `USER` is in")
	return addPagingFlags(command, &paging)
}

func newTeamExportCommand(g *globalFlags) *cobra.Command {
	return &cobra.Command{
		Use: "export [TEAM]", Short: "Write all that is kept about a team as JSON, or the list of all teams as CSV", Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return g.asOperator(command, func(op *operator.Operator) error {
				if len(args) == 0 {
					return op.WriteTeamsCSV(command.Context(), command.OutOrStdout())
				}
				team, err := op.OpenTeam(command.Context(), args[0])
				if err != nil {
					return err
				}
				export, err := team.Export(command.Context())
				if err != nil {
					return err
				}
				return output{data: export}.write(command.OutOrStdout(), true)
			})
		},
	}
}

func standingOfTeam(team teams.Team) string {
	return labels(map[string]bool{"disabled": team.Disabled, "active": !team.Disabled})
}

func showTeam(ctx context.Context, _ *operator.Operator, handle *teams.Handle, _ []string) (output, error) {
	team, err := handle.Describe(ctx)
	return output{data: team, rows: filledRows([][]string{
		{"ID", team.ID}, {"Name", team.Name}, {"Billing e-mail", team.BillingEmail}, {"Standing", standingOfTeam(team)},
		{"Members", strconv.FormatInt(team.Members, 10)}, {"Created", moment(team.CreatedAt)}, {"Metadata", string(team.Metadata)},
	})}, err
}
