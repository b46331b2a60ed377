package console

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/doors/pages"
	"github.com/tollgate-id/tollgate/internal/operate/operator"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/labels"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// accountKind is the pages on users, or those on teams.
type accountKind struct {
	path string
	find operator.AccountFinder
	show func(visit *adminVisit, refusal error) error
}

// accountAction answers a form on an account's page with what to tell the admin.
type accountAction func(visit *adminVisit, accountID string) (string, error)

// accountParts is what the pages on a user and on a team have alike.
type accountParts struct {
	AccountID, Path string
	Revision        int64
	// MetadataText is what is stored, or what was typed if that has been refused.
	MetadataText string
	Apps         []operator.Client
	APIKeys      []apikeys.Key

	Standing      *billing.Standing
	Meters        []meter
	Subscriber    billing.Summary
	Plans         []storage.Plan
	StripeIsSetUp bool
	// AllMeters are those that credits can be for. GiftKey makes the form for them count once.
	AllMeters []string
	GiftKey   string
}

type meter struct {
	Name        string
	Used, Limit int64
}

func accountPath(id string) string {
	if storage.IsTeamID(id) {
		return teamsPath + "/" + id
	}
	return usersPath + "/" + url.PathEscape(id)
}

// mount adds the account's page, and the forms that both kinds have.
func (k accountKind) mount(routes routes, settings *config.Config) {
	routes.Get(k.path+"/{id}", func(visit *adminVisit) error { return k.show(visit, nil) })
	k.mountActions(routes, map[string]accountAction{
		"/metadata": saveMetadata, "/credits": addCredits, "/grant": grantPlan, "/end-grant": endGrant, "/customer": linkCustomer, "/sync": syncSubscriptions,
	})
	k.mountAPIKeys(routes, settings)
}

func (k accountKind) mountActions(routes routes, actions map[string]accountAction) {
	for action, act := range actions {
		routes.Post(k.path+"/{id}"+action, func(visit *adminVisit) error {
			account, err := k.find(visit.op, visit.Context(), pathID(visit))
			if err != nil {
				return err
			}
			message, err := act(visit, account.ID)
			if err != nil {
				return k.show(visit, err)
			}
			return visit.Done(accountPath(account.ID), message)
		})
	}
}

func partsOf(visit *adminVisit, account storage.Account, revision int64, refusal error) (accountParts, error) {
	ctx, op := visit.Context(), visit.op
	parts := accountParts{
		AccountID: account.ID, Path: accountPath(account.ID), Revision: revision, StripeIsSetUp: op.Billing.Stripe.Configured(),
		MetadataText: typedOr(visit, refusal, "metadata", indentJSON([]byte(account.Metadata))),
	}
	keys, keysErr := op.APIKeys(ctx, account.ID)
	apps, appsErr := op.ListClients(ctx, account.ID, operator.Paging{})
	parts.APIKeys, parts.Apps = keys, apps.Items
	err := cmp.Or(keysErr, appsErr, parts.addBilling(visit))
	return parts, err
}

// typedOr keeps what was typed into a refused form, unless the record has changed under it.
func typedOr(visit *adminVisit, refusal error, field, stored string) string {
	if refusal != nil && !problem.Has(refusal, operator.CodeChanged) && visit.Request.PostForm.Has(field) {
		return visit.Field(field)
	}
	return stored
}

// indentJSON returns "" for no JSON.
func indentJSON(text []byte) string {
	var indented bytes.Buffer
	_ = json.Indent(&indented, text, "", "  ")
	return indented.String()
}

func (p *accountParts) addBilling(visit *adminVisit) error {
	catalogue, err := visit.op.Billing.Plans.Current(visit.Context())
	if err != nil {
		return err
	}
	if p.Standing, p.Subscriber, err = visit.op.Subscription(visit.Context(), p.AccountID); err != nil {
		return err
	}
	p.Plans = billing.DraftOf(catalogue).Plans
	for _, quota := range p.Standing.Quota {
		used, _ := p.Standing.Used.Get(quota.Meter)
		p.Meters = append(p.Meters, meter{Name: quota.Meter, Used: used, Limit: quota.Value})
	}
	for _, plan := range catalogue.Plans {
		for _, quota := range plan.Quota {
			p.AllMeters = append(p.AllMeters, quota.Meter)
		}
	}
	p.AllMeters, p.GiftKey = slices.Compact(slices.Sorted(slices.Values(p.AllMeters))), rand.Text()
	return nil
}

// typedMetadata reads an empty field as none.
func typedMetadata(visit *adminVisit) (operator.NewMetadata, error) {
	return operator.ParseMetadata(cmp.Or(strings.TrimSpace(visit.Field("metadata")), "null"))
}

func saveMetadata(visit *adminVisit, accountID string) (string, error) {
	metadata, err := typedMetadata(visit)
	if err = cmp.Or(requireUnchanged(visit, accountID), err); err != nil {
		return "", err
	}
	return "The metadata has been saved.", visit.op.SetMetadata(visit.Context(), accountID, metadata)
}

// requireUnchanged refuses a form that was filled in from an older state of the account.
func requireUnchanged(visit *adminVisit, accountID string) error {
	revision, err := visit.op.RevisionOf(visit.Context(), accountID)
	if err != nil {
		return err
	}
	return operator.RequireRevision(visit.Field("revision"), revision)
}

func addCredits(visit *adminVisit, accountID string) (string, error) {
	amount, err := strconv.ParseInt(strings.TrimSpace(visit.Field("amount")), 10, 64)
	if err != nil {
		return "", problem.Invalid("amount", "The amount of credits must be a whole number.")
	}
	gift := operator.Gift{Meter: visit.Field("meter"), Amount: amount, IdempotencyKey: visit.Field("idempotencyKey"), ExpiresAt: visit.Field("expiresAt")}
	duplicate, err := visit.op.AddCredits(visit.Context(), accountID, gift)
	if duplicate {
		return "These credits had been added already.", err
	}
	return "The credits have been added.", err
}

func grantPlan(visit *adminVisit, accountID string) (string, error) {
	until, err := clock.ParseMoment("until", visit.Field("until"), true)
	if err != nil {
		return "", err
	}
	grant := &storage.PlanGrant{Plan: visit.Field("plan"), Until: until}
	return "The plan has been granted.", visit.op.Billing.Stripe.Assign(visit.Context(), visit.op.Actor, accountID, billing.Terms{Grant: grant})
}

func endGrant(visit *adminVisit, accountID string) (string, error) {
	return "The grant has ended.", visit.op.Billing.Stripe.EndGrant(visit.Context(), visit.op.Actor, accountID)
}

func linkCustomer(visit *adminVisit, accountID string) (string, error) {
	return "The customer has been linked.", visit.op.Billing.Stripe.Link(visit.Context(), visit.op.Actor, accountID, strings.TrimSpace(visit.Field("stripeCustomerId")))
}

func syncSubscriptions(visit *adminVisit, accountID string) (string, error) {
	return "Synced with Stripe.", visit.op.Billing.Stripe.Sync(visit.Context(), accountID)
}

// Credits go by their meters' identifiers, like the form that adds them.
func (p accountParts) Credits() []pages.Credit {
	return pages.CreditsOf(p.Standing.Lots, labels.Labels{})
}
