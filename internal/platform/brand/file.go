package brand

import (
	"crypto/sha256"
	"encoding/hex"
	"net/url"
)

// File is a static file, built in or the seller's.
type File struct {
	Name    string
	Content []byte
	// Version changes with the content.
	Version string
}

// NewFile works out the version.
func NewFile(name string, content []byte) File {
	digest := sha256.Sum256(content)
	return File{Name: name, Content: content, Version: hex.EncodeToString(digest[:6])}
}

// Path is where the file is served, from the issuer.
func (f File) Path() string { return "/static/" + url.PathEscape(f.Name) + "?v=" + f.Version }

// Files returns the static files that add to the built-in ones, or replace them, by name.
func (b *Brand) Files() map[string]File { return b.files }

func (b *Brand) addFile(name string, content []byte) { b.files[name] = NewFile(name, content) }
