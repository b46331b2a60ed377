package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/tollgate-id/tollgate/"

// linked returns the packages of this module that go into a program.
func linked(t *testing.T, program string) []string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "go", "list", "-deps", module+program).Output() //nolint:gosec // fixed arguments
	require.NoError(t, err)
	var ours []string
	for _, path := range strings.Fields(string(output)) {
		if name, found := strings.CutPrefix(path, module); found {
			ours = append(ours, name)
		}
	}
	return ours
}

func TestProductHasNoStandIns(t *testing.T) {
	require.Contains(t, linked(t, "test/demo"), "test/standin/stripe", "the listing shows a stand-in where there is one")
	for _, name := range linked(t, "cmd/tollgate") {
		assert.NotRegexp(t, `^(test|examples)/`, name)
	}
}

func TestExamplesImportNothingOfOurs(t *testing.T) {
	assert.ElementsMatch(t, []string{"examples/dashboard", "examples/speech-api"}, linked(t, "examples/..."))
}
