package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/test/harness"
)

const referenceHead = "# Commands\n\n" +
	"Every command takes `--config FILE` and `--json`, and `--help` explains each flag. One that fails exits with 1.\n" +
	"[Administration](administration.md#which-store) says how commands find the store. Those marked *reads* never make one, nor does `--dry-run`.\n"

func TestTheReferenceIsGenerated(t *testing.T) {
	t.Parallel()
	const header = "| Command | Does | Flags |\n|---|---|---|\n"
	var single, groups strings.Builder
	for _, command := range newRootCommand().Commands() {
		if !command.HasSubCommands() {
			single.WriteString(referenceRow(command))
			continue
		}
		fmt.Fprintf(&groups, "\n## %s\n\n%s.\n\n%s", command.Name(), command.Short, header)
		for _, child := range command.Commands() {
			require.False(t, child.HasSubCommands(), "the page has two levels")
			groups.WriteString(referenceRow(child))
		}
	}
	harness.AssertGenerated(t, "commands.md", referenceHead+"\n"+header+single.String()+groups.String())
}

func referenceRow(command *cobra.Command) string {
	var flags []string
	for _, set := range []*pflag.FlagSet{command.LocalFlags(), command.InheritedFlags()} {
		set.VisitAll(func(flag *pflag.Flag) {
			if value, _ := pflag.UnquoteUsage(flag); command.Root().PersistentFlags().Lookup(flag.Name) == nil {
				flags = append(flags, "`"+strings.TrimSpace("--"+flag.Name+" "+strings.ToUpper(value))+"`")
			}
		})
	}
	does := command.Short
	if readsOnly(command) {
		does += " (*reads*)"
	}
	use := strings.TrimPrefix(command.Parent().CommandPath()+" "+command.Use, "tollgate ")
	return fmt.Sprintf("| `%s` | %s | %s |\n", strings.ReplaceAll(use, "|", `\|`), does, strings.Join(flags, " "))
}

func TestTheManualNamesOnlyCommandsAndFlagsThatExist(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob(filepath.Join(harness.Root(), "docs", "*.md"))
	require.NoError(t, err)
	checked := 0
	for _, page := range append(pages, filepath.Join(harness.Root(), "README.md")) {
		text, err := os.ReadFile(page) //nolint:gosec // our own docs
		require.NoError(t, err)
		for _, call := range regexp.MustCompile("(?m)(?:^|`|\\./|\\$\\(|\\| )tollgate ([a-z][^`|#>)\n]*)").FindAllStringSubmatch(string(text), -1) {
			checked++
			place := filepath.Base(page) + ": tollgate " + call[1]
			command, rest, err := newRootCommand().Find(strings.Fields(call[1]))
			if !assert.NoError(t, err, place) {
				continue
			}
			assert.False(t, command.HasSubCommands() && len(rest) > 0, "%s names no command", place)
			for _, word := range slices.DeleteFunc(rest, func(word string) bool { return !strings.HasPrefix(word, "--") || word == "--help" }) {
				name, _, _ := strings.Cut(word[2:], "=")
				assert.NotNil(t, command.Flag(name), "%s has no flag %s", place, word)
			}
		}
	}
	assert.Greater(t, checked, 30)
}
