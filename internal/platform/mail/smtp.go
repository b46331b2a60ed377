package mail

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/netip"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"
	"golang.org/x/oauth2"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/internal/platform/tracing"
)

const (
	// Until it has signed in, a client loses nothing by hanging up on a slow server.
	openingTimeout = 30 * time.Second
	// After that the server may have the mail, and a retry would send a second one (RFC 5321, section 4.5.3.2.6).
	sendingTimeout = 10 * time.Minute
	partingTimeout = 5 * time.Second
)

// SMTP delivers through a mail server.
type SMTP struct {
	Server config.SMTPServer
	// tokens, unless it is nil, stands in for the password.
	tokens oauth2.TokenSource
	// dial is nil outside tests.
	dial func(context.Context) (net.Conn, error)
}

// NewSMTP takes settings that have an SMTPURL.
func NewSMTP(settings config.Mail) (SMTP, error) {
	server, err := settings.Server()
	return SMTP{Server: server, tokens: tokenSource(settings.OAuth)}, err
}

// Deliver implements Transport.
func (s SMTP) Deliver(ctx context.Context, _ string, mail *gomail.Msg) error {
	span := tracing.Begin(ctx, tracing.Work{Kind: tracing.Outgoing, Operation: "send", Target: "smtp"})
	err := s.converse(ctx, func(client *gomail.Client, session *smtp.Client) error {
		return client.SendWithSMTPClient(session, mail)
	})
	span.End(err)
	if err == nil {
		return nil
	}
	failure, ok := errors.AsType[*gomail.SendError](err)
	if ok && (failure.Reason == gomail.ErrSMTPRcptTo || failure.Reason == gomail.ErrSMTPData || failure.Reason == gomail.ErrSMTPDataClose) {
		reply, _, _ := strings.Cut(strings.TrimPrefix(failure.Error(), failure.Reason.String()+": "), ", affected ")
		if judge(reply, failure.Reason == gomail.ErrSMTPRcptTo) == final {
			return fmt.Errorf("%w: %w", queue.ErrPermanent, err)
		}
	}
	return err
}

// Probe connects and signs in, and sends nothing.
func (s SMTP) Probe(ctx context.Context) error {
	return s.converse(ctx, func(*gomail.Client, *smtp.Client) error { return nil })
}

// ProbeSender also begins a mail from an address to itself, as servers refuse a sender or relaying only then. It sends nothing.
func (s SMTP) ProbeSender(ctx context.Context, from string) error {
	sender, err := netmail.ParseAddress(from)
	if err != nil {
		return fmt.Errorf("read the sender: %w", err)
	}
	path := (&netmail.Address{Address: deliverable(sender.Address)}).String()
	return s.converse(ctx, func(_ *gomail.Client, session *smtp.Client) error {
		if err := session.Mail(path); err != nil {
			return fmt.Errorf("%w: %w", ErrSenderRefused, err)
		}
		if err := session.Rcpt(path); err != nil && judge(err.Error(), true) == mendable {
			return fmt.Errorf("%w: %w", ErrSenderRefused, err)
		}
		return nil
	})
}

// ErrSenderRefused reports a server that takes the connection, and no mail from the sender.
var ErrSenderRefused = errors.New("the sender is refused")

// converse runs talk on a connection that is signed in.
func (s SMTP) converse(ctx context.Context, talk func(*gomail.Client, *smtp.Client) error) error {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	patience := time.AfterFunc(openingTimeout, hangUp)
	defer patience.Stop()
	client, session, err := s.open(ctx)
	if err != nil {
		return fmt.Errorf("connect to %s: %w", s.Server.Host, err)
	}
	patience.Reset(sendingTimeout)
	if err = talk(client, session); err != nil {
		err = fmt.Errorf("send mail through %s: %w", s.Server.Host, err)
	}
	patience.Reset(partingTimeout)
	_ = session.Quit() // the outcome is known
	return err
}

// open returns a connection that ends with ctx. go-mail heeds a context only while it dials, and leaves the connection open when STARTTLS or AUTH fails.
func (s SMTP) open(ctx context.Context) (*gomail.Client, *smtp.Client, error) {
	options, err := s.security()
	if err != nil {
		return nil, nil, err
	}
	conn, err := s.connect(ctx)
	if err != nil {
		return nil, nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() }) // it may be closed already
	machine, _ := os.Hostname()                         // without one, the address serves
	client, err := gomail.NewClient(s.Server.Host, append(options,
		gomail.WithTimeout(sendingTimeout), gomail.WithoutNoop(), gomail.WithoutRset(), gomail.WithHELO(greeting(machine, conn.LocalAddr())),
		gomail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return conn, nil }))...)
	if err != nil {
		return nil, nil, fmt.Errorf("set up the SMTP client: %w", err)
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	return client, session, err
}

func (s SMTP) connect(ctx context.Context) (net.Conn, error) {
	address := net.JoinHostPort(s.Server.Host, strconv.Itoa(s.Server.Port))
	switch {
	case s.dial != nil:
		return s.dial(ctx)
	case s.Server.Security == config.SMTPImplicitTLS:
		return new(tls.Dialer).DialContext(ctx, "tcp", address)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", address)
}

// security returns the options for TLS and for signing in.
func (s SMTP) security() ([]gomail.Option, error) {
	// Servers also advertise mechanisms that their accounts cannot use, so those that all can come first.
	policy, auth := gomail.WithTLSPolicy(gomail.TLSMandatory), gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlain, gomail.SMTPAuthLogin)
	switch s.Server.Security {
	case config.SMTPImplicitTLS:
		policy = gomail.WithSSL()
	case config.SMTPPlain:
		policy, auth = gomail.WithTLSPolicy(gomail.NoTLS), gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc)
	}
	if s.Server.User == "" {
		return []gomail.Option{policy}, nil
	}
	secret := s.Server.Password
	if s.tokens != nil {
		token, err := s.tokens.Token()
		if err != nil {
			return nil, fmt.Errorf("get a token with mail.oauth: %.300s", err.Error())
		}
		auth, secret = gomail.WithSMTPAuth(gomail.SMTPAuthXOAUTH2), token.AccessToken
	}
	return []gomail.Option{policy, auth, gomail.WithUsername(s.Server.User), gomail.WithPassword(secret)}, nil
}

var (
	fullDomain  = regexp.MustCompile(`(?i)^([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]*[a-z0-9]$`)
	localDomain = regexp.MustCompile(`(?i)\.(local|localdomain|localhost|internal|lan)$`)
)

// greeting is the name in EHLO: the machine's if that is a full one, or else its address (RFC 5321, section 4.1.4).
func greeting(machine string, local net.Addr) string {
	if fullDomain.MatchString(machine) && !localDomain.MatchString(machine) {
		return machine
	}
	end, _ := netip.ParseAddrPort(local.String()) // that of a TCP connection
	address := end.Addr().Unmap().WithZone("")
	if address.Is6() {
		return "[IPv6:" + address.String() + "]"
	}
	return "[" + address.String() + "]"
}
