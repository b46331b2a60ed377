// Package templates embeds the pages, and the layouts and fragments that they share.
package templates

import (
	"embed"
	"io/fs"
)

//go:embed */*
var files embed.FS

// Files returns the templates.
func Files() fs.FS { return files }
