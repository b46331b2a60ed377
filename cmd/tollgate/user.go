package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/factors"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/storage"
)

func newUserCommand(g *globalFlags) *cobra.Command {
	changing := func(change func(args []string) admin.UserChange) func(context.Context, *app.App, []string) (output, error) {
		return func(ctx context.Context, a *app.App, args []string) (output, error) {
			if _, err := a.Admin.Users.Change(ctx, storage.ActorCLI, args[0], change(args)); err != nil {
				return output{}, err
			}
			return showUser(ctx, a, args)
		}
	}
	var newPassword string
	setPassword := g.action("set-password USER", "Set a user's password from standard input, which ends their sessions",
		changing(func([]string) admin.UserChange { return admin.UserChange{Password: &newPassword} }))
	setPassword.PreRunE = func(command *cobra.Command, _ []string) (err error) {
		newPassword, err = readSecret(command, "Password")
		return err
	}
	return newGroup("user", "Manage users; USER is an ID or an e-mail address",
		newUserAddCommand(g), newUserListCommand(g), newUserImportCommand(g), setPassword,
		g.action("show USER", "Show a user", showUser),
		g.action("disable USER", "Ban a user, which ends their sessions and stops their apps",
			changing(func([]string) admin.UserChange { return admin.UserChange{Disabled: new(true)} })),
		g.action("enable USER", "Let a disabled user sign in again",
			changing(func([]string) admin.UserChange { return admin.UserChange{Disabled: new(false)} })),
		g.action("role USER ROLE", "Set a user's role to user or admin",
			changing(func(args []string) admin.UserChange { return admin.UserChange{Role: new(storage.Role(args[1]))} })),
		g.action("rename USER NAME", "Set a user's name",
			changing(func(args []string) admin.UserChange { return admin.UserChange{Name: &args[1]} })),
		g.action("set-email USER ADDRESS", "Set a user's address, as not verified",
			changing(func(args []string) admin.UserChange { return admin.UserChange{Email: &args[1]} })),
		g.action("send-reset USER", "Have a running server mail a user a link to set a new password", func(ctx context.Context, a *app.App, args []string) (output, error) {
			return done("The mail is queued."), a.Admin.Users.SendReset(ctx, storage.ActorCLI, args[0])
		}),
		g.action("verify USER", "Count a user's address as verified",
			changing(func([]string) admin.UserChange { return admin.UserChange{EmailVerified: new(true)} })),
		g.action("unverify USER", "Count a user's address as not verified",
			changing(func([]string) admin.UserChange { return admin.UserChange{EmailVerified: new(false)} })),
		g.action("reset-factors USER", "Remove a user's authenticator app, recovery codes and passkeys", func(ctx context.Context, a *app.App, args []string) (output, error) {
			return done("The factors have been reset."), a.Admin.Users.ResetFactors(ctx, storage.ActorCLI, args[0])
		}),
		g.action("delete USER", "Delete a user for good, and cancel their subscriptions", func(ctx context.Context, a *app.App, args []string) (output, error) {
			return done("Deleted. A running server erases the rest of their data."), a.Admin.Users.Delete(ctx, storage.ActorCLI, args[0])
		}),
		&cobra.Command{
			Use: "export", Short: "Write all users as CSV for a spreadsheet, without their secrets", Args: cobra.NoArgs,
			RunE: func(command *cobra.Command, _ []string) error {
				return g.withApp(command, func(a *app.App) error { return a.Admin.Users.WriteCSV(command.Context(), command.OutOrStdout()) })
			},
		},
	)
}

func newUserAddCommand(g *globalFlags) *cobra.Command {
	var (
		input                              admin.NewUser
		isAdmin, unverified, passwordStdin bool
	)
	command := g.action("add", "Add a user whose address counts as verified", func(ctx context.Context, a *app.App, _ []string) (output, error) {
		if input.EmailVerified = !unverified; isAdmin {
			input.Role = storage.RoleAdmin
		}
		user, err := a.Admin.Users.Create(ctx, storage.ActorCLI, input)
		if err != nil {
			return output{}, err
		}
		return output{data: profile.Of(user), note: fmt.Sprintf("Added %s %s with the ID %s", user.Role, user.Email, user.ID)}, nil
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
	flags.StringVar(&input.StripeCustomerID, "stripe-customer", "", "the `ID` of the user's Stripe customer")
	flags.BoolVar(&passwordStdin, "password-stdin", false, "read the password from standard input, or ask for it at a terminal")
	flags.BoolVar(&isAdmin, "admin", false, "give the user the admin role")
	flags.BoolVar(&unverified, "unverified", false, "do not count the address as verified")
	return command
}

func newUserListCommand(g *globalFlags) *cobra.Command {
	var filter admin.UserFilter
	var paging admin.Paging
	command := g.action("list", "List or search users", func(ctx context.Context, a *app.App, _ []string) (output, error) {
		list, err := a.Admin.Users.List(ctx, filter, paging)
		return table(list, []string{"ID", "E-MAIL", "NAME", "ROLE", "CREATED", "STANDING"}, func(user profile.Profile) []string {
			return []string{user.ID, user.Email, user.Name, string(user.Role), moment(user.CreatedAt), standingOf(user)}
		}), err
	})
	command.Flags().StringVar(&filter.Search, "search", "", "the start of an address, or an ID, as `TEXT`")
	command.Flags().StringVar(&filter.Name, "name", "", "the start of a `NAME`")
	command.Flags().StringVar((*string)(&filter.Role), "role", "", "only this `ROLE`")
	return addPagingFlags(command, &paging)
}

func standingOf(user profile.Profile) string {
	return labels(map[string]bool{"disabled": user.Disabled, "not verified": !user.EmailVerified, "active": !user.Disabled && user.EmailVerified})
}

func showUser(ctx context.Context, a *app.App, args []string) (output, error) {
	stored, err := a.Admin.Users.Find(ctx, args[0])
	if err != nil {
		return output{}, err
	}
	summary, err := a.Factors.Summarize(ctx, stored.ID)
	user := profile.Of(stored)
	return output{
		data: struct {
			profile.Profile
			Factors factors.Summary `json:"factors"`
		}{user, summary},
		rows: [][]string{
			{"ID", user.ID}, {"E-mail", user.Email}, {"Name", user.Name}, {"Role", string(user.Role)}, {"Standing", standingOf(user)},
			{"Created", moment(user.CreatedAt)}, {"Password", strconv.FormatBool(user.HasPassword)},
			{"Authenticator app", strconv.FormatBool(summary.TOTPEnabled)}, {"Passkeys", strconv.Itoa(len(summary.Passkeys))},
		},
	}, err
}
