package spreadsheet

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzACellIsNoFormulaAndReadsBack(f *testing.F) {
	for _, seed := range []string{"=1+1", "'=1", "a;@b", "a;'-b", " +1", "007", "1e5", "'"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cell := asText(text)
		for part := range strings.SplitSeq(cell, ";") {
			require.NotZero(t, strings.IndexAny(part, "=+-@"), "%q", cell)
		}
		require.Equal(t, text, Unescape(cell))
	})
}
