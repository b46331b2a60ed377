package console

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/doors/jsonapi"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// editorPage carries the unsaved plans from one button to the next, in Text or in Form.
type editorPage struct {
	// Base is the version that they were edited from.
	Base int
	JSON bool
	Text string
	Form planForm
	// PriceNote says why prices cannot be picked.
	PriceNote string
	// Unperiodic names the plans that should have a quotaPeriod.
	Unperiodic []string
	// Outcome is that of a check or a save, and Saved announces the latter.
	Outcome *billing.Outcome
	Saved   string
	Preview *pages.PriceList
}

func sampleDraft() billing.Draft {
	requests := func(quota int64) storage.Amounts { return storage.Amounts{{Meter: "requests", Value: quota}} }
	labels := &storage.Labels{
		Meters:   storage.LabelSet{{ID: "requests", Wording: storage.Wording{Unit: "requests"}}},
		Features: storage.LabelSet{{ID: "priority", Wording: storage.Wording{Name: "Priority support"}}},
	}
	return billing.Draft{DefaultPlan: "free", Labels: labels, Plans: []storage.Plan{
		{ID: "free", Name: "Free", Quota: requests(1000), QuotaPeriod: storage.QuotaMonthly},
		{ID: "pro", Name: "Pro", Quota: requests(billing.Unlimited), QuotaPeriod: storage.QuotaMonthly, Features: []string{"priority"}},
	}}
}

func editPlans(visit *adminVisit) error {
	current, err := visit.op.Billing.Plans.Current(visit.Context())
	if err != nil {
		return err
	}
	draft := billing.DraftOf(current)
	if current.Version == 0 {
		draft = sampleDraft()
	}
	return showDraft(visit, editorPage{Base: current.Version, JSON: visit.Request.Form.Get("tab") == "json"}, draft, nil)
}

// savePlans answers every button of the editor. It saves only over the version that the admin was looking at;
// "Check" shows what saving would do, and moves on to the current one.
func savePlans(visit *adminVisit) error {
	page := editorPage{JSON: visit.Request.PostForm.Has("plans"), Text: visit.Field("plans"), Form: newPlanForm(visit.Request.PostForm)}
	page.Base, _ = strconv.Atoi(visit.Field("base"))
	draft, err := page.draft()
	if err != nil {
		return showEditor(visit, page, err)
	}
	if draft.Labels == nil {
		labels, err := visit.op.Billing.Plans.Labels(visit.Context())
		if err != nil {
			return err
		}
		draft.Labels = new(storage.Labels(labels))
	}
	switch action, place, _ := strings.Cut(visit.Field("action"), " "); action {
	case "form", "json":
		return switchTab(visit, page, draft, action == "json")
	case "add", "remove", "up":
		index, _ := strconv.Atoi(place)
		draft.Plans = rearrange(draft.Plans, action, index)
		return showDraft(visit, page, draft, nil)
	case "save":
		draft.IfVersion = &page.Base
		saved, err := visit.op.Billing.Editor.Save(visit.Context(), visit.op.Actor, draft, false)
		if err != nil {
			return showDraft(visit, page, draft, err)
		}
		return showSaved(visit, saved, fmt.Sprintf("Saved as version %d.", saved.Catalogue.Version))
	}
	checked, err := visit.op.Billing.Editor.Save(visit.Context(), visit.op.Actor, draft, true)
	if err == nil {
		page.Base, page.Outcome, draft = checked.Catalogue.Version, &checked, billing.DraftOf(checked.Catalogue)
	}
	return showDraft(visit, page, draft, err)
}

func (p editorPage) draft() (billing.Draft, error) {
	if !p.JSON {
		return p.Form.draft()
	}
	var input jsonapi.DraftInput
	err := jsonapi.UnmarshalStrictly([]byte(p.Text), &input)
	return input.Draft, err
}

// switchTab shows the credit packs that JSON left out, since a form without them would remove them.
func switchTab(visit *adminVisit, page editorPage, draft billing.Draft, toJSON bool) error {
	if page.JSON = toJSON; draft.CreditPacks == nil {
		current, err := visit.op.Billing.Plans.Current(visit.Context())
		if err != nil {
			return err
		}
		draft.CreditPacks = billing.DraftOf(current).CreditPacks
	}
	return showDraft(visit, page, draft, nil)
}

func rearrange(plans []storage.Plan, action string, index int) []storage.Plan {
	switch {
	case action == "add":
		return append(plans, storage.Plan{QuotaPeriod: storage.QuotaMonthly})
	case index < 0 || index >= len(plans):
	case action == "remove":
		return slices.Delete(plans, index, index+1)
	case index > 0:
		plans[index-1], plans[index] = plans[index], plans[index-1]
	}
	return plans
}

// showSaved does not redirect, as an outcome is too long for a cookie.
func showSaved(visit *adminVisit, saved billing.Outcome, message string) error {
	page := editorPage{Base: saved.Catalogue.Version, JSON: visit.Request.PostForm.Has("plans"), Outcome: &saved, Saved: message}
	return showDraft(visit, page, billing.DraftOf(saved.Catalogue), nil)
}

func showDraft(visit *adminVisit, page editorPage, draft billing.Draft, refusal error) error {
	if page.Form = formOf(draft); refusal == nil {
		page.Text = draft.Text()
		shown := billing.Public(&storage.Catalogue{DefaultPlan: draft.DefaultPlan, Plans: draft.Plans, CreditPacks: draft.CreditPacks, Labels: *draft.Labels})
		page.Preview = new(pages.PriceListOf(shown, visit.op.Billing.Stripe.Prices(visit.Context(), shown)))
	}
	for _, plan := range draft.Plans {
		if billing.LacksQuotaPeriod(plan) {
			page.Unperiodic = append(page.Unperiodic, plan.ID)
		}
	}
	return showEditor(visit, page, refusal)
}

func showEditor(visit *adminVisit, page editorPage, refusal error) error {
	if page.Form.fault = refusal; !page.JSON {
		if prices, err := visit.op.Billing.Stripe.ListPrices(visit.Context()); err == nil {
			page.Form.prices = priceChoices(prices)
		} else {
			page.PriceNote = problem.From(err).Message
		}
	}
	return visit.Refuse(refusal, "admin/plans", page)
}
