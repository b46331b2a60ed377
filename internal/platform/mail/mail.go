// Package mail queues messages and delivers them, over SMTP or into a folder.
package mail

import (
	"context"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/url"
	"strings"
	"time"
	"unicode"

	gomail "github.com/wneessen/go-mail"
	"golang.org/x/net/idna"

	"github.com/tollgate-id/tollgate/internal/platform/brand"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/internal/platform/request"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// JobKind is the queue's name for mails.
const JobKind = "mail"

// Message is one mail. All its text is plain, and is escaped for the HTML part.
// It is worded before it is queued, so a node of any release can send it.
type Message struct {
	To string `json:"to"`
	// Language is the tag of the language that it is in, or empty for English.
	Language   string   `json:"language,omitempty"`
	Subject    string   `json:"subject"`
	Paragraphs []string `json:"paragraphs"`
	// Action is shown as a button. Decline follows it in small print, for "this was not me".
	Action  *Link `json:"action,omitempty"`
	Decline *Link `json:"decline,omitempty"`
}

// Link is an absolute URL of ours with its words.
type Link struct {
	// Lead is a sentence before the link, if any.
	Lead string `json:"lead,omitempty"`
	Text string `json:"text"`
	URL  string `json:"url"`
}

// Transport hands a finished mail on.
type Transport interface {
	Deliver(ctx context.Context, id string, mail *gomail.Msg) error
}

// Sender says whom mails are from.
type Sender struct {
	// From is a checked address, or empty for no-reply at the issuer's host.
	From string
	// Issuer is the service's URL, without a final slash.
	Issuer string
	Brand  *brand.Brand
}

// Mailer sends mail without making a request wait for the mail server.
type Mailer struct {
	Languages *words.Catalogue

	sender    Sender
	host      string
	transport Transport
	topic     queue.Topic[envelope]
	layout    layout
	now       func() time.Time
}

// envelope fixes the ID and date, so that a retried mail is recognisably the same one.
type envelope struct {
	Message
	ID   string    `json:"id"`
	Date time.Time `json:"date"`
}

// New declares the mail topic on jobs.
func New(jobs *queue.Queue, transport Transport, sender Sender, languages *words.Catalogue, now func() time.Time) (*Mailer, error) {
	issuer, urlErr := url.Parse(sender.Issuer)
	layout, layoutErr := newLayout(sender)
	if err := errors.Join(urlErr, layoutErr); err != nil {
		return nil, fmt.Errorf("prepare mail templates: %w", err)
	}
	mailer := &Mailer{Languages: languages, sender: sender, host: config.ASCIIHost(issuer.Hostname()), transport: transport, layout: layout, now: now}
	mailer.topic = queue.NewTopic(jobs, JobKind, mailer.deliver, queue.AttemptFor(openingTimeout+sendingTimeout+partingTimeout))
	return mailer, nil
}

// Send returns once the mail is safely queued. A message to nobody is dropped.
func (m *Mailer) Send(ctx context.Context, message Message) error {
	return m.SendOnce(ctx, storage.NewID(), message)
}

// SendOnce is Send for a mail that may be handed in twice. If it also goes out twice, it has the same Message-ID.
func (m *Mailer) SendOnce(ctx context.Context, id string, message Message) error {
	if message.To == "" {
		return nil
	}
	return m.topic.Schedule(ctx, id, 0, envelope{Message: message, ID: id, Date: m.now()})
}

// LanguageOf returns the language of a notice to a user. Their setting comes first, so that an intruder's request
// cannot make a warning unreadable. Without one, the request counts if it is their own.
func (m *Mailer) LanguageOf(ctx context.Context, user *storage.User) *words.Language {
	if user.Locale == "" && request.From(ctx).UserID == user.ID {
		return m.Languages.For(ctx, "")
	}
	return m.Languages.Choose(user.Locale)
}

// Write returns a mail in a language.
func Write(in *words.Language, to string, subject words.Text, paragraphs ...words.Text) Message {
	return Message{To: to, Language: in.Tag(), Subject: in.Say(subject), Paragraphs: in.SayEach(paragraphs)}
}

// Warning is the mail that tells a user of a change to their account's security.
func (m *Mailer) Warning(ctx context.Context, user *storage.User, subject words.Text, paragraphs ...words.Text) Message {
	in := m.LanguageOf(ctx, user)
	message := Write(in, user.Email, subject, paragraphs...)
	message.Decline = &Link{Lead: in.T("If you did not expect this, reset your password and check your devices."), Text: in.T("Reset your password"), URL: m.URL("/forgot")}
	return message
}

// URL returns the absolute URL of one of our paths.
func (m *Mailer) URL(path string) string { return m.sender.Issuer + path }

func (m *Mailer) deliver(ctx context.Context, queued envelope) error {
	mail, err := m.compose(queued)
	if err != nil {
		return fmt.Errorf("%w: compose mail: %w", queue.ErrPermanent, err)
	}
	return m.transport.Deliver(ctx, queued.ID, mail)
}

func (m *Mailer) compose(queued envelope) (*gomail.Msg, error) {
	mail := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	mail.Subject(queued.Subject)
	mail.SetDateWithValue(queued.Date)
	mail.SetMessageIDWithValue(queued.ID + "@" + m.domain())
	mail.SetGenHeader("Auto-Submitted", "auto-generated")
	content := contentOf(queued.Message, m.sender, m.Languages.Choose(queued.Language))
	return mail, errors.Join(
		m.setFrom(mail), m.setReplyTo(mail), mail.To(deliverable(queued.To)),
		mail.SetBodyTextTemplate(m.layout.text, content), mail.AddAlternativeHTMLTemplate(m.layout.html, content),
	)
}

// deliverable spells an international domain in ASCII, which every mail server takes.
// A local part that is not ASCII has no such spelling, and needs a server with SMTPUTF8.
func deliverable(address string) string {
	local, domain, _ := strings.Cut(address, "@")
	ascii, err := idna.Lookup.ToASCII(domain)
	if err != nil || strings.ContainsFunc(local, func(r rune) bool { return r > unicode.MaxASCII }) {
		return address
	}
	return local + "@" + ascii
}

func (m *Mailer) setFrom(mail *gomail.Msg) error {
	if m.sender.From != "" {
		from, err := netmail.ParseAddress(m.sender.From)
		if err == nil {
			mail.FromMailAddress(&netmail.Address{Name: from.Name, Address: deliverable(from.Address)})
		}
		return err
	}
	mail.FromMailAddress(&netmail.Address{Name: m.sender.Brand.Name, Address: "no-reply@" + m.domain()})
	return nil
}

func (m *Mailer) setReplyTo(mail *gomail.Msg) error {
	if support := m.sender.Brand.SupportEmail; support != "" {
		return mail.ReplyTo(deliverable(support))
	}
	return nil
}

func (m *Mailer) domain() string {
	if net.ParseIP(m.host) != nil {
		return "localhost"
	}
	return m.host
}
