package brand

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"math"
	"net/http"
	"strconv"
	"strings"
	"unicode"

	"github.com/tollgate-id/tollgate/internal/platform/config"
)

const (
	logoHeight   = 32
	maxLogoWidth = 240
	wideAspect   = 2
	svgSpace     = "http://www.w3.org/2000/svg"
)

// Image is a logo or an icon.
type Image struct {
	// File is its name among the static files.
	File string
	// Width and Height are those at which to show it.
	Width, Height int
	// Own is set for the seller's file. Wide is set for one that is taken to spell the name.
	Own, Wide bool
	// NeedsPlate is set for a file that was drawn for a light ground, as far as can be told.
	NeedsPlate bool
}

// readImages falls back on the name's initial, and for the icon first on a logo that is square.
func (b *Brand) readImages(settings config.Branding) (err error) {
	b.Logo = Image{File: "logo.svg", Width: logoHeight, Height: logoHeight}
	if _, replaced := b.files[b.Logo.File]; !replaced && b.Name != config.TrialName {
		b.addFile(b.Logo.File, monogram(b.Name, b.Light))
	}
	b.Favicon = b.Logo
	if settings.LogoFile != "" {
		if b.Logo, err = b.readImage("brand-logo", settings.LogoFile); err != nil {
			return fmt.Errorf("branding.logo_file: %w", err)
		}
		if !b.Logo.Wide {
			b.Favicon = b.Logo
		}
	}
	if settings.FaviconFile != "" {
		if b.Favicon, err = b.readImage("brand-icon", settings.FaviconFile); err != nil {
			return fmt.Errorf("branding.favicon_file: %w", err)
		}
	}
	return nil
}

func (b *Brand) readImage(name, path string) (Image, error) {
	content, err := readFile(path)
	if err != nil {
		return Image{}, err
	}
	extension, aspect, err := measure(content)
	if err != nil {
		return Image{}, fmt.Errorf("%s is not an SVG, PNG, JPEG, GIF or ICO image: %w", path, err)
	}
	width := min(logoHeight*aspect, maxLogoWidth)
	b.addFile(name+extension, content)
	return Image{
		File: name + extension, Width: int(math.Ceil(width)), Height: int(math.Ceil(width / aspect)),
		Own: true, Wide: aspect >= wideAspect, NeedsPlate: needsPlate(content, extension, aspect >= wideAspect),
	}, nil
}

// measure goes by the content, whatever the file is called. aspect is the width over the height.
func measure(content []byte) (extension string, aspect float64, err error) {
	var decode func(io.Reader) (image.Config, error)
	switch http.DetectContentType(content) {
	case "image/png":
		extension, decode = ".png", png.DecodeConfig
	case "image/jpeg":
		extension, decode = ".jpg", jpeg.DecodeConfig
	case "image/gif":
		extension, decode = ".gif", gif.DecodeConfig
	case "image/x-icon":
		return ".ico", 1, nil
	default:
		aspect, err = measureSVG(content)
		return ".svg", aspect, err
	}
	size, err := decode(bytes.NewReader(content))
	return extension, aspectOf(float64(size.Width), float64(size.Height)), err
}

func measureSVG(content []byte) (float64, error) {
	var root struct {
		XMLName xml.Name
		ViewBox string `xml:"viewBox,attr"`
		Width   string `xml:"width,attr"`
		Height  string `xml:"height,attr"`
	}
	decoder := xml.NewDecoder(bytes.NewReader(content))
	// Drawing programs declare entities and encodings of their own, which leave the sizes readable.
	decoder.Strict, decoder.CharsetReader = false, func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) || (err == nil && root.XMLName.Local != "svg") {
		return 0, errors.New("it starts like none of them")
	} else if err != nil {
		return 0, err
	}
	if root.XMLName.Space == "" {
		return 0, fmt.Errorf("a browser shows an SVG file only if its svg element has xmlns=%q", svgSpace)
	}
	if box := strings.Fields(strings.ReplaceAll(root.ViewBox, ",", " ")); len(box) == 4 {
		root.Width, root.Height = box[2], box[3]
	}
	length := func(text string) float64 {
		number, _ := strconv.ParseFloat(strings.TrimRightFunc(text, unicode.IsLetter), 64) // a size that is not given counts as square
		return number
	}
	return aspectOf(length(root.Width), length(root.Height)), nil
}

func aspectOf(width, height float64) float64 {
	if aspect := width / height; aspect > 0.01 && aspect < 100 {
		return aspect
	}
	return 1
}

func monogram(name string, colors Palette) []byte {
	initial := ""
	if at := strings.IndexFunc(name, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }); at >= 0 {
		initial = strings.ToUpper(string([]rune(name[at:])[0]))
	}
	return fmt.Appendf(nil, `<svg xmlns=%q viewBox="0 0 32 32"><rect x=".5" y=".5" width="31" height="31" rx="8" fill=%q stroke=%q/>`+
		`<text x="16" y="22.5" fill=%q font-family="system-ui,sans-serif" font-size="18" font-weight="700" text-anchor="middle">%s</text></svg>`,
		svgSpace, colors.Fill, colors.FillLine, colors.OnFill, html.EscapeString(cmp.Or(initial, "•")))
}
