package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/platform/config"
)

// globalFlags are those that every command takes.
type globalFlags struct {
	configFile string
	asJSON     bool
	// storeIsAbsent is set while a command that only reads works on a stand-in for a store that does not exist.
	storeIsAbsent bool
}

func newRootCommand() *cobra.Command {
	global := &globalFlags{}
	root := &cobra.Command{
		Use:           "tollgate",
		Short:         "An OAuth 2 and OpenID Connect server for teams that sell an API",
		Long:          "An OAuth 2 and OpenID Connect server for teams that sell an API.\n\nStart with tollgate init, or with tollgate serve, which needs no config.",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		if strings.HasPrefix(err.Error(), "unknown") && strings.Contains(command.Use, " ") {
			err = fmt.Errorf("%w; put -- before an argument that starts with a dash", err)
		}
		return fmt.Errorf("%w; see %s --help", err, command.CommandPath())
	})
	root.PersistentFlags().StringVar(&global.configFile, "config", "", "read settings from the YAML `FILE` (or set "+config.FileVariable+")")
	root.PersistentFlags().BoolVar(&global.asJSON, "json", false, "print results as JSON")
	for _, newCommand := range []func(*globalFlags) *cobra.Command{
		newInitCommand, newServeCommand, newDoctorCommand, newHealthCommand, newStatsCommand, newVersionCommand,
		newUserCommand, newTeamCommand, newSessionCommand, newClientCommand, newAPIKeyCommand, newGateCommand, newKeyCommand, newAuditCommand,
		newPlanCommand, newSubscriptionCommand, newUsageCommand, newBillingCommand, newWebhookCommand,
		newBackupCommand, newRestoreCommand, newMigrateCommand, newMasterKeyCommand, newMessagesCommand,
	} {
		root.AddCommand(newCommand(global))
	}
	return root
}

// newGroup returns a command that only holds others. Unlike cobra's default, it fails on an unknown one.
func newGroup(name, short string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{
		Use: name, Short: short, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	group.AddCommand(commands...)
	return group
}

// exactly requires one argument for each name.
func exactly(names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return fmt.Errorf("give %s; see %s --help", cmp.Or(strings.Join(names, " and "), "flags only"), command.CommandPath())
		}
		return nil
	}
}
