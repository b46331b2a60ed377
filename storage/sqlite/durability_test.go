package sqlite

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// Killing a process cannot show this, as the kernel keeps what was written but not synced.
func TestCommitsAreSynced(t *testing.T) {
	t.Parallel()
	d, err := Open(t.Context(), filepath.Join(t.TempDir(), "db"))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, d.Close()) })
	var level int64
	require.NoError(t, d.writer.do(t.Context(), func(c *conn) (err error) {
		level, err = queryOne[int64](c, "PRAGMA synchronous")
		return err
	}))
	const full = 2
	require.GreaterOrEqual(t, level, int64(full))
}
