package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/doors/console"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/logbuffer"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
)

func newServeCommand(global *globalFlags) *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Run the server",
		Long:  "Run the server. It needs no config: by default it listens on 127.0.0.1:8080 and keeps its data in ./data.",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, err := global.loadConfig()
			if err != nil {
				return err
			}
			app.TuneRuntime()
			records := logbuffer.New(command.ErrOrStderr())
			defer records.Flush()
			log := slog.New(slog.NewJSONHandler(records, &slog.HandlerOptions{Level: settings.Log.SlogLevel()}))
			for _, warning := range settings.Warnings {
				log.Warn(warning)
			}
			existed, err := storeExists(command, settings)
			if err != nil {
				return err
			}
			opened, err := app.Open(command.Context(), settings, log, clock.System)
			if err != nil {
				return err
			}
			if !existed {
				log.Warn("made a new store in " + backend.Place(settings))
			}
			return errors.Join(serve(command, global, opened, records), opened.Close())
		},
	}
}

func serve(command *cobra.Command, global *globalFlags, a *app.App, requestLog io.Writer) error {
	setupToken, err := a.Desk.SetupToken(command.Context())
	if err != nil {
		return err
	}
	bound, err := a.Listen(command.Context(), requestLog, version())
	if err != nil {
		return err
	}
	announce(global, a, setupToken)
	return bound.Run(command.Context())
}

// announce says where the server is and what to do next: in the log, and in plain
// words to a person at a terminal. The set-up link goes to standard output, never to the log.
func announce(global *globalFlags, a *app.App, setupToken string) {
	configFlag := ""
	if global.configFile != "" {
		configFlag = " --config " + shellWord(global.configFile)
	}
	program := shellWord(os.Args[0]) // it may well not be on the path
	addUser := program + " user add" + configFlag + " --email you@example.com --password-stdin"
	addClient := program + " client add" + configFlag + " --id my-app --redirect-uri http://127.0.0.1:3000/callback"
	discovery, setupLink := a.Site.URL("/.well-known/openid-configuration"), a.Site.URL(console.SetupPath+"?token="+setupToken)

	a.Log.Info("listening", "listen", a.Config.Listen, "issuer", a.Site.Issuer, "discovery", discovery,
		"version", version(), "next", []string{addUser, addClient})
	if a.Config.Mail.SMTPURL == "" {
		a.Log.Warn("mail.smtp_url is not set, so mails are written to files and reach no one", "folder", app.OutboxFolder(a.Config))
	}
	if !a.Config.API.Strict {
		a.Log.Warn(strict.Warning + "; set api.strict: true")
	}
	if !term.IsTerminal(int(os.Stdout.Fd())) {
		if setupToken != "" {
			// One JSON line, since containers collect both streams as one.
			line, _ := json.Marshal("there is no admin yet: open " + setupLink + " to create one") // a string always encodes
			fmt.Printf("{\"time\":%q,\"level\":\"WARN\",\"msg\":%s}\n", a.Now().Format(time.RFC3339), line)
		}
		return
	}
	first := "Admin console:    " + a.Site.URL("/admin")
	if setupToken != "" {
		first = "Create the admin: " + setupLink
	}
	fmt.Printf("\nTollgate is listening on %s, as %s\n\n  %s\n  Add a user:       %s\n  Add a client:     %s\n  Point the app at: %s\n\n",
		a.Config.Listen, a.Site.Issuer, first, addUser, addClient, discovery)
}
