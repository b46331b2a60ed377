package main

import (
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/spf13/cobra"
)

// newHealthCommand exists for container images, which have no curl.
func newHealthCommand(global *globalFlags) *cobra.Command {
	return readingOnly(&cobra.Command{
		Use:   "health",
		Short: "Exit with 0 if the server on this machine is ready",
		Args:  cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			settings, err := global.settings(command)
			if err != nil {
				return err
			}
			host, port, _ := net.SplitHostPort(settings.Listen) // the config has checked it
			if host == "" || net.ParseIP(host).IsUnspecified() {
				host = "127.0.0.1"
			}
			scheme := "http"
			if settings.TLS.CertFile != "" {
				scheme = "https"
			}
			probe, err := http.NewRequestWithContext(command.Context(), http.MethodGet, scheme+"://"+net.JoinHostPort(host, port)+"/readyz", nil)
			if err != nil {
				return fmt.Errorf("build the probe: %w", err)
			}
			client := http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{
				TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, //nolint:gosec // the certificate names the issuer, not this address, and nothing secret is sent
			}}
			reply, err := client.Do(probe)
			if err != nil {
				return fmt.Errorf("the server does not answer: %w", err)
			}
			defer reply.Body.Close() //nolint:errcheck // nothing is read
			if reply.StatusCode != http.StatusOK {
				return fmt.Errorf("the server is not ready: %s", reply.Status)
			}
			_, err = fmt.Fprintln(command.OutOrStdout(), "ready")
			return err
		},
	})
}
