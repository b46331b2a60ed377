package subscriptions

import (
	"context"

	"github.com/tollgate-id/tollgate/internal/problem"
	"github.com/tollgate-id/tollgate/storage"
)

// Link gives a user a Stripe customer, and fetches its subscriptions.
func (s *Stripe) Link(ctx context.Context, actor storage.Actor, userID, customerID string) error {
	if customerID == "" {
		return problem.Invalid("stripeCustomerId", "The field stripeCustomerId is missing.")
	}
	if err := s.Assign(ctx, actor, userID, Terms{CustomerID: customerID}); err != nil {
		return err
	}
	return s.SyncCustomer(ctx, customerID)
}
