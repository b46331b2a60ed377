package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/app"
	"github.com/tollgate-id/tollgate/internal/operate/doctor"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
)

func newDoctorCommand(g *globalFlags) *cobra.Command {
	return readingOnly(&cobra.Command{
		Use:   "doctor",
		Short: "Check the config, stores, mail, identity providers and Stripe",
		Long:  "Check the config, stores, mail, identity providers and Stripe, and say how to mend what is wrong.\nIt sends no mail, and exits with 1 if a check fails.",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			findings := app.Examine(command.Context(), g.loadConfig, clock.System)
			out := output{data: findings}
			var verdict error
			for _, finding := range findings {
				out.rows = append(out.rows, []string{string(finding.Level), finding.Subject, finding.Text})
				if finding.Fix != "" {
					out.rows = append(out.rows, []string{"", "", "Fix: " + finding.Fix})
				}
				if finding.Level == doctor.Failed {
					verdict = errors.New("a check failed")
				}
			}
			return errors.Join(out.write(command.OutOrStdout(), g.asJSON), verdict)
		},
	})
}
