package doctor

import (
	"context"
	"errors"
	"fmt"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/numerals"
)

func checkMail(ctx context.Context, settings config.Mail) []Finding {
	if settings.SMTPURL == "" {
		return []Finding{warning("mail", "mails are written to data_dir/outbox, so nobody can sign up or reset a password", "set mail.smtp_url and mail.from")}
	}
	transport, err := mail.NewSMTP(settings)
	if err == nil {
		err = transport.ProbeSender(ctx, settings.From)
	}
	if errors.Is(err, mail.ErrSenderRefused) {
		return []Finding{failed("mail", err, "set mail.from to an address that this account may send as, or let this machine relay")}
	}
	if err != nil {
		return []Finding{failed("mail", err, "check the host, port and password in mail.smtp_url: smtp:// is for STARTTLS (587), smtps:// for TLS (465)")}
	}
	return []Finding{ok("mail", transport.Server.Host+" accepts the connection and the sender")}
}

func checkBilling(ctx context.Context, s *Server) []Finding {
	catalogue, err := s.Billing.Plans.Current(ctx)
	if err != nil {
		return []Finding{failed("plans", err, "")}
	}
	offered := billing.DraftOf(catalogue).Plans
	findings := []Finding{ok("plans", fmt.Sprintf("version %d has %s", catalogue.Version, numerals.Counted(len(offered), "plan")))}
	if len(catalogue.Plans) == 0 {
		findings[0] = warning("plans", "there are no plans, so tokens carry no quota", "write some at /admin/plans, or with tollgate plan save")
	}
	findings = append(findings, checkGates(s.Config, catalogue)...)
	if !s.Billing.Stripe.Configured() {
		return findings
	}
	return append(findings, checkStripe(ctx, s, catalogue)...)
}
