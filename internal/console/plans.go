package console

import (
	"fmt"
	"net/url"
	"strconv"

	"github.com/tollgate-id/tollgate/internal/api"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

const samplePlans = `{
  "defaultPlan": "free",
  "plans": [
    {"id": "free", "name": "Free", "quota": {"requests": 1000}},
    {"id": "pro", "name": "Pro", "stripePrices": [], "quota": {"requests": -1}, "features": ["priority"]}
  ]
}`

type plansPage struct {
	// Base is the version that the text was edited from.
	Base     int
	Text     string
	Checked  bool
	Changes  []plans.DiffLine
	Versions []*storage.Catalogue
	Next     string
}

type planVersionPage struct {
	*storage.Catalogue
	IsCurrent bool
	Changes   []plans.DiffLine
	// Undone is what restoring it would change.
	Undone []plans.DiffLine
}

type subscribersPage struct {
	Plan  string
	Users []profile.Profile
	Next  string
}

func (c *Console) mountPlans() {
	c.area.Get(plansPath, c.editPlans)
	c.area.Post(plansPath, c.savePlans)
	c.area.Get(plansPath+"/versions/{id}", c.showPlanVersion)
	c.area.Post(plansPath+"/versions/{id}/restore", c.restorePlans)
	c.area.Get(plansPath+"/subscribers/{id}", c.listSubscribers)
}

func (c *Console) editPlans(visit *web.Visit) error {
	current, err := c.Plans.Current(visit.Context())
	if err != nil {
		return err
	}
	page := plansPage{Base: current.Version, Text: plans.DraftOf(current).Text()}
	if current.Version == 0 {
		page.Text = samplePlans
	}
	return c.showPlans(visit, page, nil)
}

func (c *Console) showPlans(visit *web.Visit, page plansPage, refusal error) error {
	history, err := c.Plans.History(visit.Context(), visit.Request.Form.Get("cursor"))
	if err != nil {
		return err
	}
	page.Versions, page.Next = history.Records, nextPage(visit, plansPath, history.Next)
	return visit.Refuse(refusal, "admin/plans", page)
}

// savePlans saves only over the version that the admin was looking at. "Check" shows the differences, and moves on to the current one.
func (c *Console) savePlans(visit *web.Visit) error {
	page := plansPage{Text: visit.Field("plans")}
	page.Base, _ = strconv.Atoi(visit.Field("base"))
	var draft plans.Draft
	if err := api.UnmarshalStrictly([]byte(page.Text), &draft); err != nil {
		return c.showPlans(visit, page, err)
	}
	if visit.Field("action") == "save" {
		draft.IfVersion = &page.Base
		saved, err := c.Plans.Save(visit.Context(), actorOf(visit), draft)
		if err != nil {
			return c.showPlans(visit, page, err)
		}
		return visit.Done(plansPath, fmt.Sprintf("Saved as version %d.", saved.Version))
	}
	if err := plans.Validate(draft); err != nil {
		return c.showPlans(visit, page, err)
	}
	current, err := c.Plans.Current(visit.Context())
	if err != nil {
		return err
	}
	page.Base, page.Checked, page.Changes = current.Version, true, plans.Diff(plans.DraftOf(current), draft)
	return c.showPlans(visit, page, nil)
}

// versionOf reads anything but a number as a version that does not exist.
func versionOf(visit *web.Visit) int {
	version, _ := strconv.Atoi(pathID(visit))
	return version
}

func (c *Console) showPlanVersion(visit *web.Visit) error {
	version, changes, err := c.Plans.Changes(visit.Context(), versionOf(visit))
	if err != nil {
		return err
	}
	current, err := c.Plans.Current(visit.Context())
	if err != nil {
		return err
	}
	return visit.Render("admin/plan_version", planVersionPage{
		Catalogue: version, IsCurrent: version.Version == current.Version, Changes: changes,
		Undone: plans.Diff(plans.DraftOf(current), plans.DraftOf(version)),
	})
}

func (c *Console) restorePlans(visit *web.Visit) error {
	saved, err := c.Plans.Restore(visit.Context(), actorOf(visit), versionOf(visit))
	if err != nil {
		return err
	}
	return visit.Done(plansPath, fmt.Sprintf("Version %d has been restored as version %d.", versionOf(visit), saved.Version))
}

func (c *Console) listSubscribers(visit *web.Visit) error {
	const pageSize = 50
	page := subscribersPage{Plan: pathID(visit)}
	subscribers, err := c.Stripe.OnPlan(visit.Context(), page.Plan, visit.Request.Form.Get("cursor"), pageSize)
	if err != nil {
		return err
	}
	for _, subscriber := range subscribers.Records {
		user, err := c.Admin.Users.Find(visit.Context(), subscriber.ID)
		if err == nil {
			page.Users = append(page.Users, profile.Of(user))
		} else if !problem.Has(err, problem.CodeNotFound) {
			return err
		}
	}
	page.Next = nextPage(visit, plansPath+"/subscribers/"+url.PathEscape(page.Plan), subscribers.Next)
	return visit.Render("admin/subscribers", page)
}
