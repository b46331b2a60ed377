package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/operate/backup"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/keys"
)

// withTransfer runs work, which returns what to tell the operator.
func (g *globalFlags) withTransfer(command *cobra.Command, work func(backup.Transfer) (string, error)) error {
	settings, err := g.settings(command)
	if err != nil {
		return err
	}
	report := newProgress(command)
	message, err := work(backup.Transfer{
		Config: settings, Log: commandLog(command), Now: clock.System,
		Progress: func(table string, copied int) { report.update("%s: %d records", table, copied) },
	})
	if err != nil {
		return err
	}
	return done("%s", message).write(command.OutOrStdout(), g.asJSON)
}

func masterKeyPlace(settings *config.Config) string {
	if settings.MasterKey != "" {
		return "the master_key setting"
	}
	return filepath.Join(settings.DataDir, backend.MasterKeyFile)
}

func newBackupCommand(global *globalFlags) *cobra.Command {
	return readingOnly(&cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the store into a new file, while the server runs",
		Args:  exactly("FILE"),
		RunE: func(command *cobra.Command, args []string) error {
			return global.withTransfer(command, func(transfer backup.Transfer) (string, error) {
				return fmt.Sprintf("Wrote %s.\nIt opens only with the master key, which is not in it: keep a copy of %s somewhere else.",
					args[0], masterKeyPlace(transfer.Config)), transfer.Backup(command.Context(), args[0])
			})
		},
	})
}

func newRestoreCommand(global *globalFlags) *cobra.Command {
	return &cobra.Command{
		Use:   "restore FILE",
		Short: "Fill an empty store from a backup",
		Long:  "Fill an empty store from a backup. It needs the master key that the backup was made under, in master_key or as master.key in data_dir.",
		Args:  exactly("FILE"),
		RunE: func(command *cobra.Command, args []string) error {
			return global.withTransfer(command, func(transfer backup.Transfer) (string, error) {
				return "Restored. The store is in " + backend.Place(transfer.Config) + ".\nWhatever was revoked after the backup was made is valid again.", transfer.Restore(command.Context(), args[0])
			})
		},
	}
}

func newMigrateCommand(global *globalFlags) *cobra.Command {
	var target string
	command := &cobra.Command{
		Use:   "migrate --to URL",
		Short: "Copy the store into an empty PostgreSQL or MongoDB database",
		Long:  "Copy the store into an empty PostgreSQL or MongoDB database. Stop the server first: what it writes during or after the copy stays behind.",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			store := config.StoreAt(target)
			if store == nil {
				return errors.New("give --to a URL that starts with postgres://, postgresql://, mongodb:// or mongodb+srv://")
			}
			return global.withTransfer(command, func(transfer backup.Transfer) (string, error) {
				return fmt.Sprintf("Copied. Now set %s to that URL, in place of any other store's, and master_key on every node to the key in %s.\nThe old store is unchanged.",
					store.StoreKey(), masterKeyPlace(transfer.Config)), transfer.Migrate(command.Context(), store)
			})
		},
	}
	command.Flags().StringVar(&target, "to", "", "the `URL` of the database: postgres://… or mongodb://…")
	return command
}

func newMasterKeyCommand(global *globalFlags) *cobra.Command {
	var fromStdin bool
	change := &cobra.Command{
		Use:   "change",
		Short: "Seal the store with a new master key",
		Long:  "Seal the store with a new master key. Sessions and tokens stay valid, and running servers carry on. Earlier backups still need the old key.",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, err := global.settings(command)
			if err != nil {
				return err
			}
			return global.operate(command, settings, func(op *operator.Operator) error {
				newKey := keys.NewSecret()
				if fromStdin {
					var err error
					if newKey, err = readSecret(command, "New master key"); err != nil {
						return err
					}
				} else if settings.MasterKey != "" {
					return errors.New("master_key is set in the config, so give the new one with --key-stdin")
				}
				oldFile, err := op.ChangeMasterKey(command.Context(), newKey)
				if err != nil {
					return err
				}
				message := "Changed. Set master_key to the new key on every node before it next starts.\nEarlier backups still need the old key."
				if oldFile != "" {
					message = "Changed. The new key is in " + masterKeyPlace(settings) + ": keep a copy of it somewhere else.\n" +
						"Earlier backups need the old key, which is now in " + oldFile + "."
				}
				return done("%s", message).write(command.OutOrStdout(), global.asJSON)
			})
		},
	}
	change.Flags().BoolVar(&fromStdin, "key-stdin", false, "read the new key from standard input instead of making one")
	return newGroup("master-key", "Manage the master key", change)
}
