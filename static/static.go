// Package static embeds the style sheets, images and scripts.
package static

import (
	"embed"
	"io/fs"
)

//go:embed *.css *.js *.svg
var files embed.FS

// Files returns the static files.
func Files() fs.FS { return files }
