package doctor

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/numerals"
	"github.com/tollgate-id/tollgate/internal/platform/strict"
)

const certificateNotice = 14 * config.Day

func checkIssuer(settings *config.Config, now time.Time) []Finding {
	const subject = "issuer"
	switch {
	case strings.HasPrefix(strings.ToLower(settings.Issuer), "http://"):
		return []Finding{warning(subject, settings.Issuer+" can be reached only from this machine", "for production, set issuer to the public https URL")}
	case settings.TLS.CertFile != "":
		return []Finding{ok(subject, settings.Issuer), checkCertificate(settings.TLS, now)}
	case len(settings.TrustedProxies) == 0:
		return []Finding{warning(subject, "a proxy serves https for "+settings.Issuer+", but none is trusted, so all users share its address and its rate limits",
			"list the proxy's addresses in trusted_proxies")}
	}
	return []Finding{ok(subject, settings.Issuer)}
}

func checkCertificate(files config.TLS, now time.Time) Finding {
	const subject, renew = "tls", "renew the certificate; the server reads it again within a minute"
	pair, err := tls.LoadX509KeyPair(files.CertFile, files.KeyFile)
	if err != nil {
		return failed(subject, err, "point tls.cert_file and tls.key_file at a PEM certificate and its key")
	}
	text := "the certificate is valid until " + pair.Leaf.NotAfter.Format(time.DateOnly)
	switch left := pair.Leaf.NotAfter.Sub(now); {
	case left <= 0:
		return failed(subject, errors.New("the certificate has expired"), renew)
	case left < certificateNotice:
		return warning(subject, text, renew)
	}
	return ok(subject, text)
}

func checkAdmin(ctx context.Context, s *Server) []Finding {
	found, err := s.Lifecycle.HasAdmin(ctx, "")
	switch {
	case err != nil:
		return []Finding{failed("admin", err, "")}
	case !found:
		return []Finding{warning("admin", "there is no admin", "open the set-up link that tollgate serve prints, or run tollgate user add --admin")}
	}
	return []Finding{ok("admin", "there is an admin")}
}

func checkQueue(ctx context.Context, s *Server) []Finding {
	depths, err := s.Queue.Depths(ctx)
	if err != nil {
		return []Finding{failed("queue", err, "")}
	}
	var findings []Finding
	for _, depth := range depths {
		if depth.Retrying+depth.Abandoned > 0 {
			text := fmt.Sprintf("%s: %s being retried and %d given up; last error: %s", depth.Kind, numerals.Counted(depth.Retrying, "job"), depth.Abandoned, depth.LastError)
			findings = append(findings, warning("queue", text, "mend that cause; jobs are retried for three days or more"))
		}
	}
	if findings == nil {
		return []Finding{ok("queue", "no job is failing")}
	}
	return findings
}

func checkStrict(settings config.API) []Finding {
	if !settings.Strict {
		return []Finding{warning("api", strict.Warning, "set api.strict: true, once your programs send what docs/security.md lists under Strict mode")}
	}
	return []Finding{ok("api", "api.strict is on")}
}

func checkMailboxes(ctx context.Context, s *Server) []Finding {
	twins, err := s.Users.Twins(ctx)
	if err != nil {
		return []Finding{failed("users", err, "")}
	}
	var findings []Finding
	for _, addresses := range twins {
		findings = append(findings, warning("users", "these accounts have the same mailbox: "+strings.Join(addresses, ", "),
			"each still signs in with its own spelling; ask their owner which to keep, and delete the others or change their addresses"))
	}
	return findings
}
