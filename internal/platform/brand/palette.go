package brand

import (
	"cmp"
	"encoding/hex"
	"math"
	"strings"
)

const (
	defaultColor = "#0f766e"
	// readable is WCAG's least contrast for text, with a margin for how browsers round.
	readable = 4.6
	// visible is the contrast below which a button needs an outline to stand out.
	visible = 1.5

	white = "#ffffff"
	black = "#000000"
	// These are the grounds of static/base.css on which coloured text has the least contrast.
	lightSunken = "#f0f1f3"
	darkSurface = "#1a1b1e"
	darkSunken  = "#26282c"
)

// Palette is what one colour becomes in a light or a dark scheme. Each value is #rrggbb.
type Palette struct {
	// Fill is the ground of a button, FillLine its outline and OnFill its text.
	Fill, FillHover, FillLine, OnFill string
	// Text is for links, on any ground of the scheme or on Tint.
	Text, TextHover, Tint string
}

type rgb [3]byte

// colorOf takes a colour that the config has checked, or none.
func colorOf(text string) (color rgb) {
	_, _ = hex.Decode(color[:], []byte(strings.TrimPrefix(cmp.Or(text, defaultColor), "#")))
	return color
}

func (c rgb) String() string { return "#" + hex.EncodeToString(c[:]) }

// lightPalette keeps the seller's own colour on buttons, and darkens it for text as far as it must.
func lightPalette(color rgb) Palette {
	tint := color.toward(colorOf(white), 0.9)
	text := color.readableOn(colorOf(black), tint, colorOf(lightSunken))
	return paletteOf(color, text, text.toward(colorOf(black), 0.2), tint, colorOf(white))
}

// darkPalette lightens a colour that would vanish into the page. A dark grey or black turns nearly white.
func darkPalette(color rgb) Palette {
	surface := colorOf(darkSurface)
	tint := color.toward(surface, 0.82)
	if isGrey := max(color[0], color[1], color[2])-min(color[0], color[1], color[2]) < 40; isGrey && contrast(color, surface) < readable {
		color, tint = color.toward(colorOf(white), 0.9), colorOf(darkSunken)
	}
	text := color.brightened().toward(colorOf(white), 0.25).readableOn(colorOf(white), tint, colorOf(darkSunken))
	if contrast(color, surface) < visible {
		color = text
	}
	return paletteOf(color, text, text.toward(colorOf(white), 0.3), tint, surface)
}

func paletteOf(fill, text, textHover, tint, surface rgb) Palette {
	// Black or white reaches 4.58 on any colour, and hovering moves the ground away from it.
	onFill, away := colorOf(white), colorOf(black)
	if contrast(fill, onFill) < readable && contrast(fill, away) > contrast(fill, onFill) {
		onFill, away = away, onFill
	}
	line := fill
	if contrast(fill, surface) < visible {
		line = text
	}
	return Palette{
		Fill: fill.String(), FillHover: fill.toward(away, 0.15).String(), FillLine: line.String(), OnFill: onFill.String(),
		Text: text.String(), TextHover: textHover.String(), Tint: tint.String(),
	}
}

// readableOn moves a colour toward black or white until it can be read on both grounds.
func (c rgb) readableOn(end, ground, other rgb) rgb {
	for share := 0.0; share < 1; share += 0.02 {
		if moved := c.toward(end, share); min(contrast(moved, ground), contrast(moved, other)) >= readable {
			return moved
		}
	}
	return end
}

// brightened scales a dark colour up, which keeps it vivid where adding white would turn it grey.
func (c rgb) brightened() rgb {
	const bright = 200
	if peak := max(c[0], c[1], c[2]); peak > 0 && peak < bright {
		for i := range c {
			c[i] = byte(float64(c[i]) * bright / float64(peak))
		}
	}
	return c
}

func (c rgb) toward(other rgb, share float64) rgb {
	for i := range c {
		c[i] = byte(math.Round(float64(c[i])*(1-share) + float64(other[i])*share))
	}
	return c
}

// contrast is WCAG 2's ratio, from 1 to 21.
func contrast(a, b rgb) float64 {
	first, second := a.luminance()+0.05, b.luminance()+0.05
	return max(first, second) / min(first, second)
}

func (c rgb) luminance() (sum float64) {
	for i, weight := range [3]float64{0.2126, 0.7152, 0.0722} {
		if value := float64(c[i]) / 255; value <= 0.04045 {
			sum += weight * value / 12.92
		} else {
			sum += weight * math.Pow((value+0.055)/1.055, 2.4)
		}
	}
	return sum
}
