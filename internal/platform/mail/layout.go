package mail

import (
	"errors"
	"fmt"
	htmltemplate "html/template"
	"io"
	"io/fs"
	texttemplate "text/template"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/templates"
)

// layout is the two templates that every mail is poured into.
type layout struct {
	text *texttemplate.Template
	html *htmltemplate.Template
}

// content is what the templates get. Its fields are promised to sellers.
type content struct {
	Message
	Site  string
	Brand *brand.Brand
	// LogoURL is empty unless the seller has a logo.
	LogoURL string
	// Words is the mail's language, whose T gives a message.
	Words *words.Language
}

func contentOf(message Message, sender Sender, language *words.Language) content {
	face := sender.Brand
	c := content{Message: message, Site: face.Name, Brand: face, Words: language}
	if face.Logo.Own {
		c.LogoURL = sender.Issuer + face.Files()[face.Logo.File].Path()
	}
	return c
}

// newLayout tries the templates on a mail with every part and on one with none, so that a seller's slip stops the start and not a mail.
func newLayout(sender Sender) (l layout, err error) {
	text, textErr := sourceOf(sender.Brand, "mail/message.txt")
	html, htmlErr := sourceOf(sender.Brand, "mail/message.html")
	if err := errors.Join(textErr, htmlErr); err != nil {
		return l, err
	}
	l.text, textErr = texttemplate.New(text.File).Parse(text.Text)
	l.html, htmlErr = htmltemplate.New(html.File).Parse(html.Text)
	if err := errors.Join(textErr, htmlErr); err != nil {
		return l, err
	}
	link := &Link{Lead: "lead", Text: "text", URL: sender.Issuer}
	for _, sample := range []Message{{}, {Subject: "subject", Paragraphs: []string{"paragraph"}, Action: link, Decline: link}} {
		trial := contentOf(sample, sender, words.Source())
		if err := errors.Join(l.text.Execute(io.Discard, trial), l.html.Execute(io.Discard, trial)); err != nil {
			return l, err
		}
	}
	return l, nil
}

func sourceOf(face *brand.Brand, name string) (brand.Override, error) {
	if override, ok := face.Override(name); ok {
		return override, nil
	}
	text, err := fs.ReadFile(templates.Files(), name)
	if err != nil {
		return brand.Override{}, fmt.Errorf("read the built-in template: %w", err)
	}
	return brand.Override{Name: name, File: name, Text: string(text)}, nil
}
