package main

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"github.com/tollgate-id/tollgate/internal/platform/config"
)

// usualConfigFile is what init writes. It is never read unasked, as a server would then depend on the folder that it starts in.
const usualConfigFile = "tollgate.yaml"

// configPath is empty if no file is named.
func (g *globalFlags) configPath() string {
	return config.ExpandPath(cmp.Or(g.configFile, os.Getenv(config.FileVariable)))
}

// loadConfig is for the commands that report the config's warnings.
func (g *globalFlags) loadConfig() (*config.Config, error) {
	settings, err := config.Load(g.configPath(), os.Environ())
	if err != nil {
		return nil, err
	}
	if warning := g.unusedConfig(); warning != "" {
		settings.Warnings = append(settings.Warnings, warning)
	}
	return settings, nil
}

// settings is for all others.
func (g *globalFlags) settings(command *cobra.Command) (*config.Config, error) {
	settings, err := config.Load(g.configPath(), os.Environ())
	if err != nil {
		return nil, err
	}
	if warning := g.unusedConfig(); warning != "" {
		remark(command, warning)
	}
	return settings, nil
}

// unusedConfig returns a warning if the current folder has a config other than the one that was read.
func (g *globalFlags) unusedConfig() string {
	used, _ := os.Stat(g.configPath()) // nil without a file, which is the same as no other
	for _, name := range []string{usualConfigFile, "tollgate.yml"} {
		if found, err := os.Stat(name); err == nil && !os.SameFile(found, used) {
			return name + " in this folder is not being used; to use it, pass --config " + name + " or set " + config.FileVariable
		}
	}
	return ""
}
