package console

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/admin"
	"github.com/tollgate-id/tollgate/internal/factors"
	"github.com/tollgate-id/tollgate/internal/profile"
	"github.com/tollgate-id/tollgate/internal/subscriptions"
	"github.com/tollgate-id/tollgate/internal/web"
	"github.com/tollgate-id/tollgate/storage"
)

type userPage struct {
	profile.Profile
	Path         string
	Revision     int64
	Factors      factors.Summary
	Sessions     []admin.Session
	MoreSessions string
	Apps         []admin.Client

	Standing      *billing.Standing
	Meters        []meter
	Subscriber    subscriptions.Summary
	Plans         []storage.Plan
	StripeIsSetUp bool
}

type meter struct {
	Name        string
	Used, Limit int64
}

func (c *Console) mountUser() {
	const path = usersPath + "/{id}"
	c.area.Get(path, func(visit *web.Visit) error { return c.showUser(visit, nil) })
	for action, act := range map[string]func(*web.Visit) (string, error){
		"": c.saveUser, "/disabled": c.setDisabled, "/reset-factors": c.resetFactors, "/send-reset": c.sendReset,
		"/revoke": c.revokeSessions, "/restore": c.restoreSession,
		"/grant": c.grantPlan, "/end-grant": c.endGrant, "/customer": c.linkCustomer, "/sync": c.syncSubscriptions,
	} {
		c.area.Post(path+action, func(visit *web.Visit) error {
			message, err := act(visit)
			if err != nil {
				return c.showUser(visit, err)
			}
			return visit.Done(userPath(pathID(visit)), message)
		})
	}
	c.area.Post(path+"/delete", c.deleteUser)
}

func (c *Console) showUser(visit *web.Visit, refusal error) error {
	ctx := visit.Context()
	user, err := c.Admin.Users.Find(ctx, pathID(visit))
	if err != nil {
		return err
	}
	page := userPage{Profile: profile.Of(user), Path: userPath(user.ID), Revision: user.Revision, StripeIsSetUp: c.Stripe.Configured()}
	if page.Factors, err = c.Admin.Users.Factors.Summarize(ctx, user.ID); err != nil {
		return err
	}
	sessions, err := c.Admin.Sessions.List(ctx, actorOf(visit), user.ID, pagingOf(visit))
	if err != nil {
		return err
	}
	apps, err := c.Admin.Clients.List(ctx, user.ID, admin.Paging{})
	if err != nil {
		return err
	}
	page.Sessions, page.MoreSessions, page.Apps = sessions.Items, nextPage(visit, page.Path, sessions.Next), apps.Items
	if err := c.addBilling(visit, &page); err != nil {
		return err
	}
	return visit.Refuse(refusal, "admin/user", page)
}

func (c *Console) addBilling(visit *web.Visit, page *userPage) error {
	catalogue, err := c.Plans.Current(visit.Context())
	if err != nil {
		return err
	}
	record, err := c.Stripe.Get(visit.Context(), page.ID)
	if err != nil {
		return err
	}
	if page.Standing, err = c.Billing.Standing(visit.Context(), page.ID, true); err != nil {
		return err
	}
	page.Plans, page.Subscriber = catalogue.Plans, subscriptions.Summarize(record)
	for _, quota := range page.Standing.Quota {
		used, _ := page.Standing.Used.Get(quota.Meter)
		page.Meters = append(page.Meters, meter{Name: quota.Meter, Used: used, Limit: quota.Value})
	}
	return nil
}

func (c *Console) saveUser(visit *web.Visit) (string, error) {
	user, err := c.Admin.Users.Find(visit.Context(), pathID(visit))
	if err == nil {
		err = admin.RequireRevision(visit.Field("revision"), user.Revision)
	}
	if err != nil {
		return "", err
	}
	change := admin.UserChange{Name: new(visit.Field("name")), Role: new(storage.Role(visit.Field("role"))), Email: new(visit.Field("email"))}
	// A box that was left as it was says nothing about a new address.
	if verified := visit.Field("emailVerified") != ""; verified != user.EmailVerified {
		change.EmailVerified = &verified
	}
	_, err = c.Admin.Users.Change(visit.Context(), actorOf(visit), user.ID, change)
	return "Saved.", err
}

func (c *Console) setDisabled(visit *web.Visit) (string, error) {
	disabled := visit.Field("disabled") == "true"
	_, err := c.Admin.Users.Change(visit.Context(), actorOf(visit), pathID(visit), admin.UserChange{Disabled: &disabled})
	if disabled {
		return "The user is disabled. Their sessions have ended, and their apps have stopped.", err
	}
	return "The user can sign in again.", err
}

func (c *Console) resetFactors(visit *web.Visit) (string, error) {
	return "The user's factors have been reset.", c.Admin.Users.ResetFactors(visit.Context(), actorOf(visit), pathID(visit))
}

func (c *Console) sendReset(visit *web.Visit) (string, error) {
	return "A reset link is on its way to the user.", c.Admin.Users.SendReset(visit.Context(), actorOf(visit), pathID(visit))
}

func (c *Console) revokeSessions(visit *web.Visit) (string, error) {
	revoke, target := c.Admin.Sessions.Revoke, visit.Field("session")
	if target == "all" {
		revoke, target = c.Admin.Sessions.RevokeAll, pathID(visit)
	}
	count, err := revoke(visit.Context(), actorOf(visit), target, cmp.Or(strings.TrimSpace(visit.Field("words")), visit.Field("reason")))
	return fmt.Sprintf("Sessions ended: %d. You can undo this for a day.", count), err
}

func (c *Console) restoreSession(visit *web.Visit) (string, error) {
	return "The session is live again.", c.Admin.Sessions.Restore(visit.Context(), actorOf(visit), visit.Field("session"))
}

func (c *Console) grantPlan(visit *web.Visit) (string, error) {
	until, err := admin.ParseMoment("until", visit.Field("until"), true)
	if err != nil {
		return "", err
	}
	grant := &storage.PlanGrant{Plan: visit.Field("plan"), Until: until}
	return "The plan has been granted.", c.Stripe.Assign(visit.Context(), actorOf(visit), pathID(visit), subscriptions.Terms{Grant: grant})
}

func (c *Console) endGrant(visit *web.Visit) (string, error) {
	return "The grant has ended.", c.Stripe.EndGrant(visit.Context(), actorOf(visit), pathID(visit))
}

func (c *Console) linkCustomer(visit *web.Visit) (string, error) {
	return "The customer has been linked.", c.Stripe.Link(visit.Context(), actorOf(visit), pathID(visit), strings.TrimSpace(visit.Field("stripeCustomerId")))
}

func (c *Console) syncSubscriptions(visit *web.Visit) (string, error) {
	return "Synced with Stripe.", c.Stripe.Sync(visit.Context(), pathID(visit))
}

func (c *Console) deleteUser(visit *web.Visit) error {
	if err := c.Admin.Users.Delete(visit.Context(), actorOf(visit), pathID(visit)); err != nil {
		return c.showUser(visit, err)
	}
	return visit.Done(usersPath, "The user has been deleted.")
}
