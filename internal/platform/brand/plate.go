package brand

import (
	"bytes"
	"image"
	"image/color"
	"regexp"
	"slices"
)

const (
	// maxExaminedPixels bounds the memory that a small file of a large picture can take.
	maxExaminedPixels = 4 << 20
	// standsOut is the contrast at which a mark can be made out on a dark page.
	standsOut = 2.5
)

// needsPlate guesses whether a logo would be lost on a dark page. A wide one has lettering, which is mostly dark whatever else it has.
func needsPlate(content []byte, extension string, wide bool) bool {
	if extension == ".svg" && bytes.Contains(content, []byte("prefers-color-scheme")) {
		return false
	}
	colors := pixelsOf
	if extension == ".svg" {
		colors = paintsOf
	}
	return wide || !slices.ContainsFunc(colors(content), func(c rgb) bool { return contrast(c, colorOf(darkSurface)) >= standsOut })
}

func paintsOf(svg []byte) (paints []rgb) {
	for _, found := range regexp.MustCompile(`(?:fill|stroke|stop-color)\s*[=:]\s*["']?#([[:xdigit:]]{6}|[[:xdigit:]]{3})\b`).FindAllSubmatch(svg, -1) {
		digits := found[1]
		if len(digits) == 3 {
			digits = []byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]}
		}
		paints = append(paints, colorOf(string(digits)))
	}
	return paints
}

// pixelsOf samples what is opaque, and nothing of a picture that it cannot read.
func pixelsOf(content []byte) (pixels []rgb) {
	if size, _, err := image.DecodeConfig(bytes.NewReader(content)); err != nil || size.Width*size.Height > maxExaminedPixels {
		return nil
	}
	picture, _, err := image.Decode(bytes.NewReader(content))
	if err != nil {
		return nil
	}
	const side = 16
	bounds := picture.Bounds()
	for i := range side * side {
		at := picture.At(bounds.Min.X+i%side*bounds.Dx()/side, bounds.Min.Y+i/side*bounds.Dy()/side)
		if pixel := color.NRGBAModel.Convert(at).(color.NRGBA); pixel.A > 200 {
			pixels = append(pixels, rgb{pixel.R, pixel.G, pixel.B})
		}
	}
	return pixels
}
