package web

import (
	"bytes"
	"fmt"
	"html/template"
	"io/fs"
	"strings"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
	"github.com/tollgate-id/tollgate/templates"
)

// renderer joins each page with the shared layouts when it is first shown,
// which keeps start-up quick and idle memory small.
type renderer struct {
	pages map[string]func() (*page, error)
}

// page is shown to one reader at a time, in whose language its functions then speak. A copy for each language would take six times the memory.
type page struct {
	mutex    sync.Mutex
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

func newRenderer(site Site, files assets, languages *words.Catalogue, providers []ProviderLink) (*renderer, error) {
	shared, err := template.New("").Option("missingkey=error").Funcs(new(page).functions()).Funcs(template.FuncMap{
		"site":      func() string { return site.Name },
		"path":      site.Path,
		"withNext":  WithNext,
		"providers": func() []ProviderLink { return providers },
		"asset": func(name string) (string, error) {
			path, err := files.path(name)
			return site.Path(path), err
		},
		"isTeam":    storage.IsTeamID,
		"languages": languages.Languages,
	}).ParseFS(templates.Files(), "layouts/*.html")
	if err != nil {
		return nil, fmt.Errorf("parse layouts: %w", err)
	}
	r := &renderer{pages: map[string]func() (*page, error){}}
	err = fs.WalkDir(templates.Files(), "pages", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name := strings.TrimSuffix(strings.TrimPrefix(path, "pages/"), ".html")
		r.pages[name] = sync.OnceValues(func() (*page, error) { return parsePage(shared, path) })
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("list pages: %w", err)
	}
	return r, nil
}

func parsePage(shared *template.Template, path string) (*page, error) {
	source, err := fs.ReadFile(templates.Files(), path)
	if err != nil {
		return nil, err
	}
	layouts, err := shared.Clone()
	if err != nil {
		return nil, err
	}
	parsed := &page{}
	parsed.template, err = layouts.Funcs(parsed.functions()).New(path).Parse(string(source))
	return parsed, err
}

func (r *renderer) render(name string, language *words.Language, data any) ([]byte, error) {
	parse, ok := r.pages[name]
	if !ok {
		return nil, fmt.Errorf("no page is named %q", name)
	}
	shown, err := parse()
	if err != nil {
		return nil, fmt.Errorf("parse page %s: %w", name, err)
	}
	shown.mutex.Lock()
	defer shown.mutex.Unlock()
	shown.language = language
	var html bytes.Buffer
	if err := shown.template.Execute(&html, data); err != nil {
		return nil, fmt.Errorf("render page %s: %w", name, err)
	}
	return html.Bytes(), nil
}
