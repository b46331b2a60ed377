package web

import (
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"reflect"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/numerals"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/templates"
)

// renderer joins each page with the shared layouts when it is first shown,
// which keeps start-up quick and idle memory small.
type renderer struct {
	pages map[string]*pageCopies
}

// page is shown to one reader at a time, in whose language its functions then speak.
type page struct {
	template *template.Template
	language *words.Language
}

// functions are those that depend on the language. Words are t for a message, and say for a words.Text.
func (p *page) functions() template.FuncMap {
	element := func(tag string) any { return func(value any) template.HTML { return p.language.Element(tag, value) } }
	return template.FuncMap{
		"language": func() *words.Language { return p.language },
		"t":        func(source string, values ...any) (template.HTML, error) { return p.language.HTML(source, values...) },
		"say":      func(text words.Text) string { return p.language.Say(text) },
		"bdi":      element("bdi"),
		"strong":   element("strong"),
		"grouped":  func(count int64) string { return p.language.Format(count) },
		"date":     func(t time.Time) string { return p.language.Say(words.Date(t)) },
		"dateTime": func(t time.Time) string { return p.language.Say(words.DateTime(t)) },
	}
}

// siteFunctions are those that are the same for every reader.
func siteFunctions(site Site, files assets, languages *words.Catalogue, providers []ProviderLink) template.FuncMap {
	return template.FuncMap{
		"site":      func() string { return site.Name },
		"brand":     func() *brand.Brand { return site.Brand },
		"path":      site.Path,
		"withNext":  WithNext,
		"providers": func() []ProviderLink { return providers },
		"asset": func(name string) (string, error) {
			path, err := files.path(name)
			return site.Path(path), err
		},
		"isTeam":    storage.IsTeamID,
		"languages": languages.Languages,
		"confirm":   newConfirmation,
		// For the console, which is in English.
		"counted": func(count any, noun string) string { return numerals.Counted(reflect.ValueOf(count).Int(), noun) },
	}
}

// newRenderer refuses a seller's template that would fail.
func newRenderer(site Site, files assets, languages *words.Catalogue, providers []ProviderLink) (*renderer, error) {
	functions := siteFunctions(site, files, languages, providers)
	maps.Copy(functions, new(page).functions())
	shared, err := template.New("").Option("missingkey=error").Funcs(functions).ParseFS(templates.Files(), "layouts/*.html")
	if err != nil {
		return nil, fmt.Errorf("parse layouts: %w", err)
	}
	for _, layout := range site.Brand.Overrides("layouts") {
		if err == nil {
			_, err = shared.New(layout.File).Parse(layout.Text)
		}
	}
	if err == nil {
		err = overrideChecker{layouts: shared, functions: functions, files: files}.check(site.Brand)
	}
	if err != nil {
		return nil, fmt.Errorf("branding.templates_dir: %w", err)
	}
	r := &renderer{pages: map[string]*pageCopies{}}
	err = fs.WalkDir(templates.Files(), "pages", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		r.pages[strings.TrimSuffix(strings.TrimPrefix(path, "pages/"), ".html")] = newPageCopies(func() (*page, error) {
			source, err := site.Brand.Template(path)
			if err != nil {
				return nil, err
			}
			return parsePage(shared, source)
		})
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("list pages: %w", err)
	}
	return r, nil
}

// CheckTemplates finds the faults in a seller's pages and layouts that NewPages would.
func CheckTemplates(face *brand.Brand) error {
	files, err := loadAssets(face)
	if err == nil {
		_, err = newRenderer(Site{Name: face.Name, Brand: face}, files, &words.Catalogue{}, nil)
	}
	return err
}

func parsePage(shared *template.Template, source brand.Template) (*page, error) {
	layouts, err := shared.Clone()
	if err != nil {
		return nil, err
	}
	parsed := &page{}
	parsed.template, err = layouts.Funcs(parsed.functions()).New(source.File).Parse(source.Text)
	return parsed, err
}

func (r *renderer) render(name string, language *words.Language, data any) ([]byte, error) {
	copies, ok := r.pages[name]
	if !ok {
		return nil, fmt.Errorf("no page is named %q", name)
	}
	html, err := copies.render(language, data)
	if err != nil {
		return nil, fmt.Errorf("render page %s: %w", name, err)
	}
	return html, nil
}
