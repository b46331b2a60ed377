package harness

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// AssertGenerated fails unless a page of the manual is the text that the code gives. Under make docs it rewrites the page.
func AssertGenerated(t testing.TB, page, text string) {
	t.Helper()
	path := filepath.Join(Root(), "docs", page)
	text += "\n<!-- Generated from the code: change that, and run make docs. -->\n"
	if os.Getenv("TOLLGATE_TEST_REWRITE") == "1" {
		require.NoError(t, os.WriteFile(path, []byte(text), 0o644)) //nolint:gosec // a page for all to read
	}
	written, err := os.ReadFile(path) //nolint:gosec // our own docs
	require.NoError(t, err)
	assert.Equal(t, text, string(written), "docs/%s is out of date: run make docs", page)
}
