package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tollgate-id/tollgate/internal/accounts"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/storage"
)

func newUserCommand(global *globalFlags) *cobra.Command {
	return newGroup("user", "Manage users", newUserAddCommand(global))
}

func newUserAddCommand(global *globalFlags) *cobra.Command {
	var (
		input                            accounts.NewUser
		admin, unverified, passwordStdin bool
	)
	command := &cobra.Command{
		Use:     "add --email ADDRESS --password-stdin",
		Short:   "Add a user whose address counts as verified",
		Example: "  tollgate user add --email you@example.com --password-stdin --admin < password.txt",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if input.Email == "" || !passwordStdin {
				return errors.New("give --email ADDRESS and --password-stdin; a password on the command line would show in the process list")
			}
			var err error
			if input.Password, err = readSecret(command, "Password"); err != nil {
				return err
			}
			input.EmailVerified = !unverified
			if admin {
				input.Role = storage.RoleAdmin
			}
			return global.withApp(command, func(a *app.App) error {
				user, err := a.Users.Create(command.Context(), input)
				if err != nil {
					return err
				}
				_, err = fmt.Fprintf(command.OutOrStdout(), "Added %s %s with the ID %s\n", user.Role, user.Email, user.ID)
				return err
			})
		},
	}
	flags := command.Flags()
	flags.StringVar(&input.Email, "email", "", "the user's e-mail `ADDRESS`")
	flags.StringVar(&input.Name, "name", "", "the user's `NAME`")
	flags.BoolVar(&passwordStdin, "password-stdin", false, "read the password from standard input, or ask for it at a terminal")
	flags.BoolVar(&admin, "admin", false, "give the user the admin role")
	flags.BoolVar(&unverified, "unverified", false, "do not count the address as verified")
	return command
}

// readSecret reads one line, without the line ending and byte-order mark that editors and shells add.
func readSecret(command *cobra.Command, label string) (string, error) {
	var data []byte
	var err error
	if terminal := int(os.Stdin.Fd()); term.IsTerminal(terminal) {
		command.PrintErr(label + ": ")
		data, err = term.ReadPassword(terminal)
		command.PrintErrln()
	} else {
		data, err = io.ReadAll(io.LimitReader(command.InOrStdin(), 1<<16))
	}
	if err != nil {
		return "", fmt.Errorf("read standard input: %w", err)
	}
	secret := strings.TrimRight(strings.TrimPrefix(string(data), "\uFEFF"), "\r\n")
	if secret == "" || strings.ContainsAny(secret, "\r\n\x00") {
		return "", fmt.Errorf("standard input must hold the %s, as one line of UTF-8", strings.ToLower(label))
	}
	return secret, nil
}
