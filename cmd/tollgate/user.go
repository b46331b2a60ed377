package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/factors"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/storage"
)

func newUserCommand(g *globalFlags) *cobra.Command {
	changing := func(change func(args []string) operator.UserChange) operation {
		return func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			if _, err := op.ChangeUser(ctx, args[0], change(args)); err != nil {
				return output{}, err
			}
			return showUser(ctx, op, args)
		}
	}
	var newPassword string
	setPassword := g.action("set-password USER", "Set a user's password from standard input, which ends their sessions",
		changing(func([]string) operator.UserChange { return operator.UserChange{Password: &newPassword} }))
	setPassword.PreRunE = func(command *cobra.Command, _ []string) (err error) {
		newPassword, err = readSecret(command, "Password")
		return err
	}
	return newGroup("user", "Manage users; USER is an ID or an e-mail address",
		newUserAddCommand(g), newUserListCommand(g), newUserImportCommand(g), newUserExportCommand(g), setPassword,
		g.query("show USER", "Show a user", showUser),
		g.action("disable USER", "Ban a user, which ends their sessions and stops their apps",
			changing(func([]string) operator.UserChange { return operator.UserChange{Disabled: new(true)} })),
		g.action("enable USER", "Let a disabled user sign in again",
			changing(func([]string) operator.UserChange { return operator.UserChange{Disabled: new(false)} })),
		g.action("role USER ROLE", "Set a user's role to user or admin",
			changing(func(args []string) operator.UserChange { return operator.UserChange{Role: new(storage.Role(args[1]))} })),
		g.action("rename USER NAME", "Set a user's name",
			changing(func(args []string) operator.UserChange { return operator.UserChange{Name: &args[1]} })),
		g.action("set-locale USER TAG", `Set a user's language, such as de, or "" to follow their browser`,
			changing(func(args []string) operator.UserChange { return operator.UserChange{Locale: &args[1]} })),
		g.action("set-email USER ADDRESS", "Set a user's address, as not verified",
			changing(func(args []string) operator.UserChange { return operator.UserChange{Email: &args[1]} })),
		newMetadataCommand(g, userKind(), showUser),
		g.action("send-reset USER", "Have a running server mail a user a link to set a new password", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return done("The mail is queued."), op.SendReset(ctx, args[0])
		}),
		g.action("verify USER", "Count a user's address as verified",
			changing(func([]string) operator.UserChange { return operator.UserChange{EmailVerified: new(true)} })),
		g.action("unverify USER", "Count a user's address as not verified",
			changing(func([]string) operator.UserChange { return operator.UserChange{EmailVerified: new(false)} })),
		g.action("reset-factors USER", "Remove a user's authenticator app, recovery codes and passkeys", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return done("The factors have been reset."), op.ResetFactors(ctx, args[0])
		}),
		g.query("identities USER", "List the accounts at identity providers that sign a user in", listIdentities),
		g.action("unlink USER IDENTITY", "Take one of those away, by its ID", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return done("Unlinked."), op.Unlink(ctx, args[0], args[1])
		}),
		g.action("delete USER", "Delete a user for good, and cancel their subscriptions", func(ctx context.Context, op *operator.Operator, args []string) (output, error) {
			return done("Deleted. A running server erases the rest of their data."), op.DeleteUser(ctx, args[0])
		}),
	)
}

func newUserAddCommand(g *globalFlags) *cobra.Command {
	var (
		input                              operator.NewUser
		isAdmin, unverified, passwordStdin bool
	)
	command := g.action("add", "Add a user whose address counts as verified", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		if input.EmailVerified = !unverified; isAdmin {
			input.Role = storage.RoleAdmin
		}
		user, err := op.CreateUser(ctx, input)
		if err != nil {
			return output{}, err
		}
		return output{data: operator.DescribeUser(user), note: fmt.Sprintf("Added %s %s with the ID %s", user.Role, user.Email, user.ID)}, nil
	})
	command.Example = "  tollgate user add --email you@example.com --password-stdin --admin < password.txt"
	command.PreRunE = func(command *cobra.Command, _ []string) (err error) {
		if input.Email == "" || !passwordStdin {
			return errors.New("give --email ADDRESS and --password-stdin; a password on the command line would show in the process list")
		}
		input.Password, err = readSecret(command, "Password")
		return err
	}
	flags := command.Flags()
	flags.StringVar(&input.Email, "email", "", "the user's e-mail `ADDRESS`")
	flags.StringVar(&input.Name, "name", "", "the user's `NAME`")
	flags.StringVar(&input.Locale, "locale", "", "the `TAG` of the user's language, such as de")
	flags.StringVar(&input.StripeCustomerID, "stripe-customer", "", "the `ID` of the user's Stripe customer")
	flags.BoolVar(&passwordStdin, "password-stdin", false, "read the password from standard input, or ask for it at a terminal")
	flags.BoolVar(&isAdmin, "admin", false, "give the user the admin role")
	flags.BoolVar(&unverified, "unverified", false, "do not count the address as verified")
	addMetadataFlag(command, &input.Metadata)
	return command
}

func newUserListCommand(g *globalFlags) *cobra.Command {
	var filter operator.UserFilter
	var paging operator.Paging
	command := g.query("list", "List or search users", func(ctx context.Context, op *operator.Operator, _ []string) (output, error) {
		list, err := op.ListUsers(ctx, filter, paging)
		return table(list, []string{"ID", "E-MAIL", "NAME", "ROLE", "CREATED", "STANDING"}, func(user operator.User) []string {
			return []string{user.ID, user.Email, user.Name, string(user.Role), moment(user.CreatedAt), standingOf(user)}
		}), err
	})
	command.Flags().StringVar(&filter.Search, "search", "", "the start of an address, or an ID, as `TEXT`")
	command.Flags().StringVar(&filter.Name, "name", "", "the start of a `NAME`")
	command.Flags().StringVar((*string)(&filter.Role), "role", "", "only this `ROLE`")
	return addPagingFlags(command, &paging)
}

func standingOf(user operator.User) string {
	return labels(map[string]bool{"disabled": user.Disabled, "not verified": !user.EmailVerified, "active": !user.Disabled && user.EmailVerified})
}

func showUser(ctx context.Context, op *operator.Operator, args []string) (output, error) {
	stored, err := op.FindUser(ctx, args[0])
	if err != nil {
		return output{}, err
	}
	summary, err := op.Factors(ctx, stored.ID)
	user := operator.DescribeUser(stored)
	return output{
		data: struct {
			operator.User
			Factors factors.Summary `json:"factors"`
		}{user, summary},
		rows: [][]string{
			{"ID", user.ID}, {"E-mail", user.Email}, {"Name", user.Name}, {"Role", string(user.Role)}, {"Standing", standingOf(user)},
			{"Created", moment(user.CreatedAt)}, {"Password", strconv.FormatBool(user.HasPassword)},
			{"Authenticator app", strconv.FormatBool(summary.TOTPEnabled)}, {"Passkeys", strconv.Itoa(len(summary.Passkeys))},
			{"Language", cmp.Or(user.Locale, "the browser's")}, {"Terms", acceptance(user.Terms)}, {"Metadata", cmp.Or(string(user.Metadata), "none")},
		},
	}, err
}

func acceptance(terms *storage.TermsAcceptance) string {
	if terms == nil {
		return "no acceptance recorded"
	}
	return terms.URL + ", accepted " + moment(terms.AcceptedAt)
}

func listIdentities(ctx context.Context, op *operator.Operator, args []string) (output, error) {
	all, err := op.Identities(ctx, args[0])
	return table(operator.List[external.Linked]{Items: all}, []string{"ID", "PROVIDER", "SUBJECT", "E-MAIL", "LINKED"}, func(linked external.Linked) []string {
		return []string{linked.ID, linked.Provider, linked.Subject, linked.Email, moment(linked.LinkedAt)}
	}), err
}
