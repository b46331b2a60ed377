package main

import (
	"cmp"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is set by the linker, in the archives of make dist.
var release string

// build is what the binary knows of itself.
type build struct {
	Version  string `json:"version"`
	Commit   string `json:"commit,omitempty"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

func thisBuild() build {
	this := build{Version: release, Go: runtime.Version(), Platform: runtime.GOOS + "/" + runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		this.Version = cmp.Or(this.Version, info.Main.Version)
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				this.Commit = setting.Value
			}
		}
	}
	this.Version = cmp.Or(this.Version, "(devel)")
	return this
}

func version() string { return thisBuild().Version }

func newVersionCommand(g *globalFlags) *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version; with --json, also the commit, Go's version and the platform", Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return output{data: thisBuild(), note: "tollgate version " + version()}.write(command.OutOrStdout(), g.asJSON)
		},
	}
}
