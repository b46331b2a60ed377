// Package doctor checks a set-up from the outside in, and says how to mend what is wrong.
package doctor

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/identity/external"
	"github.com/tollgate-id/tollgate/internal/identity/users"
	"github.com/tollgate-id/tollgate/internal/operate/backup"
	"github.com/tollgate-id/tollgate/internal/platform/backend"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/internal/platform/webhooks"
)

const checkTimeout = 15 * time.Second

// Level says how a check went.
type Level string

// A warning is for what works, but is not fit for production.
const (
	OK      Level = "ok"
	Warning Level = "warning"
	Failed  Level = "FAILED"
)

// Finding is the result of one check.
type Finding struct {
	Level   Level  `json:"level"`
	Subject string `json:"subject"`
	Text    string `json:"text"`
	Fix     string `json:"fix,omitempty"`
}

func ok(subject, text string) Finding { return Finding{Level: OK, Subject: subject, Text: text} }

func warning(subject, text, fix string) Finding {
	return Finding{Level: Warning, Subject: subject, Text: text, Fix: fix}
}

func failed(subject string, err error, fix string) Finding {
	return Finding{Level: Failed, Subject: subject, Text: err.Error(), Fix: fix}
}

// Server is the parts of a server that are examined.
type Server struct {
	*backend.Backend
	Config     *config.Config
	Queue      *queue.Queue
	Webhooks   *webhooks.Webhooks
	Users      *users.Users
	Lifecycle  *users.Lifecycle
	Identities *external.Identities
	Billing    *billing.Service
	Now        func() time.Time
}

// Opener builds the server of a config.
type Opener func(*config.Config, *slog.Logger) (*Server, error)

// Examine runs every check that the ones before it leave possible.
func Examine(ctx context.Context, load func() (*config.Config, error), open Opener, now func() time.Time) []Finding {
	settings, err := load()
	if err != nil {
		var findings []Finding
		for line := range strings.Lines(err.Error()) {
			findings = append(findings, Finding{Level: Failed, Subject: "config", Text: strings.TrimSpace(line)})
		}
		return findings
	}
	findings := []Finding{ok("config", "every setting is valid")}
	for _, doubt := range settings.Warnings {
		cause, fix, _ := strings.Cut(doubt, "; ")
		findings = append(findings, warning("config", cause, fix))
	}
	checks := []func(context.Context) []Finding{
		func(context.Context) []Finding { return checkIssuer(settings, now()) },
		func(context.Context) []Finding { return checkStrict(settings.API) },
		func(context.Context) []Finding { return checkRegistration(settings.Registration) },
		func(context.Context) []Finding { return checkExchangers(settings.Clients) },
		func(ctx context.Context) []Finding { return checkMail(ctx, settings.Mail) },
	}

	s, err := openExisting(ctx, settings, open, now)
	switch {
	case errors.Is(err, backup.ErrNoStore):
		findings = append(findings, warning("store", err.Error(), "tollgate serve makes a new one; then run doctor again for the other checks"))
	case err != nil:
		findings = append(findings, failed("store", err, "check "+settings.StoreKey()+", and the master key; the checks that need the store were left out"))
		findings = append(findings, suspectKernel(settings, err)...)
	default:
		defer s.Close() //nolint:errcheck // only read
		for _, check := range []func(context.Context, *Server) []Finding{checkStore, checkCache, checkAdmin, checkMailboxes, checkProviders, checkBilling, checkWebhooks, checkQueue} {
			checks = append(checks, func(ctx context.Context) []Finding { return check(ctx, s) })
		}
	}

	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	results := make([][]Finding, len(checks))
	var running sync.WaitGroup
	for i, check := range checks {
		running.Go(func() { results[i] = check(ctx) })
	}
	running.Wait()
	return append(findings, slices.Concat(results...)...)
}

// openExisting never makes a store, which would then pass every check.
func openExisting(ctx context.Context, settings *config.Config, open Opener, now func() time.Time) (*Server, error) {
	quiet := slog.New(slog.DiscardHandler)
	if err := (backup.Transfer{Config: settings, Log: quiet, Now: now}).CheckStore(ctx); err != nil {
		return nil, err
	}
	return open(settings, quiet)
}
