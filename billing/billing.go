// Package billing answers what a user has paid for, whether that covers a client,
// and how much quota is left. It reads only the store, and never calls Stripe.
package billing

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tollgate-id/tollgate/internal/config"
	"github.com/tollgate-id/tollgate/internal/docstore"
	"github.com/tollgate-id/tollgate/internal/entitlement"
	"github.com/tollgate-id/tollgate/internal/plans"
	"github.com/tollgate-id/tollgate/internal/usage"
	"github.com/tollgate-id/tollgate/storage"
)

// Service joins the plans, a user's subscriptions and their usage.
type Service struct {
	Store  *storage.Store
	Plans  *plans.Catalogue
	Policy entitlement.Policy
	Scopes []config.ScopeRequirement
	Ledger *usage.Ledger
	Now    func() time.Time
}

// Lookup is a read of one user's billing records, which can share a Store.Load with others.
type Lookup struct {
	service    *Service
	user       *docstore.Lookup[storage.User]
	catalogue  *docstore.Lookup[storage.Catalogue]
	subscriber *docstore.Lookup[storage.Subscriber]
	usage      *docstore.Lookup[storage.Usage]
}

// Lookup prepares a read, and returns entries with what it needs added.
func (s *Service) Lookup(entries []docstore.Entry, userID string, withUsage bool) (*Lookup, []docstore.Entry) {
	lookup := &Lookup{service: s, catalogue: s.Plans.Lookup(), subscriber: s.Store.Billing.Subscribers.Lookup(userID)}
	entries = append(entries, lookup.catalogue, lookup.subscriber)
	if withUsage {
		lookup.usage = s.Store.Billing.Usage.Lookup(userID)
		entries = append(entries, lookup.usage)
	}
	return lookup, entries
}

// Standing is a user's entitlement and, if it was asked for, their usage in its period.
type Standing struct {
	entitlement.Entitlement
	Used storage.Amounts
	// HasCustomer reports whether the user is known to Stripe.
	HasCustomer bool
	// NextChange is the first moment at which time alone could change it.
	NextChange time.Time
}

// Standing applies the rule to what has been loaded.
func (l *Lookup) Standing(user *storage.User) *Standing {
	subscriber := l.subscriber.Record
	facts := entitlement.Facts{Catalogue: l.catalogue.Record, Subscriber: subscriber, SignedUpAt: user.CreatedAt, Now: l.service.Now()}
	standing := &Standing{Entitlement: l.service.Policy.Decide(facts), HasCustomer: subscriber != nil && subscriber.CustomerID != ""}
	standing.NextChange = l.service.Policy.NextChange(facts, standing.Entitlement)
	if l.usage != nil {
		standing.Used = usage.Used(l.usage.Record, standing.Period.Key())
		standing.Remaining = usage.Remaining(standing.Quota, standing.Used)
	}
	return standing
}

// Standing returns where a user stands now, or docstore.ErrNotFound if there is no such user.
func (s *Service) Standing(ctx context.Context, userID string, withUsage bool) (*Standing, error) {
	lookup, err := s.load(ctx, userID, withUsage)
	if err != nil {
		return nil, err
	}
	return lookup.Standing(lookup.user.Record), nil
}

func (s *Service) load(ctx context.Context, userID string, withUsage bool) (*Lookup, error) {
	user := s.Store.Users.Lookup(userID)
	lookup, entries := s.Lookup([]docstore.Entry{user}, userID, withUsage)
	if err := s.Store.Load(ctx, entries...); err != nil {
		return nil, fmt.Errorf("read a user's plan: %w", err)
	}
	if user.Record == nil {
		return nil, docstore.ErrNotFound
	}
	lookup.user = user
	return lookup, nil
}

// SessionLimit returns how many sessions a user's plan allows, or 0 for no limit.
func (s *Service) SessionLimit(ctx context.Context, userID string) (int, error) {
	standing, err := s.Standing(ctx, userID, false)
	if errors.Is(err, docstore.ErrNotFound) {
		return 0, nil // the sign-in itself refuses a user who is gone
	}
	if err != nil {
		return 0, err
	}
	return standing.MaxSessions, nil
}
