package pages

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/tollgate-id/tollgate/billing"
	"github.com/tollgate-id/tollgate/internal/access/accounts"
	"github.com/tollgate-id/tollgate/internal/access/apikeys"
	"github.com/tollgate-id/tollgate/internal/access/selfservice"
	"github.com/tollgate-id/tollgate/internal/doors/web"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
)

const (
	// APIKeysPath is the page of a user's keys.
	APIKeysPath = AccountPath + keysPart
	keysPart    = "/api-keys"
)

// quotaField starts the name of a meter's field in the form for a new key.
const quotaField = "quota."

// KeyPages is the pages on one account's keys, for its owner or for an admin.
type KeyPages struct {
	// Path is where they are, and Owner, for an admin, whose keys they are.
	Path, Owner string
	Policy      config.UserApps
	// SampleURL is what the curl line calls.
	SampleURL string
	Standing  func() (*billing.Standing, error)
	List      func() ([]apikeys.Key, error)
	Create    func(apikeys.NewKey) (apikeys.Key, error)
	Roll      func(id, overlap string) (apikeys.Key, error)
	Revoke    func(id string) error
}

type keysPage struct {
	labelled
	KeyPages
	Keys      []apikeys.Key
	CanCreate bool
	// Form is what was typed, if it has been refused.
	Form   url.Values
	Meters []string
}

// HasScope reports whether a scope's box is ticked.
func (p keysPage) HasScope(scope string) bool {
	return !p.Form.Has("name") || slices.Contains(p.Form["scopes"], scope)
}

// MountKeyPages adds the pages under path. pagesOf says whose keys a visit is about.
func MountKeyPages[V any](routes web.Routes[func(V) error], path string, pagesOf func(V) (*web.Visit, KeyPages, error)) {
	adapted := web.Adapt(routes, func(handle func(KeyPages, *web.Visit) error) func(V) error {
		return func(from V) error {
			visit, pages, err := pagesOf(from)
			if err != nil {
				return err
			}
			return handle(pages, visit)
		}
	})
	adapted.Get(path, func(p KeyPages, visit *web.Visit) error { return p.show(visit, nil) })
	adapted.Post(path, KeyPages.create)
	adapted.Post(path+"/{keyId}/roll", KeyPages.roll)
	adapted.Post(path+"/{keyId}/revoke", KeyPages.revoke)
}

// MountAPIKeys adds the pages to the area of a user or of a team.
func MountAPIKeys(area *web.Area, keys *selfservice.APIKeys, plans *accounts.Accounts, sampleURL string) {
	MountKeyPages(area.For(selfservice.CredentialsNeed()), area.Home()+keysPart, func(visit *web.Visit) (*web.Visit, KeyPages, error) {
		ctx, caller := visit.Context(), visit.Caller
		return visit, KeyPages{
			Path: visit.Home() + keysPart, Policy: keys.Keys.Policy, SampleURL: sampleURL,
			Standing: func() (*billing.Standing, error) { return plans.Standing(ctx, caller) },
			List:     func() ([]apikeys.Key, error) { return keys.List(ctx, caller) },
			Create:   func(input apikeys.NewKey) (apikeys.Key, error) { return keys.Create(ctx, caller, input) },
			Roll:     func(id, overlap string) (apikeys.Key, error) { return keys.Roll(ctx, caller, id, overlap) },
			Revoke:   func(id string) error { return keys.Revoke(ctx, caller, id) },
		}, nil
	})
}

func (p KeyPages) show(visit *web.Visit, refusal error) error {
	keys, err := p.List()
	if err != nil {
		return err
	}
	standing, err := p.Standing()
	if err != nil {
		return err
	}
	named, err := visit.Labels()
	if err != nil {
		return err
	}
	live := slices.DeleteFunc(slices.Clone(keys), func(key apikeys.Key) bool { return key.Expired })
	page := keysPage{labelled: labelled{named}, KeyPages: p, Keys: keys, CanCreate: len(live) < p.Policy.MaxPerUser, Form: visit.Request.PostForm}
	for _, limit := range standing.Quota {
		page.Meters = append(page.Meters, limit.Meter)
	}
	return visit.Refuse(refusal, "account/api_keys", page)
}

func (p KeyPages) create(visit *web.Visit) error {
	form := visit.Request.PostForm
	input := apikeys.NewKey{Name: form.Get("name"), Scopes: append([]string{}, form["scopes"]...), ExpiresAt: form.Get("expiresAt")}
	for field := range form {
		meter, isQuota := strings.CutPrefix(field, quotaField)
		if text := strings.TrimSpace(form.Get(field)); isQuota && text != "" {
			value, err := strconv.ParseInt(text, 10, 64)
			if err != nil {
				return p.show(visit, problem.Unfit("quota", "Write the limit for {meter} as a whole number.", "meter", fmt.Sprintf("%.70s", meter)))
			}
			input.Quota = input.Quota.With(meter, value)
		}
	}
	key, err := p.Create(input)
	return p.showSecret(visit, key, err)
}

func (p KeyPages) roll(visit *web.Visit) error {
	key, err := p.Roll(web.PathValue(visit.Request, "keyId"), visit.Field("overlap"))
	return p.showSecret(visit, key, err)
}

// showSecret answers the POST itself, since a redirect would have to carry the secret.
func (p KeyPages) showSecret(visit *web.Visit, key apikeys.Key, err error) error {
	if err != nil {
		return p.show(visit, err)
	}
	return visit.Render("account/api_key_secret", struct {
		apikeys.Key
		Path, SampleURL string
	}{key, cmp.Or(web.Next(visit.Request), p.Path), p.SampleURL})
}

func (p KeyPages) revoke(visit *web.Visit) error {
	if err := p.Revoke(web.PathValue(visit.Request, "keyId")); err != nil {
		return p.show(visit, err)
	}
	return visit.Done(p.Path, visit.T("The key has been revoked, and has stopped working."))
}
