// Package brand is the seller's face: what the settings under branding become on pages and in mails.
package brand

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/tollgate-id/tollgate/internal/platform/config"
)

// maxFileBytes bounds each of the seller's files, which stay in memory.
const maxFileBytes = 2 << 20

// Brand is read once, at the start. Templates find it under the function brand, so its exported fields are promised to sellers.
type Brand struct {
	Name, HomeURL, TermsURL, PrivacyURL, SupportEmail string
	Logo, Favicon                                     Image
	// HasCSS is set if the seller has a style sheet, which is served as custom.css.
	HasCSS bool
	// Light is the colours on a light ground, which are also those of mails.
	Light Palette

	files     map[string]File
	templates map[string]Template
	warnings  []string
}

// Load reads and checks the files that the settings name.
func Load(name string, settings config.Branding) (*Brand, error) {
	b := &Brand{
		Name: name, HomeURL: settings.HomeURL, TermsURL: settings.TermsURL, PrivacyURL: settings.PrivacyURL, SupportEmail: settings.SupportEmail,
		Light: lightPalette(colorOf(settings.Color)), files: map[string]File{}, templates: map[string]Template{},
	}
	if err := errors.Join(b.readOverrides(settings.TemplatesDir), b.readImages(settings), b.readStyles(settings)); err != nil {
		return nil, err
	}
	return b, nil
}

// Warnings name what is valid, but will not show as it was meant.
func (b *Brand) Warnings() []string { return b.warnings }

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path) //nolint:gosec // the operator names the file
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err == nil && len(content) > maxFileBytes {
		err = fmt.Errorf("%s is larger than %d MiB", path, maxFileBytes>>20)
	}
	return content, err
}

func readText(path string) ([]byte, error) {
	content, err := readFile(path)
	if err != nil {
		return nil, err
	}
	text := strings.TrimPrefix(string(content), "\uFEFF")
	for at, r := range text {
		if r == 0 || (r == utf8.RuneError && !strings.HasPrefix(text[at:], "\uFFFD")) {
			return nil, fmt.Errorf("%s:%d: this is not UTF-8 text; save the file as UTF-8", path, lineAt(text, at))
		}
	}
	return []byte(text), nil
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }
