package brand

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tollgate-id/tollgate/internal/platform/spelling"
	"github.com/tollgate-id/tollgate/templates"
)

const (
	maxOverrides = 500
	maxDepth     = 3
)

// Template is the source of a template.
type Template struct {
	// Name is its path within the folder, such as pages/login.html. File is where it was read, for errors.
	Name, File, Text string
}

// Template returns the seller's template of a name, such as mail/message.html, or else the built-in one.
func (b *Brand) Template(name string) (Template, error) {
	if override, ok := b.templates[name]; ok {
		return override, nil
	}
	text, err := fs.ReadFile(templates.Files(), name)
	return Template{Name: name, File: name, Text: string(text)}, err
}

// Overrides returns the seller's templates in a folder, by name.
func (b *Brand) Overrides(folder string) []Template {
	var found []Template
	for _, name := range slices.Sorted(maps.Keys(b.templates)) {
		if strings.HasPrefix(name, folder+"/") {
			found = append(found, b.templates[name])
		}
	}
	return found
}

func (b *Brand) readOverrides(root string) error {
	if root == "" {
		return nil
	}
	if err := b.readFolder(root, ""); err != nil {
		return fmt.Errorf("branding.templates_dir: %w", err)
	}
	return nil
}

// readFolder follows links, and passes over hidden files, as a volume of Kubernetes is made of both.
func (b *Brand) readFolder(folder, prefix string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		file, name := filepath.Join(folder, entry.Name()), path.Join(prefix, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") || strings.HasSuffix(name, "~") || path.Ext(name) == ".md" {
			continue
		}
		info, err := os.Stat(file)
		switch {
		case err != nil:
		case len(b.files)+len(b.templates) == maxOverrides:
			err = fmt.Errorf("it has more than %d files", maxOverrides)
		case info.IsDir() && strings.Count(name, "/") < maxDepth:
			err = b.readFolder(file, name)
		default:
			err = b.readOverride(file, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *Brand) readOverride(file, name string) error {
	if path.Dir(name) == "static" {
		content, err := readFile(file)
		b.addFile(path.Base(name), content)
		return err
	}
	if isLayout := path.Dir(name) == "layouts" && path.Ext(name) == ".html"; !isLayout {
		if err := requireBuiltIn(name); err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	text, err := readText(file)
	b.templates[name] = Template{Name: name, File: file, Text: string(text)}
	return err
}

// requireBuiltIn refuses a file that would never be shown.
func requireBuiltIn(name string) error {
	var known []string
	err := fs.WalkDir(templates.Files(), ".", func(own string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && slices.Contains([]string{".html", ".txt"}, path.Ext(own)) {
			known = append(known, own)
		}
		return err
	})
	if err != nil || slices.Contains(known, name) {
		return err
	}
	near := spelling.Nearest(name, known)
	if i := slices.IndexFunc(known, func(own string) bool { return path.Base(own) == path.Base(name) }); i >= 0 {
		near = known[i]
	}
	if near != "" {
		return fmt.Errorf("it replaces no built-in template; did you mean %s?", near)
	}
	return errors.New("it replaces no built-in template; the folder takes pages/…, layouts/*.html, mail/message.html, mail/message.txt and static/*")
}
