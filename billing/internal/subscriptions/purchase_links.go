package subscriptions

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tollgate-id/tollgate/billing/internal/plans"
	"github.com/tollgate-id/tollgate/internal/platform/audit"
	"github.com/tollgate-id/tollgate/internal/platform/config"
	"github.com/tollgate-id/tollgate/internal/platform/problem"
	"github.com/tollgate-id/tollgate/internal/platform/words"
	"github.com/tollgate-id/tollgate/storage"
)

// PricingPath is the page that sells the public plans, or, with an "offer" parameter, the plan of a PurchaseLink.
const PricingPath = "/pricing"

const (
	defaultLinkTTL = 14 * config.Day
	maxLinkTTL     = 90 * config.Day
)

// PurchaseLink sells one plan, though it be hidden.
type PurchaseLink struct {
	URL  string `json:"url"`
	Plan string `json:"plan"`
	// AccountID is empty if anyone who has the link may buy.
	AccountID string    `json:"userId,omitempty"`
	ExpiresAt time.Time `json:"expiresAt"`
}

// offer travels sealed in a PurchaseLink, and is stored nowhere. It signs nobody in and grants nothing.
type offer struct {
	Plan string `json:"p"`
	// Prices is a digest, so that changing the plan's prices withdraws its links.
	Prices    string `json:"d"`
	AccountID string `json:"u,omitempty"`
	Until     int64  `json:"t"`
}

func digestOfPrices(plan storage.Plan) string {
	sum := sha256.Sum256([]byte(strings.Join(slices.Sorted(slices.Values(plan.StripePrices)), "\n")))
	return base64.RawURLEncoding.EncodeToString(sum[:9])
}

// MakePurchaseLink returns wanted with its URL, and with an end if it had none.
func (s *Stripe) MakePurchaseLink(ctx context.Context, actor storage.Actor, wanted PurchaseLink) (PurchaseLink, error) {
	if err := s.requireConfigured(); err != nil {
		return PurchaseLink{}, err
	}
	catalogue, err := s.Plans.Current(ctx)
	if err != nil {
		return PurchaseLink{}, err
	}
	offered, now := plans.Offered(catalogue), s.Now()
	rank := plans.Rank(offered, wanted.Plan)
	wanted.ExpiresAt = cmp.Or(wanted.ExpiresAt, now.Add(defaultLinkTTL)).UTC().Truncate(time.Second)
	switch {
	case rank < 0:
		return PurchaseLink{}, problem.Invalid("plan", "No current plan has the ID %.70q.", wanted.Plan)
	case len(offered.Plans[rank].StripePrices) == 0:
		return PurchaseLink{}, problem.Invalid("plan", "The plan %q has no price, so it can only be granted.", wanted.Plan)
	case !wanted.ExpiresAt.After(now) || wanted.ExpiresAt.After(now.Add(maxLinkTTL)):
		return PurchaseLink{}, problem.Invalid("expiresAt", "A link must end within the next %d days.", maxLinkTTL/config.Day)
	}
	sealed, err := s.deps.Sealer.SealJSON(offer{Plan: wanted.Plan, Prices: digestOfPrices(offered.Plans[rank]), AccountID: wanted.AccountID, Until: wanted.ExpiresAt.Unix()})
	if err != nil {
		return PurchaseLink{}, fmt.Errorf("make a purchase link: %w", err)
	}
	wanted.URL = strings.TrimSuffix(s.deps.Issuer, "/") + PricingPath + "?offer=" + sealed
	s.Audit.Record(ctx, audit.Event{
		Type: "billing.purchase_link_made", Actor: actor, UserID: wanted.AccountID, Detail: wanted.Plan + " until " + wanted.ExpiresAt.Format(time.RFC3339),
	})
	return wanted, nil
}

// ForSale returns what an account may buy: the public catalogue, or, with the offer of a PurchaseLink, that link's plan alone.
// accountID is empty for a visitor who has not signed in, and can only look.
func (s *Stripe) ForSale(ctx context.Context, accountID, sealedOffer string) (*storage.Catalogue, error) {
	catalogue, err := s.Plans.Current(ctx)
	if err != nil {
		return nil, err
	}
	if sealedOffer == "" {
		return plans.Public(catalogue), nil
	}
	var opened offer
	err = s.deps.Sealer.OpenJSON(sealedOffer, &opened)
	offered := plans.Offered(catalogue)
	rank := plans.Rank(offered, opened.Plan)
	if err != nil || s.Now().Unix() >= opened.Until || rank < 0 || digestOfPrices(offered.Plans[rank]) != opened.Prices {
		return nil, problem.Unfit("offer", words.Mark("This offer has ended. Ask whoever sent you the link for a new one."))
	}
	if opened.AccountID != "" && accountID != "" && opened.AccountID != accountID {
		return nil, problem.Forbidden(words.Mark("This offer is for another account. Sign in with that one."))
	}
	offered.Plans, offered.CreditPacks = offered.Plans[rank:rank+1], nil
	return offered, nil
}
