package main

import (
	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/doors/gate"
)

func newGateCommand(g *globalFlags) *cobra.Command {
	var addresses gate.Addresses
	snippet := &cobra.Command{
		Use: "snippet ID", Short: "Print the config with which a gate's proxy protects an API", Args: exactly("ID"),
		Example: "  tollgate gate snippet speech --listen :8000 --upstream http://127.0.0.1:3000",
		RunE: func(command *cobra.Command, args []string) error {
			settings, err := g.settings(command)
			if err != nil {
				return err
			}
			text, err := app.GateSnippet(settings, args[0], addresses)
			if err != nil {
				return err
			}
			return output{note: text, data: struct {
				Snippet string `json:"snippet"`
			}{text}}.write(command.OutOrStdout(), g.asJSON)
		},
	}
	snippet.Flags().StringVar(&addresses.Listen, "listen", "", "required: the `ADDRESS` at which the proxy takes calls, in plain HTTP")
	snippet.Flags().StringVar(&addresses.Upstream, "upstream", "", "required: the `URL` of the API")
	snippet.Flags().StringVar(&addresses.Tollgate, "tollgate", "", "the `URL` at which the proxy reaches Tollgate, with the issuer's path (default: the issuer)")
	return newGroup("gate", "Protect an API at its proxy", readingOnly(snippet))
}
