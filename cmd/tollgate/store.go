package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/access/guard"
	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/config"
)

const readsOnlyAnnotation = "reads only"

// readingOnly marks a command that changes nothing, and so never makes a store.
func readingOnly(command *cobra.Command) *cobra.Command {
	command.Annotations = map[string]string{readsOnlyAnnotation: "true"}
	return command
}

func readsOnly(command *cobra.Command) bool {
	dryRun, _ := command.Flags().GetBool("dry-run") // false without such a flag
	return dryRun || command.Annotations[readsOnlyAnnotation] != ""
}

// asOperator runs a command's work on the configured store.
func (g *globalFlags) asOperator(command *cobra.Command, work func(*operator.Operator) error) error {
	settings, err := g.settings(command)
	if err != nil {
		return err
	}
	return g.operate(command, settings, work)
}

func (g *globalFlags) operate(command *cobra.Command, settings *config.Config, work func(*operator.Operator) error) error {
	return g.withStore(command, settings, func(settings *config.Config) error { return admit(command, settings, work) })
}

func admit(command *cobra.Command, settings *config.Config, work func(*operator.Operator) error) error {
	opened, err := app.Open(command.Context(), settings, commandLog(command), clock.System)
	if err != nil {
		return err
	}
	op, err := opened.Desk.Admit(command.Context(), guard.CommandLine())
	if err == nil {
		err = work(op)
	}
	return errors.Join(err, opened.Close())
}

// withStore runs work, which opens the store of the settings that it is given, and speaks up if there was none.
// A command that only reads then gets an empty store that is thrown away, so that scripts see what a new store would show.
func (g *globalFlags) withStore(command *cobra.Command, settings *config.Config, work func(*config.Config) error) error {
	existed, err := storeExists(command, settings)
	switch {
	case err != nil:
		return err
	case existed:
		return work(settings)
	case readsOnly(command):
		remark(command, "there is no store in "+backend.Place(settings)+", and none was made; "+backend.HowToNameAStore)
		g.storeIsAbsent = true
		return onScratchStore(settings, work)
	}
	err = work(settings)
	if made, _ := storeExists(command, settings); made { // if it cannot be reached, work has said so
		remark(command, "made a new store in "+backend.Place(settings)+"; if you meant another, "+backend.HowToNameAStore)
	}
	return err
}

func storeExists(command *cobra.Command, settings *config.Config) (bool, error) {
	// What the driver has to say, it says again when the store is opened.
	return backend.Exists(command.Context(), settings, slog.New(slog.DiscardHandler), clock.System)
}

func onScratchStore(settings *config.Config, work func(*config.Config) error) error {
	scratch, err := os.MkdirTemp("", "tollgate-empty-")
	if err != nil { // a container may be able to write to data_dir alone
		scratch, err = os.MkdirTemp(settings.DataDir, ".tollgate-")
	}
	if err != nil {
		return fmt.Errorf("create a working folder: %w", err)
	}
	return errors.Join(work(backend.InFolder(settings, scratch)), os.RemoveAll(scratch))
}

func commandLog(command *cobra.Command) *slog.Logger {
	return slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelWarn}))
}
