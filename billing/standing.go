package billing

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/tollgate-id/tollgate/billing/internal/entitlement"
	"github.com/tollgate-id/tollgate/billing/internal/plans"
	"github.com/tollgate-id/tollgate/billing/internal/usage"
	"github.com/tollgate-id/tollgate/internal/platform/clock"
	"github.com/tollgate-id/tollgate/internal/platform/docstore"
	"github.com/tollgate-id/tollgate/internal/platform/ratelimit"
	"github.com/tollgate-id/tollgate/storage"
)

// Lookup is a read of one account's billing records, which can share a Store.Load with others.
type Lookup struct {
	service    *Service
	account    storage.AccountLookup
	catalogue  *docstore.Lookup[storage.Catalogue]
	subscriber *docstore.Lookup[storage.Subscriber]
	usage      *docstore.Lookup[storage.Usage]
}

// Lookup prepares a read, and returns entries with what it needs added, besides the account's own record.
func (s *Service) Lookup(entries []docstore.Entry, accountID string, account storage.AccountLookup, withUsage bool) (*Lookup, []docstore.Entry) {
	lookup := &Lookup{service: s, account: account, catalogue: s.Plans.Lookup(), subscriber: s.Store.Billing.Subscribers.Lookup(accountID)}
	entries = append(entries, lookup.catalogue, lookup.subscriber)
	if withUsage {
		lookup.usage = s.Store.Billing.Usage.Lookup(accountID)
		entries = append(entries, lookup.usage)
	}
	return lookup, entries
}

// Standing is an account's entitlement and, if it was asked for, their usage in its period.
type Standing struct {
	entitlement.Entitlement
	AccountID string
	Used      storage.Amounts
	// Balance is nil unless usage was asked for, as it is large and a standing is kept for each credential.
	Balance *usage.Balance
	// Lots are its credits one by one.
	Lots []usage.Lot
	// Windows are its RateLimits, read.
	Windows []ratelimit.Window
	// HasCustomer reports whether the account is known to Stripe.
	HasCustomer bool
	// NextChange is the first moment at which time alone could change it.
	NextChange time.Time

	catalogue  *storage.Catalogue
	term       usage.Term
	customerID string
	// loan is set for a team on the default plan.
	loan *usage.Loan
	// counted is what Service.Balance last read.
	counted atomic.Pointer[witnessedBalance]
}

// allowance has no overage for an account that Stripe could not bill.
func (s *Standing) allowance() usage.Allowance {
	allowance := usage.Allowance{AccountID: s.AccountID, Term: s.term, Quota: s.Quota}
	if s.HasCustomer {
		allowance.Overage, allowance.CustomerID = s.Overage, s.customerID
	}
	return allowance
}

type witnessedBalance struct {
	Balance
	witness *docstore.Witness
}

// Standing applies the rule to what has been loaded, or returns docstore.ErrNotFound. witness, which may be nil, watches whatever else it reads.
func (l *Lookup) Standing(ctx context.Context, witness *docstore.Witness) (*Standing, error) {
	account, found := l.account.Account()
	if !found {
		return nil, docstore.ErrNotFound
	}
	subscriber := l.subscriber.Record
	facts := entitlement.FactsOf(account, l.catalogue.Record, subscriber, l.service.Now())
	standing := &Standing{Entitlement: l.service.Policy.Decide(facts), HasCustomer: subscriber != nil && subscriber.CustomerID != ""}
	standing.NextChange = l.service.Policy.NextChange(facts, standing.Entitlement)
	standing.AccountID, standing.catalogue = account.ID, l.catalogue.Record
	standing.term = usage.Term{Period: standing.Period.Key(), OveragePeriod: standing.OveragePeriod.Key()}
	if standing.HasCustomer {
		standing.customerID = subscriber.CustomerID
	}
	for _, limit := range standing.RateLimits {
		standing.Windows = append(standing.Windows, plans.WindowOf(limit))
	}
	if account.Loan != "" && !standing.Active {
		standing.loan = &usage.Loan{ID: account.Loan, SponsorID: account.SponsorID}
	}
	if l.usage != nil {
		balance, err := l.service.besideSponsor(ctx, standing, usage.BalanceOf(l.usage.Record, standing.term, facts.Now), witness)
		if err != nil {
			return nil, err
		}
		standing.Balance, standing.Lots, standing.NextChange = &balance, usage.Unspent(l.usage.Record, facts.Now), clock.Earlier(standing.NextChange, balance.NextChange)
		standing.Used, standing.Remaining, standing.Credits = balance.Used(), balance.Remaining(standing.Quota, Budget{}), balance.Credits
	}
	return standing, nil
}

// Standing returns where an account stands now, or docstore.ErrNotFound if there is no such account.
func (s *Service) Standing(ctx context.Context, accountID string, withUsage bool) (*Standing, error) {
	account := s.Store.Accounts.Lookup(accountID)
	lookup, entries := s.Lookup([]docstore.Entry{account.Entry()}, accountID, account, withUsage)
	if err := s.Store.Load(ctx, entries...); err != nil {
		return nil, fmt.Errorf("read an account's plan: %w", err)
	}
	return lookup.Standing(ctx, nil)
}

// Balance reads, through the cache, the usage that goes with a standing, which this request must have read or found to hold.
func (s *Service) Balance(ctx context.Context, standing *Standing) (Balance, error) {
	if known := standing.counted.Load(); known != nil && s.Store.AlsoHolds(known.witness) && (known.NextChange.IsZero() || s.Now().Before(known.NextChange)) {
		return known.Balance, nil
	}
	record, read := s.Store.Billing.Usage.Lookup(standing.AccountID), &witnessedBalance{witness: s.Store.NewWitness()}
	read.witness.Watch(record)
	if err := s.Store.Load(ctx, record); err != nil {
		return Balance{}, fmt.Errorf("read usage: %w", err)
	}
	var err error
	if read.Balance, err = s.besideSponsor(ctx, standing, usage.BalanceOf(record.Record, standing.term, s.Now()), read.witness); err != nil {
		return Balance{}, err
	}
	standing.counted.Store(read)
	return read.Balance, nil
}

// SessionLimit returns how many sessions an account's plan allows, or 0 for no limit.
func (s *Service) SessionLimit(ctx context.Context, accountID string) (int, error) {
	standing, err := s.Standing(ctx, accountID, false)
	if errors.Is(err, docstore.ErrNotFound) {
		return 0, nil // the sign-in itself refuses a user who is gone
	}
	if err != nil {
		return 0, err
	}
	return standing.MaxSessions, nil
}
