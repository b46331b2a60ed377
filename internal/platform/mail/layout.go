package mail

import (
	"errors"
	htmltemplate "html/template"
	"io"
	texttemplate "text/template"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/words"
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
	text, textErr := sender.Brand.Template("mail/message.txt")
	html, htmlErr := sender.Brand.Template("mail/message.html")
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

// CheckTemplates finds the faults in a seller's mail templates that New would.
func CheckTemplates(face *brand.Brand) error {
	_, err := newLayout(Sender{Brand: face})
	return err
}
