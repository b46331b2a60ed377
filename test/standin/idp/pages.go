package idp

import (
	_ "embed"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"sync"
)

//go:embed pages.html
var pagesSource string

var pages = template.Must(template.New("").Parse(pagesSource))

// Choice is an account on the chooser. Label is its button's text.
type Choice struct{ Subject, Label, Note string }

// Person is someone who has an account at a stand-in.
type Person interface{ Choice() Choice }

// People is a stand-in's accounts. The zero value is empty.
type People[P Person] struct {
	mu  sync.Mutex
	all []P
}

// Add adds a person, or replaces the one with the same subject.
func (p *People[P]) Add(person P) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.all = append(slices.DeleteFunc(p.all, func(old P) bool { return old.Choice().Subject == person.Choice().Subject }), person)
}

// Find returns the person with a subject.
func (p *People[P]) Find(subject string) (person P, found bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	at := slices.IndexFunc(p.all, func(person P) bool { return person.Choice().Subject == subject })
	if at < 0 {
		return person, false
	}
	return p.all[at], true
}

// ShowChooser answers with a page that posts to its own URL: the field "account" holds a subject, or is missing after Cancel.
func (p *People[P]) ShowChooser(w http.ResponseWriter, provider string) {
	page := struct {
		Provider string
		Choices  []Choice
	}{Provider: provider}
	p.mu.Lock()
	for _, person := range p.all {
		page.Choices = append(page.Choices, person.Choice())
	}
	p.mu.Unlock()
	show(w, "chooser", page)
}

// PostTo answers with a page that posts fields to another site, by script or with its button Continue.
func PostTo(w http.ResponseWriter, action string, fields url.Values) {
	show(w, "post", struct {
		Action string
		Fields url.Values
	}{action, fields})
}

func show(w http.ResponseWriter, name string, data any) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_ = pages.ExecuteTemplate(w, name, data) // the browser may have gone
}
