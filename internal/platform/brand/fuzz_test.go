package brand

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// FuzzImage wants a shape that a page can be laid out with.
func FuzzImage(f *testing.F) {
	for _, seed := range []string{`<svg xmlns="` + svgSpace + `" viewBox="0,0 4 1e1"/>`, `<svg xmlns="a" width="0px" height="NaN"/>`, "GIF89a\x02\x00\x01\x00\x00\x00\x00", "\x89PNG\r\n\x1a\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if _, aspect, err := measure(content); err == nil {
			require.True(t, aspect > 0.01 && aspect < 100, aspect)
		}
	})
}

// FuzzStyleSheet wants a sheet that passes to fail with one more brace, and a refusal to name a line.
func FuzzStyleSheet(f *testing.F) {
	f.Add(`@media print { a { content: "}"; background: url(a{b) } } /* { */`)
	f.Add("a {\n\\} '")
	f.Fuzz(func(t *testing.T, sheet string) {
		err := checkBraces("a.css", sheet)
		if err == nil {
			err = checkBraces("a.css", sheet+" \n}")
		}
		require.ErrorContains(t, err, "a.css:")
	})
}
