package mail

import (
	"context"
	"errors"
	"fmt"
	"time"

	gomail "github.com/wneessen/go-mail"

	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/queue"
)

const smtpTimeout = 10 * time.Second

// SMTP delivers through a mail server.
type SMTP struct{ Server config.SMTPServer }

// Deliver implements Transport.
func (s SMTP) Deliver(ctx context.Context, _ string, mail *gomail.Msg) error {
	client, err := s.client()
	if err != nil {
		return err
	}
	err = client.DialAndSendWithContext(ctx, mail)
	if err == nil || mail.IsDelivered() {
		return nil
	}
	// Only an unknown or malformed mailbox is final. Other refusals may be a setting that the operator will mend.
	if refusal, ok := errors.AsType[*gomail.SendError](err); ok && refusal.Reason == gomail.ErrSMTPRcptTo && isBadMailbox(refusal.EnhancedStatusCode()) {
		return fmt.Errorf("%w: %w", queue.ErrPermanent, err)
	}
	return fmt.Errorf("send mail through %s: %w", s.Server.Host, err)
}

// isBadMailbox reads a status code of RFC 3463.
func isBadMailbox(status string) bool {
	return status == "5.1.1" || status == "5.1.2" || status == "5.1.3"
}

// Probe connects and signs in, and sends nothing.
func (s SMTP) Probe(ctx context.Context) error {
	client, err := s.client()
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return fmt.Errorf("connect to %s: %w", s.Server.Host, err)
	}
	return client.Close()
}

func (s SMTP) client() (*gomail.Client, error) {
	options := []gomail.Option{gomail.WithTimeout(smtpTimeout), gomail.WithPort(s.Server.Port)}
	auth := gomail.SMTPAuthAutoDiscover
	switch s.Server.Security {
	case config.SMTPImplicitTLS:
		options = append(options, gomail.WithSSL())
	case config.SMTPStartTLS:
		options = append(options, gomail.WithTLSPolicy(gomail.TLSMandatory))
	case config.SMTPPlain:
		options, auth = append(options, gomail.WithTLSPolicy(gomail.NoTLS)), gomail.SMTPAuthPlainNoEnc
	}
	if s.Server.User != "" {
		options = append(options, gomail.WithSMTPAuth(auth), gomail.WithUsername(s.Server.User), gomail.WithPassword(s.Server.Password))
	}
	client, err := gomail.NewClient(s.Server.Host, options...)
	if err != nil {
		return nil, fmt.Errorf("set up the SMTP client: %w", err)
	}
	return client, nil
}
