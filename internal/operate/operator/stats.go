package operator

import (
	"context"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
	"github.com/tollgate-id/tollgate/storage"
)

// statsDays is how far back the overview looks, today included.
const statsDays = 14

// Overview is the server at a glance.
type Overview struct {
	Users          int64 `json:"users"`
	Teams          int64 `json:"teams"`
	ActiveSessions int64 `json:"activeSessions"`
	// SignIns has a day each, in UTC, oldest first. Revocations covers the same days.
	SignIns     []SignInDay      `json:"signIns"`
	Revocations []ReasonCount    `json:"revocations"`
	Billing     billing.Overview `json:"billing"`
	Queues      []queue.Depth    `json:"queues"`
	// AccountsByPlan has every user and team once, where Billing has only those who have bought or been granted a plan.
	AccountsByPlan []PlanCount `json:"accountsByPlan"`
	Checklist      Checklist   `json:"checklist"`
}

// PlanCount counts the users and teams on one plan.
type PlanCount struct {
	ID       string `json:"id"`
	Accounts int64  `json:"accounts"`
	// Default marks the plan of all who have no other.
	Default bool `json:"default"`
}

// SignInDay counts one day's sign-ins.
type SignInDay struct {
	Date      string `json:"date"`
	Succeeded int64  `json:"succeeded"`
	Failed    int64  `json:"failed"`
}

// ReasonCount counts the sessions, grants and single tokens that were ended for one reason.
type ReasonCount struct {
	Reason storage.Reason `json:"reason"`
	Count  int64          `json:"count"`
}

// Overview counts now.
func (o *Operator) Overview(ctx context.Context) (Overview, error) {
	var failure error
	count := func(counter func(context.Context, docstore.Query) (int64, error), query docstore.Query, from, to time.Time) (total int64) {
		if failure == nil {
			query.From.Time, query.To.Time = from, to
			total, failure = counter(ctx, query)
		}
		return total
	}
	var always time.Time
	events, first := o.desk.Store.Audit, o.desk.Now().UTC().Truncate(config.Day).AddDate(0, 0, 1-statsDays)
	overview := Overview{
		Users:          count(o.desk.Store.Users.Count, docstore.Query{}, always, always),
		Teams:          count(o.desk.Store.Teams.Count, docstore.Query{}, always, always),
		ActiveSessions: count(o.desk.Store.Sessions.Count, o.desk.Store.Sessions.ByState.Where(storage.SessionLive), always, always),
	}
	for i := range statsDays {
		day, next := first.AddDate(0, 0, i), first.AddDate(0, 0, i+1)
		overview.SignIns = append(overview.SignIns, SignInDay{
			Date:      day.Format(time.DateOnly),
			Succeeded: count(events.Count, events.ByType.Where(audit.SignedIn), day, next),
			Failed:    count(events.Count, events.ByType.Where(audit.SignInFailed), day, next),
		})
	}
	for _, reason := range storage.Reasons() {
		tally := ReasonCount{Reason: reason}
		for _, kind := range []string{audit.SessionEnded, audit.GrantRevoked, audit.TokenRevoked} {
			tally.Count += count(events.Count, events.ByReason.Where(kind, string(reason)), first, always)
		}
		overview.Revocations = append(overview.Revocations, tally)
	}
	if failure == nil {
		overview.Billing, failure = o.Billing.Stripe.Overview(ctx)
	}
	if failure == nil {
		overview.Queues, failure = o.desk.Queue.Depths(ctx)
	}
	var catalogue *storage.Catalogue
	if failure == nil {
		catalogue, failure = o.Billing.Plans.Current(ctx)
	}
	if failure == nil {
		overview.AccountsByPlan = overview.countByPlan(catalogue.DefaultPlan)
		overview.Checklist, failure = o.checklist(ctx, catalogue)
	}
	if failure != nil {
		return Overview{}, fmt.Errorf("count for the overview: %w", failure)
	}
	return overview, nil
}

// countByPlan gives the default plan all who are on no other, as nothing is stored about them.
func (o Overview) countByPlan(defaultPlan string) []PlanCount {
	counts, rest := make([]PlanCount, len(o.Billing.Plans)), o.Users+o.Teams
	for i, tally := range o.Billing.Plans {
		counts[i] = PlanCount{ID: tally.ID, Accounts: tally.Subscribers, Default: tally.ID == defaultPlan}
		rest -= tally.Subscribers
	}
	for i := range counts {
		if counts[i].Default {
			counts[i].Accounts += max(rest, 0) // a deleted account's subscription is erased a moment after it
		}
	}
	return counts
}
