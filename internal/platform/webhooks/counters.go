package webhooks

import (
	"context"
	"sync/atomic"

	"github.com/tollgate-id/tollgate/internal/platform/metrics/counts"
)

type counters struct{ delivered, retried, givenUp atomic.Int64 }

// Counts returns this node's attempts so far.
func (w *Webhooks) Counts() counts.Webhooks {
	return counts.Webhooks{Delivered: w.counters.delivered.Load(), Retried: w.counters.retried.Load(), GivenUp: w.counters.givenUp.Load()}
}

// CountEndpoints counts those of the config and of the store.
func (w *Webhooks) CountEndpoints(ctx context.Context) (counted counts.Endpoints, err error) {
	all, err := w.endpoints(ctx)
	for _, receiver := range all {
		if receiver.disabled == nil {
			counted.Enabled++
		} else {
			counted.Disabled++
		}
	}
	return counted, err
}
