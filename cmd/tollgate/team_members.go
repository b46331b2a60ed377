package main

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/identity/teams"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/mailbox"
	"github.com/tollgate-id/tollgate/storage"
)

func newMemberCommands(g *globalFlags) []*cobra.Command {
	var paging operator.Paging
	members := g.query("members TEAM", "List a team's members, in the order in which they joined", onTeam(func(ctx context.Context, _ *operator.Operator, team *teams.Handle, _ []string) (output, error) {
		list, err := team.Members(ctx, paging)
		return table(list, []string{"ID", "E-MAIL", "NAME", "ROLE", "JOINED"}, func(member teams.Member) []string {
			return []string{member.UserID, member.Email, member.Name, string(member.Role), moment(member.JoinedAt)}
		}), err
	}))
	var role storage.TeamRole
	add := g.action("add-member TEAM USER", "Put a user into a team, without an invitation", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
		return showMember(op.AddMember(ctx, args[0], operator.NewMember{User: args[1], Role: role}))
	})
	invite := g.action("invite TEAM ADDRESS", "Have a running server mail an invitation", onTeam(func(ctx context.Context, _ *operator.Operator, team *teams.Handle, args []string) (output, error) {
		invitation, err := team.Invite(ctx, teams.NewInvitation{Email: args[1], Role: role})
		return output{data: invitation, note: "The mail is queued. Its link works until " + moment(invitation.ExpiresAt) + " UTC."}, err
	}))
	for _, command := range []*cobra.Command{add, invite} {
		command.Flags().StringVar((*string)(&role), "role", string(storage.TeamMember), "their `ROLE`: owner, admin or member")
	}
	return []*cobra.Command{
		addPagingFlags(members, &paging), add, invite,
		g.action("set-role TEAM USER ROLE", "Set a member's role to owner, admin or member", onTeam(setMembersRole)),
		g.action("remove-member TEAM USER", "Take a member out, which ends their tokens for the team", onTeam(removeMember)),
		g.query("invitations TEAM", "List a team's open invitations", onTeam(listInvitations)),
		g.action("withdraw TEAM ADDRESS", "Withdraw one of those", onTeam(withdrawInvitation)),
	}
}

func showMember(member teams.Member, err error) (output, error) {
	return output{data: member, rows: filledRows([][]string{
		{"ID", member.UserID}, {"E-mail", member.Email}, {"Name", member.Name}, {"Role", string(member.Role)}, {"Joined", moment(member.JoinedAt)},
	})}, err
}

func setMembersRole(ctx context.Context, op *operator.Operator, team *teams.Handle, args []string) (output, error) {
	user, err := op.FindUser(ctx, args[1])
	if err != nil {
		return output{}, err
	}
	return showMember(team.SetRole(ctx, user.ID, storage.TeamRole(args[2])))
}

func removeMember(ctx context.Context, op *operator.Operator, team *teams.Handle, args []string) (output, error) {
	user, err := op.FindUser(ctx, args[1])
	if err == nil {
		err = team.Remove(ctx, user.ID)
	}
	if err != nil {
		return output{}, err
	}
	known, err := team.KnownTo(ctx, user.ID)
	out := output{data: known, note: "Removed."}
	for _, key := range known.APIKeys {
		out.rows = append(out.rows, []string{"API key", key.ID, key.Name})
	}
	for _, app := range known.Apps {
		out.rows = append(out.rows, []string{"App", app.ID, app.Name})
	}
	if len(out.rows) > 0 {
		out.note += " They have seen the secrets of these, which still work: see api-key roll and client rotate-secret."
	}
	return out, err
}

func listInvitations(ctx context.Context, _ *operator.Operator, team *teams.Handle, _ []string) (output, error) {
	open, err := team.Invitations(ctx)
	return table(operator.List[teams.Invitation]{Items: open}, []string{"E-MAIL", "ROLE", "EXPIRES"}, func(invitation teams.Invitation) []string {
		return []string{invitation.Email, string(invitation.Role), moment(invitation.ExpiresAt)}
	}), err
}

func withdrawInvitation(ctx context.Context, _ *operator.Operator, team *teams.Handle, args []string) (output, error) {
	email, invalid := mailbox.Parse(args[1])
	open, err := team.Invitations(ctx)
	if err := cmp.Or(invalid, err); err != nil {
		return output{}, err
	}
	for _, invitation := range open {
		if mailbox.Key(invitation.Email) == mailbox.Key(email) {
			return done("Withdrawn."), team.Withdraw(ctx, invitation.ID)
		}
	}
	return output{}, fmt.Errorf("the team has no open invitation for %q", args[1])
}
