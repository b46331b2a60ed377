package console

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/mail"
	"github.com/tollgate-id/tollgate/internal/platform/queue"
)

type overviewPage struct {
	operator.Overview
	Steps        checklist
	TeamsEnabled bool
	SignInTotal  int64
	FailingMails int64
	Days         []dayColumn
	// Peak is the busiest day's count, the height of the chart.
	Peak        int64
	ByReason    barChart
	ByPlan      barChart
	FailingJobs []queue.Depth
}

// Sum words amounts in several currencies, as in "$20 + €15".
func (overviewPage) Sum(amounts []billing.Money) string {
	var parts []string
	for _, part := range amounts {
		parts = append(parts, pages.CostOf(billing.Price{Amount: part.Amount, Currency: part.Currency}).String())
	}
	return cmp.Or(strings.Join(parts, " + "), "None")
}

// dayColumn is one day in the chart of sign-ins, with its heights in percent.
type dayColumn struct {
	operator.SignInDay
	Label                     string
	SucceededTall, FailedTall float64
}

// Top and FailedTop are where the column's two parts begin, from above.
func (d dayColumn) Top() float64       { return 100 - d.SucceededTall }
func (d dayColumn) FailedTop() float64 { return d.Top() - d.FailedTall }

type barChart struct {
	Bars []bar
	Max  int64
}

type bar struct {
	Label string
	Count int64
	// Path, if set, lists what the bar counts.
	Path string
}

func (b *barChart) add(next bar) { b.Bars, b.Max = append(b.Bars, next), max(b.Max, next.Count, 1) }

func overview(visit *adminVisit) error {
	overview, err := visit.op.Overview(visit.Context())
	if err != nil {
		return err
	}
	page := overviewPage{
		Overview: overview, TeamsEnabled: visit.op.TeamsEnabled(),
		Steps: checklist{Checklist: overview.Checklist, CheckURL: visit.Site().URL("/api/check"), WebhookURL: visit.Site().URL("/webhooks/stripe")},
	}
	page.chartSignIns()
	slices.SortStableFunc(overview.Revocations, func(a, b operator.ReasonCount) int { return cmp.Compare(b.Count, a.Count) })
	for _, tally := range overview.Revocations {
		if tally.Count > 0 {
			page.ByReason.add(bar{Label: string(tally.Reason), Count: tally.Count})
		}
	}
	for _, tally := range overview.AccountsByPlan {
		next := bar{Label: tally.ID, Count: tally.Accounts}
		if !tally.Default { // no index lists those who have no plan of their own
			next.Path = plansPath + "/subscribers/" + tally.ID
		}
		page.ByPlan.add(next)
	}
	for _, depth := range overview.Queues {
		if depth.Retrying+depth.Abandoned > 0 {
			page.FailingJobs = append(page.FailingJobs, depth)
		}
		if depth.Kind == mail.JobKind {
			page.FailingMails = depth.Retrying + depth.Abandoned
		}
	}
	return visit.Render("admin/overview", page)
}

func (p *overviewPage) chartSignIns() {
	for _, day := range p.SignIns {
		p.SignInTotal, p.Peak = p.SignInTotal+day.Succeeded, max(p.Peak, day.Succeeded+day.Failed)
	}
	percent := func(count int64) float64 { return float64(count*1000/max(p.Peak, 1)) / 10 }
	for _, day := range p.SignIns {
		date, _ := time.Parse(time.DateOnly, day.Date) // Stats has just formatted it
		p.Days = append(p.Days, dayColumn{SignInDay: day, Label: date.Format("2"), SucceededTall: percent(day.Succeeded), FailedTall: percent(day.Failed)})
	}
}
