package brand

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tollgate-id/tollgate/internal/platform/config"
)

func (b *Brand) readStyles(settings config.Branding) error {
	color := colorOf(settings.Color)
	b.addFile("colors.css", fmt.Appendf(nil, ":root { %s }\n@media (prefers-color-scheme: dark) { :root { %s } }\n", b.Light.variables(), darkPalette(color).variables()))
	if settings.CSSFile == "" {
		b.addFile("custom.css", nil) // which a copy of the layout names
		return nil
	}
	own, err := readText(settings.CSSFile)
	if err == nil {
		err = checkBraces(settings.CSSFile, string(own))
	}
	if err != nil {
		return fmt.Errorf("branding.css_file: %w", err)
	}
	if remote := regexp.MustCompile(`(?i)(url\(|@import)\s*["']?(https?:)?//`).FindIndex(own); remote != nil {
		b.warnings = append(b.warnings, fmt.Sprintf("%s:%d loads a file by its full address, and pages load none from another site; put it in the folder static of branding.templates_dir",
			settings.CSSFile, lineAt(string(own), remote[0])))
	}
	b.addFile("custom.css", own)
	b.HasCSS = true
	return nil
}

// checkBraces finds the slips after which a browser would drop the rest of a sheet without a word.
func checkBraces(file, sheet string) error {
	// A comment, a bare URL, a string, an escape, the start of a comment that has no end, or a brace.
	tokens := regexp.MustCompile(`(?s)/\*.*?\*/|url\([^"')]*\)|"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'|\\.|/\*|[{}]`)
	var open []int
	for _, span := range tokens.FindAllStringIndex(sheet, -1) {
		switch token := sheet[span[0]:span[1]]; {
		case token == "/*":
			return fmt.Errorf("%s:%d: this comment has no end", file, lineAt(sheet, span[0]))
		case token == "{":
			open = append(open, span[0])
		case token == "}" && len(open) == 0:
			return fmt.Errorf("%s:%d: this } closes nothing", file, lineAt(sheet, span[0]))
		case token == "}":
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		return fmt.Errorf("%s:%d: this { is never closed", file, lineAt(sheet, open[len(open)-1]))
	}
	return nil
}

func (p Palette) variables() string {
	return strings.Join([]string{
		"--brand: " + p.Fill, "--brand-hover: " + p.FillHover, "--brand-line: " + p.FillLine, "--on-brand: " + p.OnFill,
		"--accent: " + p.Text, "--accent-hover: " + p.TextHover, "--accent-tint: " + p.Tint + ";",
	}, "; ")
}
