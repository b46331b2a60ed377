package words

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

const maxFileBytes = 2 << 20

// addFolder lays a seller's files over the shipped languages.
func (c *Catalogue) addFolder(folder string) error {
	found, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	english, err := Messages()
	if err != nil {
		return err
	}
	var added []*Language
	for _, item := range found {
		if strings.HasPrefix(item.Name(), ".") { // such as the links of a mounted ConfigMap
			continue
		}
		path := filepath.Join(folder, item.Name())
		own, err := readLanguage(path, english)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(added, func(other *Language) bool { return other.tag == own.tag }) {
			return fmt.Errorf("%s: another file is for %s too", path, own.tag)
		}
		added = append(added, own)
		if at := c.indexOf(own.tag); at >= 0 {
			own.Name = cmp.Or(own.Name, c.languages[at].Name)
			own.fallback, c.languages[at] = c.languages[at], own
		} else {
			own.Name = cmp.Or(own.Name, own.Tag())
			c.languages = append(c.languages, own)
		}
	}
	for _, offered := range c.languages[1:] {
		if offered.fallback == nil {
			offered.fallback = c.parentOf(offered.tag)
		}
	}
	return nil
}

func (c *Catalogue) indexOf(tag language.Tag) int {
	return slices.IndexFunc(c.languages, func(offered *Language) bool { return offered.tag == tag })
}

// parentOf returns pt for pt-PT, and English for a language that is no variety of another on offer.
func (c *Catalogue) parentOf(tag language.Tag) *Language {
	for tag = tag.Parent(); !tag.IsRoot(); tag = tag.Parent() {
		if at := c.indexOf(tag); at >= 0 {
			return c.languages[at]
		}
	}
	return c.languages[0]
}

func readLanguage(path string, english map[string]Message) (*Language, error) {
	extension := filepath.Ext(path)
	tag, err := language.Parse(strings.TrimSuffix(filepath.Base(path), extension))
	if err != nil || tag.IsRoot() || (extension != ".yaml" && extension != ".yml") {
		return nil, fmt.Errorf("%s: a file here is named for its language, like nl.yaml or pt-PT.yaml", path)
	}
	if info, err := os.Stat(path); err == nil && info.Size() > maxFileBytes {
		return nil, fmt.Errorf("%s: the file is larger than 2 MiB", path)
	}
	content, err := os.ReadFile(path) //nolint:gosec // the operator has named the folder
	if err != nil {
		return nil, err
	}
	read, err := readFile(path, content)
	if err = cmp.Or(err, read.check(english)); err != nil {
		return nil, err
	}
	localizer, err := read.localizer(tag)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &Language{Name: read.name, tag: tag, messages: func() *i18n.Localizer { return localizer }}, nil
}
