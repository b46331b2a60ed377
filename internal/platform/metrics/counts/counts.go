// Package counts is what a part tells package metrics about itself, without having to know of Prometheus.
package counts

// Ledger is about the changes to accounts' usage: charges, holds, refunds and credits.
type Ledger struct {
	Applied, Duplicate, Refused, Failed int64
	// A batch is the changes that share a write. It is tried again whenever another node's write came first.
	Batches, Tries int64
	// Waiting is how many changes are queued behind a write now.
	Waiting int64
}

// Webhooks counts attempts to deliver, by what came of them.
type Webhooks struct{ Delivered, Retried, GivenUp int64 }

// Endpoints counts the receivers of webhooks.
type Endpoints struct{ Enabled, Disabled int64 }
