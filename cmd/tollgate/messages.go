package main

import (
	"cmp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/platform/words"
)

func newMessagesCommand(*globalFlags) *cobra.Command {
	return &cobra.Command{
		Use: "messages [LANGUAGE]", Args: cobra.MaximumNArgs(1),
		Short: "Print the messages of pages and mails, in English or another shipped language, as a file for branding.messages_dir",
		RunE: func(command *cobra.Command, args []string) error {
			content, err := words.Shipped(cmp.Or(strings.Join(args, ""), "en"))
			if err == nil {
				_, err = command.OutOrStdout().Write(content)
			}
			return err
		},
	}
}
