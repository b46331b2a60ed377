package brand

import (
	"io/fs"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tollgate-id/tollgate/static"
)

// groundsOf returns the light and the dark value of each of base.css's variables.
func groundsOf(t *testing.T, names ...string) (light, dark []string) {
	sheet, err := fs.ReadFile(static.Files(), "base.css")
	require.NoError(t, err)
	for _, name := range names {
		found := regexp.MustCompile(`--`+name+`: (#\w+);`).FindAllStringSubmatch(string(sheet), -1)
		require.Len(t, found, 2, name)
		light, dark = append(light, found[0][1]), append(dark, found[1][1])
	}
	return light, dark
}

func TestTextIsReadableWithEveryColour(t *testing.T) {
	t.Parallel()
	const leastForText = 4.5
	assert.InDelta(t, 4.48, contrast(colorOf("#777777"), colorOf(white)), 0.005, "WCAG's best-known near miss")
	light, dark := groundsOf(t, "page", "surface", "sunken")
	for i := range 16 * 16 * 16 {
		color := rgb{byte(i >> 8 * 17), byte(i >> 4 & 15 * 17), byte(i & 15 * 17)}
		require.Equal(t, color.String(), lightPalette(color).Fill, "a light page keeps the very colour")
		for _, scheme := range []struct {
			Palette
			grounds []string
		}{{lightPalette(color), light}, {darkPalette(color), dark}} {
			pairs := [][2]string{{scheme.OnFill, scheme.Fill}, {scheme.OnFill, scheme.FillHover}}
			for _, ground := range append([]string{scheme.Tint}, scheme.grounds...) {
				pairs = append(pairs, [2]string{scheme.Text, ground}, [2]string{scheme.TextHover, ground})
			}
			for _, pair := range pairs {
				require.GreaterOrEqual(t, contrast(colorOf(pair[0]), colorOf(pair[1])), leastForText, "%s gives %s on %s", color, pair[0], pair[1])
			}
			require.GreaterOrEqual(t, contrast(colorOf(scheme.FillLine), colorOf(scheme.grounds[1])), visible, "%s gives a button that vanishes", color)
		}
	}
}
