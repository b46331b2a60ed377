package storage

import "github.com/tollgate-id/tollgate/internal/docstore"

// Billing holds plans, subscriptions and usage.
type Billing struct{}

func declareBilling(*docstore.DB) Billing { return Billing{} }
